//! A job for each tile that some GPU requests for. It ends when the last request is withdrawn, so the
//! tiles that a flight has passed are cancelled, and those that two GPUs share are made once.

use std::sync::{Arc, Weak};
use std::time::Duration;

use parking_lot::Mutex;
use perigon_frame::{Delivery, Finality, TileSupply, Timing};
use perigon_geometry::{ExtendedTileId, Stroke};
use rustc_hash::FxHashMap;
use tokio::runtime::Handle;
use tokio::sync::Semaphore;
use tokio::task::AbortHandle;

use crate::layer::{Attempt, Layers, UNAVAILABLE_FOR};

/// How many tiles are worked on at once. The rest queue in the order of their requests: coarse first.
const AT_ONCE: usize = 64;
/// How long a remote layer may keep the layers under it off the wall.
const GRACE: Duration = Duration::from_millis(500);

pub(crate) struct Loader {
    pub layers: Layers,
    timing: Timing,
    pub pool: Handle,
    permits: Semaphore,
    /// By the generation of the vector layers too.
    jobs: Mutex<FxHashMap<(u64, ExtendedTileId), Weak<Job>>>,
}

type Outbox = Arc<Mutex<Option<Delivery>>>;

struct Job {
    outbox: Outbox,
    task: AbortHandle,
}

impl Drop for Job {
    fn drop(&mut self) {
        self.task.abort();
    }
}

impl Loader {
    pub(crate) fn new(layers: Layers, timing: Timing, pool: Handle) -> Self {
        Self { layers, timing, pool, permits: Semaphore::new(AT_ONCE), jobs: Mutex::default() }
    }

    fn job(self: &Arc<Self>, tile: ExtendedTileId) -> Arc<Job> {
        let key = (self.layers.drawing.get().number, tile);
        let mut jobs = self.jobs.lock();
        if let Some(job) = jobs.get(&key).and_then(Weak::upgrade) {
            return job;
        }
        if jobs.len() == jobs.capacity() {
            jobs.retain(|_, job| job.strong_count() > 0);
        }
        let outbox = Outbox::default();
        let task = self.pool.spawn(self.clone().work(tile, outbox.clone())).abort_handle();
        let job = Arc::new(Job { outbox, task });
        jobs.insert(key, Arc::downgrade(&job));
        job
    }

    async fn work(self: Arc<Self>, tile: ExtendedTileId, outbox: Outbox) {
        let stand_in = async {
            tokio::time::sleep(GRACE).await;
            let pixels =
                self.layers.compose(tile, &Attempt { is_hasty: true, ..Attempt::default() }).await;
            outbox.lock().get_or_insert(Delivery { pixels, finality: Finality::Interim });
            std::future::pending().await
        };
        tokio::select! {
            biased;
            () = self.deliver(tile, &outbox) => {}
            () = stand_in, if self.timing == Timing::Live && self.layers.any_is_remote() => {}
        }
    }

    /// Delivers the tile, and again whenever a part of it that had failed comes back.
    async fn deliver(&self, tile: ExtendedTileId, outbox: &Outbox) {
        loop {
            let attempt = Attempt::default();
            let permit = self.permits.acquire().await;
            let pixels = self.layers.compose(tile, &attempt).await;
            drop(permit);
            let failed = attempt.failed.into_inner();
            let is_final = failed.is_empty() || self.timing == Timing::Blocking;
            *outbox.lock() = Some(Delivery {
                pixels,
                finality: if is_final { Finality::Final } else { Finality::Flawed },
            });
            if is_final {
                return;
            }
            tokio::time::sleep(UNAVAILABLE_FOR).await;
            while !self.layers.any_has_recovered(&failed).await {
                tokio::time::sleep(UNAVAILABLE_FOR).await;
            }
        }
    }
}

/// One GPU's requests.
pub(crate) struct Supply {
    loader: Arc<Loader>,
    jobs: FxHashMap<ExtendedTileId, Arc<Job>>,
}

impl Supply {
    pub(crate) fn new(loader: Arc<Loader>) -> Self {
        Self { loader, jobs: FxHashMap::default() }
    }
}

impl TileSupply for Supply {
    fn request(&mut self, tiles: &[ExtendedTileId]) {
        let job = |&tile| (tile, self.jobs.remove(&tile).unwrap_or_else(|| self.loader.job(tile)));
        self.jobs = tiles.iter().map(job).collect();
    }

    fn delivery(&self, tile: ExtendedTileId) -> Option<Delivery> {
        self.jobs.get(&tile)?.outbox.lock().clone()
    }

    fn generation(&self) -> u64 {
        self.loader.layers.drawing.get().number
    }

    fn has_strokes(&self) -> bool {
        self.loader.layers.drawing.get().drawing.has_strokes()
    }

    fn strokes(&self, plot: ExtendedTileId) -> Option<Arc<[Stroke]>> {
        self.loader.layers.drawing.get().strokes(plot, &self.loader.pool)
    }

    fn another(&self) -> Box<dyn TileSupply> {
        Box::new(Self::new(self.loader.clone()))
    }
}
