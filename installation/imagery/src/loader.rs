//! A job for each tile that some GPU requests. It ends when the last request is withdrawn, so the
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

use crate::layer::{ComposePass, LayerSet, RETRY_UNAVAILABLE_AFTER};

/// How many tiles are worked on at once. The rest queue as they were requested: coarse first.
const MAX_CONCURRENT_TILES: usize = 64;
/// How long a remote layer may keep the layers under it off the wall.
const INTERIM_AFTER: Duration = Duration::from_millis(500);

pub(crate) struct Loader {
    pub layers: LayerSet,
    timing: Timing,
    pub pool: Handle,
    permits: Semaphore,
    /// The jobs, by the generation of the vector layers and the tile.
    jobs: Mutex<FxHashMap<(u64, ExtendedTileId), Weak<Job>>>,
}

type DeliverySlot = Arc<Mutex<Option<Delivery>>>;

struct Job {
    slot: DeliverySlot,
    task: AbortHandle,
}

impl Drop for Job {
    fn drop(&mut self) {
        self.task.abort();
    }
}

impl Loader {
    pub(crate) fn new(layers: LayerSet, timing: Timing, pool: Handle) -> Self {
        Self {
            layers,
            timing,
            pool,
            permits: Semaphore::new(MAX_CONCURRENT_TILES),
            jobs: Mutex::default(),
        }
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
        let slot = DeliverySlot::default();
        let task = self.pool.spawn(self.clone().work(tile, slot.clone())).abort_handle();
        let job = Arc::new(Job { slot, task });
        jobs.insert(key, Arc::downgrade(&job));
        job
    }

    async fn work(self: Arc<Self>, tile: ExtendedTileId, slot: DeliverySlot) {
        let interim = async {
            tokio::time::sleep(INTERIM_AFTER).await;
            let pass = ComposePass { skips_downloads: true, ..ComposePass::default() };
            let pixels = self.layers.compose(tile, &pass).await;
            slot.lock().get_or_insert(Delivery { pixels, finality: Finality::Interim });
            std::future::pending().await
        };
        tokio::select! {
            biased;
            () = self.deliver(tile, &slot) => {}
            () = interim, if self.timing == Timing::Live && self.layers.any_is_remote() => {}
        }
    }

    /// Delivers the tile, and again whenever a part of it that had failed comes back.
    async fn deliver(&self, tile: ExtendedTileId, slot: &DeliverySlot) {
        loop {
            let pass = ComposePass::default();
            let permit = self.permits.acquire().await;
            let pixels = self.layers.compose(tile, &pass).await;
            drop(permit);
            let failed = pass.failed.into_inner();
            let is_final = failed.is_empty() || self.timing == Timing::Blocking;
            *slot.lock() = Some(Delivery {
                pixels,
                finality: if is_final { Finality::Final } else { Finality::Flawed },
            });
            if is_final {
                return;
            }
            tokio::time::sleep(RETRY_UNAVAILABLE_AFTER).await;
            while !self.layers.any_has_recovered(&failed).await {
                tokio::time::sleep(RETRY_UNAVAILABLE_AFTER).await;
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
        self.jobs.get(&tile)?.slot.lock().clone()
    }

    fn generation(&self) -> u64 {
        self.loader.layers.drawing.get().number
    }

    fn has_strokes(&self) -> bool {
        self.loader.layers.drawing.get().drawing.has_strokes()
    }

    fn strokes(&self, id: ExtendedTileId) -> Option<Arc<[Stroke]>> {
        self.loader.layers.drawing.get().strokes(id, &self.loader.pool)
    }

    fn another(&self) -> Box<dyn TileSupply> {
        Box::new(Self::new(self.loader.clone()))
    }
}
