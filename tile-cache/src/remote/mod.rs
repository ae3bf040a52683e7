//! A layer on a server: answered from the store where possible, and else fetched and stored.
//!
//! A stale tile is served at once and refreshed in the background, so that a lost connection
//! changes nothing that has been seen before.

mod client;
mod daemon;
mod freshness;
mod origin;
mod queue;
mod ranges;
mod rate_limit;
mod tile_filter;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, SystemTime};

use async_trait::async_trait;
use parking_lot::Mutex;
use perigon_config::Layer;
use perigon_geometry::TileId;
use tokio::time::Instant;

use self::client::{Failure, FailureScope};
pub(crate) use self::origin::digest;
use self::origin::{Origin, Reply, Route};
use self::queue::{Outcome, Queue};
use self::rate_limit::RateLimiter;
use self::tile_filter::TileFilter;
use crate::blocking::blocking;
use crate::store::{Store, TileRecord, Validators};
use crate::{Backend, Coverage, SharedCoverage, TileError, Urgency};

const DEFAULT_CONNECTIONS: usize = 16;
/// Requests a second, to a server that is not on the local network.
const DEFAULT_RATE: f64 = 60.0;
/// How long a tile is fresh if the server does not say.
const MAX_AGE: Duration = Duration::from_secs(30 * 24 * 3600);
/// How long a server is believed when it says that it has no such tile.
const NO_TILE_MAX_AGE: Duration = Duration::from_secs(24 * 3600);

/// A store, and the name under which it keeps one source's tiles.
#[derive(Clone)]
pub(crate) struct StoredSource {
    pub store: Arc<Store>,
    pub name: String,
}

#[derive(Default)]
pub(crate) struct Counters {
    pub hits: AtomicU64,
    pub misses: AtomicU64,
    pub requests: AtomicU64,
    pub failures: AtomicU64,
    pub rejected: AtomicU64,
}

pub(crate) struct Remote {
    pub coverage: SharedCoverage,
    pub counters: Counters,
    pub layer: Layer,
    origin: Origin,
    digest: u32,
    stored: Option<StoredSource>,
    is_offline: bool,
    tile_filter: TileFilter,
    route: tokio::sync::Mutex<Option<Arc<Route>>>,
    rate_limiter: Mutex<RateLimiter>,
    queue: Mutex<Queue>,
    /// The number of tasks that are fetching. It is changed only while the queue is locked.
    workers: AtomicUsize,
}

impl Remote {
    /// Prepares a remote layer, without sending any request.
    pub(crate) fn new(
        layer: &Layer,
        stored: Option<StoredSource>,
        is_offline: bool,
    ) -> Result<Arc<Self>, String> {
        let origin = Origin::new(layer)?;
        let rate = layer.request_policy.rate.unwrap_or(if origin.is_nearby() {
            f64::INFINITY
        } else {
            DEFAULT_RATE
        });
        let remembered =
            || Some(stored.as_ref()?.store.catalogue(&stored.as_ref()?.name)?.coverage.clone());
        let coverage = origin.known_coverage().or_else(remembered).unwrap_or_default();
        let remote = Self {
            coverage: SharedCoverage::default(),
            counters: Counters::default(),
            layer: layer.clone(),
            digest: digest(layer),
            tile_filter: TileFilter::new(&layer.request_policy.placeholders)?,
            route: tokio::sync::Mutex::default(),
            rate_limiter: Mutex::new(RateLimiter::new(rate, Instant::now())),
            queue: Mutex::default(),
            workers: AtomicUsize::new(0),
            origin,
            stored,
            is_offline,
        };
        remote.publish(coverage);
        Ok(Arc::new(remote))
    }

    pub(crate) fn is_down(&self) -> bool {
        self.rate_limiter.lock().is_down()
    }

    /// Why a tile that is not stored may not be fetched, if it may not.
    pub(crate) fn fetch_restriction(&self, urgency: Urgency) -> Option<&'static str> {
        match urgency {
            _ if self.is_offline => Some("the cache is offline"),
            Urgency::Seed if self.layer.request_policy.forbids_seeding => {
                Some("the source's terms forbid seeding")
            }
            Urgency::Prefetch if self.layer.request_policy.forbids_prefetch => {
                Some("the source's terms forbid prefetching")
            }
            Urgency::Prefetch if self.stored.is_none() => {
                Some("there is no store to prefetch into")
            }
            _ => None,
        }
    }

    fn publish(&self, coverage: Coverage) {
        let coverage = coverage.overridden_by(&self.layer);
        if let Some(StoredSource { store, name }) = &self.stored {
            // On a full disk this fails, which only means that the server is asked again next time.
            let _ = store.change_catalogue(name, |catalogue| catalogue.coverage = coverage.clone());
        }
        self.coverage.set(coverage);
    }

    fn is_fresh(&self, record: &TileRecord) -> bool {
        record.origin == self.digest && unix_s(Duration::ZERO) < record.fresh_until_s
    }

    fn enqueue(
        self: &Arc<Self>,
        tile: TileId,
        urgency: Urgency,
        is_refresh: bool,
    ) -> Result<tokio::sync::watch::Receiver<Option<Outcome>>, TileError> {
        self.rate_limiter.lock().check(Instant::now())?;
        let mut queue = self.queue.lock();
        let outcome = queue.join(tile, urgency, is_refresh)?;
        if self.workers.load(Relaxed)
            < self.layer.request_policy.connections.unwrap_or(DEFAULT_CONNECTIONS)
            && queue.has_work()
        {
            self.workers.fetch_add(1, Relaxed);
            tokio::spawn(self.clone().work());
        }
        Ok(outcome)
    }

    /// One connection's worth of fetching, until the queue is empty.
    async fn work(self: Arc<Self>) {
        loop {
            let now = Instant::now();
            let mut turn = None;
            {
                let mut queue = self.queue.lock();
                let mut rate_limiter = self.rate_limiter.lock();
                if !queue.has_work() {
                    self.workers.fetch_sub(1, Relaxed);
                    return;
                }
                if rate_limiter.check(now).is_ok() {
                    turn = Some(rate_limiter.take_turn(now)).filter(|&turn| turn > now);
                }
            }
            // The tile is chosen after the wait, in case a more urgent one has come by then.
            if let Some(turn) = turn {
                tokio::time::sleep_until(turn).await;
            }
            let Some((tile, urgency)) = self.queue.lock().start() else { continue };
            let outcome = self.fetch(tile, urgency).await;
            self.queue.lock().finish(tile, outcome);
        }
    }

    async fn fetch(self: &Arc<Self>, tile: TileId, urgency: Urgency) -> Outcome {
        // The tile may have been stored between its caller's look and its joining the queue.
        let held = match self.stored.clone() {
            Some(StoredSource { store, name }) => {
                blocking(move || Ok(store.peek(&name, tile))).await?
            }
            None => None,
        };
        if let Some(held) = held.as_ref().filter(|held| self.is_fresh(held)) {
            return Ok(held.picture.clone());
        }
        let held = held.filter(|held| held.picture.is_some());
        let validators = held
            .as_ref()
            .filter(|held| held.origin == self.digest)
            .map(|held| held.validators.clone());
        let reply = self.ask(tile, &validators.unwrap_or_default(), urgency).await?;
        let remote = self.clone();
        blocking(move || remote.keep(tile, reply, held)).await
    }

    async fn ask(
        &self,
        tile: TileId,
        held: &Validators,
        urgency: Urgency,
    ) -> Result<Reply, TileError> {
        let route = self.route().await?;
        self.rate_limiter.lock().check(Instant::now())?;
        if !self.coverage.get().includes(tile) {
            return Ok(Reply::NoSuchTile);
        }
        let reply = self.origin.ask(&route, tile, held, urgency).await;
        if matches!(
            (&*route, &reply),
            (Route::Archive(_), Err(Failure { scope: FailureScope::Server, .. }))
        ) {
            // The file may have been replaced, and its directory with it.
            *self.route.lock().await = None;
        }
        self.record_outcome(reply)
    }

    async fn route(&self) -> Result<Arc<Route>, TileError> {
        let mut known = self.route.lock().await;
        if let Some(route) = &*known {
            return Ok(route.clone());
        }
        self.rate_limiter.lock().check(Instant::now())?;
        let found = self.origin.route().await;
        let (route, coverage) = if self.origin.known_coverage().is_some() {
            found.map_err(|failure| failure.error)?
        } else {
            self.record_outcome(found)?
        };
        self.publish(coverage);
        Ok(known.insert(route).clone())
    }

    /// Counts a request, and lets its outcome set the pace.
    fn record_outcome<T>(&self, outcome: Result<T, Failure>) -> Result<T, TileError> {
        self.counters.requests.fetch_add(1, Relaxed);
        self.counters.failures.fetch_add(outcome.is_err().into(), Relaxed);
        let mut rate_limiter = self.rate_limiter.lock();
        let was_down = rate_limiter.is_down();
        rate_limiter.record_outcome(outcome.as_ref().err(), Instant::now());
        match (&outcome, was_down, rate_limiter.is_down()) {
            (Err(failure), false, true) if self.stored.is_some() => tracing::warn!(
                "{} is down, so only its stored tiles are served: a tile {failure}",
                self.layer.name
            ),
            (_, true, false) => tracing::info!("{} answers again", self.layer.name),
            _ => {}
        }
        outcome.map_err(|failure| failure.error)
    }

    /// Stores what a reply says, and gives the tile. A picture that is held is never given up for none.
    fn keep(&self, tile: TileId, reply: Reply, held: Option<TileRecord>) -> Outcome {
        let (record, max_age) = match (reply, held) {
            (Reply::Picture { bytes, validators, max_age }, held) => {
                match self.tile_filter.passes(&bytes, &validators.etag) {
                    Ok(true) => (
                        TileRecord { picture: Some(bytes), validators, ..TileRecord::default() },
                        max_age.unwrap_or(MAX_AGE),
                    ),
                    refused => {
                        self.counters.rejected.fetch_add(1, Relaxed);
                        return refused.map(|_| held.and_then(|held| held.picture));
                    }
                }
            }
            (Reply::Unchanged { max_age }, Some(held)) => (held, max_age.unwrap_or(MAX_AGE)),
            (Reply::Unchanged { .. }, None) => {
                return Err(TileError::unavailable("the server answered 304 to a first request"));
            }
            (Reply::NoSuchTile, held) => (held.unwrap_or_default(), NO_TILE_MAX_AGE),
        };
        let max_age =
            self.layer.request_policy.max_age.unwrap_or(max_age).max(Duration::from_secs(1));
        let record = TileRecord { origin: self.digest, fresh_until_s: unix_s(max_age), ..record };
        if let Some(StoredSource { store, name }) = &self.stored {
            // The store says so itself if it cannot keep the tile; the caller still gets it.
            let _ = store.put(name, tile, &record);
        }
        Ok(record.picture)
    }
}

#[async_trait]
impl Backend for Arc<Remote> {
    async fn read(&self, tile: TileId, urgency: Urgency) -> Outcome {
        let fetch_restriction = self.fetch_restriction(urgency);
        if let Some(StoredSource { store, name }) = &self.stored
            && let Some(record) = store.get(name, tile).await
        {
            self.counters.hits.fetch_add(1, Relaxed);
            if fetch_restriction.is_none() && !self.is_fresh(&record) {
                let urgency = if self.fetch_restriction(Urgency::Prefetch).is_some() {
                    urgency
                } else {
                    Urgency::Prefetch
                };
                let _ = self.enqueue(tile, urgency, true);
            }
            // That another address had no such tile says nothing of this one.
            if record.picture.is_some() || record.origin == self.digest {
                return Ok(record.picture);
            }
        }
        if let Some(fetch_restriction) = fetch_restriction {
            return Err(TileError::Withheld(fetch_restriction));
        }
        let waiting = self.enqueue(tile, urgency, false);
        self.counters.misses.fetch_add(1, Relaxed);
        let mut outcome = waiting?;
        let outcome =
            outcome.wait_for(Option::is_some).await.ok().and_then(|outcome| outcome.clone());
        outcome.unwrap_or_else(|| Err(TileError::unavailable("the request was dropped")))
    }

    fn is_remote(&self) -> bool {
        true
    }

    async fn describe(&self) {
        if !self.is_offline {
            // Whoever then asks for a tile is told what went wrong.
            let _ = self.route().await;
        }
    }

    async fn trouble(&self) -> Option<String> {
        let of_server = match self.origin.daemon().filter(|_| !self.is_offline) {
            Some(daemon) => daemon.trouble().await,
            None => self
                .is_down()
                .then(|| "does not answer, so only stored imagery is shown".to_owned()),
        };
        of_server.or_else(|| {
            Some(format!("cannot keep new tiles: {}", self.stored.as_ref()?.store.write_error()?))
        })
    }
}

/// The Unix time so long from now, in seconds.
fn unix_s(from_now: Duration) -> u64 {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().saturating_add(from_now).as_secs()
}
