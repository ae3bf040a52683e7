//! Looking ahead of the flight: how far down the imagery goes, and the tiles that are to come.

use std::f64::consts::TAU;
use std::sync::Arc;

use futures_util::stream::{self, StreamExt};
use parking_lot::Mutex;
use perigon_geometry::{
    EARTH_RADIUS_M, MAX_LEVEL, Panorama, Quality, Sector, TILE_PX, TileId, cover,
};
use perigon_tile_cache::Urgency;
use tokio::task::JoinHandle;

use crate::imagery::Imagery;
use crate::layer::{ComposePass, LayerSet};
use crate::loader::Loader;

/// How many levels below the view are probed. That is more than a descent covers meanwhile.
const PROBED_LEVELS: f64 = 2.0;
/// A pyramid may lack so many levels and still go on below.
const MAX_MISSING_LEVELS: u8 = 2;
const PREFETCHES_AT_ONCE: usize = 8;
/// Each list of views is fetched for so many updates, before the next takes over.
const UPDATES_A_PREFETCH: u32 = 4;

/// Fetches the tiles that a flight is coming to, and finds how far down the imagery goes.
pub struct Prefetcher {
    loader: Arc<Loader>,
    max_magnification: f64,
    found_floor_m: Arc<Mutex<Option<f64>>>,
    reported_floor_m: f64,
    probing: Option<JoinHandle<()>>,
    prefetching: Option<(JoinHandle<()>, u32)>,
}

impl Prefetcher {
    /// `max_magnification` is how many pixels wide a texel may grow before a descent ends.
    pub fn new(imagery: &Imagery, max_magnification: f64) -> Self {
        Self {
            loader: imagery.loader.clone(),
            max_magnification,
            found_floor_m: Arc::default(),
            reported_floor_m: 0.0,
            probing: None,
            prefetching: None,
        }
    }

    /// Starts what is not under way already, and waits for none of it.
    pub fn update(&mut self, now: Panorama, ahead: Vec<Panorama>, wall_px: [u32; 2]) {
        let loader = self.loader.clone();
        let pool = &self.loader.pool;
        if self.probing.as_ref().is_none_or(JoinHandle::is_finished) {
            let loader = loader.clone();
            let found = self.found_floor_m.clone();
            let magnification = self.max_magnification;
            self.probing = Some(pool.spawn(async move {
                let floor_m = floor_m(&loader.layers, &now, wall_px[0].into(), magnification).await;
                *found.lock() = Some(floor_m);
            }));
        }
        match &mut self.prefetching {
            Some((_, updates @ ..UPDATES_A_PREFETCH)) if !ahead.is_empty() => *updates += 1,
            earlier => {
                if let Some((task, _)) = earlier.take() {
                    task.abort();
                }
                let is_worthwhile = !ahead.is_empty() && loader.layers.any_is_remote();
                *earlier = is_worthwhile.then(|| {
                    (pool.spawn(async move { prefetch(&loader.layers, &ahead, wall_px).await }), 1)
                });
            }
        }
    }

    /// The floor at a place, for whoever can wait for it.
    pub fn floor_m_now(&self, panorama: &Panorama, wall_px: [u32; 2]) -> f64 {
        self.loader.pool.block_on(floor_m(
            &self.loader.layers,
            panorama,
            wall_px[0].into(),
            self.max_magnification,
        ))
    }

    /// The lowest `near` worth sinking to, if that has changed by much.
    pub fn new_floor_m(&mut self) -> Option<f64> {
        let floor_m = self
            .found_floor_m
            .lock()
            .take()
            .filter(|floor_m| (floor_m - self.reported_floor_m).abs() > 0.05 * floor_m)?;
        self.reported_floor_m = floor_m;
        Some(floor_m)
    }
}

/// The lowest `near` that the imagery has detail for. The ring never shows the ground under the
/// centre, where a city's photos may lie inside it. So the layers are asked there directly.
async fn floor_m(layers: &LayerSet, panorama: &Panorama, ring_px: f64, magnification: f64) -> f64 {
    let centre = panorama.view.centre;
    // Where a texel of the root is as large as a pixel of the bottom edge, before magnifying.
    let root_near_m = TAU * EARTH_RADIUS_M * centre.lat_deg.to_radians().cos().max(0.1)
        / f64::from(TILE_PX)
        * ring_px
        / TAU;
    let deepest = ((root_near_m / magnification / panorama.view.near_m).log2() + PROBED_LEVELS)
        .clamp(0.0, MAX_LEVEL.into())
        .ceil() as u8;
    // A drawing on a plain ground never runs out of detail.
    let mut finest = if layers.background.is_some() && layers.sources.is_empty() {
        MAX_LEVEL
    } else {
        layers.finest_ground_level()
    };
    for (layer, source) in layers.sources.iter().enumerate().rev() {
        let first = *source.coverage().get().levels.start();
        let mut missing = 0;
        let last = deepest.max(first);
        for level in first.max(finest + 1)..=last {
            let is_there = layers
                .exact_square(
                    layer,
                    TileId::containing(centre.into(), level),
                    &ComposePass::default(),
                )
                .await
                .is_some();
            if is_there {
                missing = 0;
                finest = level;
            } else {
                missing += 1;
            }
            if missing > MAX_MISSING_LEVELS {
                break;
            }
        }
    }
    root_near_m / magnification / f64::from(1u32 << finest)
}

/// Fetches the tiles of some views into the store, from the uppermost remote layer that may have
/// each tile.
/// The finer levels that only [`Quality::Fine`] shows are left until they are in view.
async fn prefetch(layers: &LayerSet, views: &[Panorama], wall_px: [u32; 2]) {
    let mut tiles: Vec<_> = views
        .iter()
        .flat_map(|view| cover(view, &[Sector::whole_wall(wall_px)], Quality::Fast))
        .filter_map(|tile| tile.id.tile_or_edge())
        .collect();
    tiles.sort_unstable();
    tiles.dedup();
    let fetch = |tile| async move {
        let source = layers.sources.iter().rfind(|source| source.coverage().get().includes(tile));
        if let Some(source) = source.filter(|source| source.is_remote()) {
            // A tile that fails, or may not be prefetched, is asked for again when it is in view.
            let _ = source.fetch(tile, Urgency::Prefetch).await;
        }
    };
    stream::iter(tiles).for_each_concurrent(PREFETCHES_AT_ONCE, fetch).await;
}
