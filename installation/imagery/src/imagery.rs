//! A site's imagery as a whole: its sources, its cache and the threads that load tiles.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result};
use perigon_config::{CacheSettings, Flat, Layer, Site};
use perigon_frame::{TileSupply, Timing};
use perigon_tile_cache::{Cache, DEFAULT_QUOTA_BYTES, Source};
use perigon_vectors::Drawing;
use tokio::runtime::Runtime;

use crate::credits::Credits;
use crate::faults::Faults;
use crate::layer::LayerSet;
use crate::loader::{Loader, Supply};
use crate::shared_drawing::SharedDrawing;
use crate::{earth, pyramid};

/// A site's layers, and the threads that make tiles of them.
pub struct Imagery {
    pub(crate) loader: Arc<Loader>,
    /// The credit for the embedded Earth or the plane.
    ground_credit: Option<String>,
    cache: Cache,
    pool: Option<Runtime>,
}

impl Imagery {
    /// The site's layers, whose remote tiles are kept in the state folder.
    pub fn for_show(site: &Site, state_dir: Option<&Path>) -> Result<Self> {
        let pool = decode_pool()?;
        if site.flat.is_none() {
            pool.spawn_blocking(earth::prepare);
        }
        let CacheSettings { quota_bytes, is_offline, .. } = site.cache;
        let disk_cache = || {
            let folder = state_dir
                .context("there is no home folder; name another with --state-dir")?
                .join("tiles");
            pool.block_on(async {
                Cache::in_folder(&folder, quota_bytes.unwrap_or(DEFAULT_QUOTA_BYTES), is_offline)
            })
        };
        let cache = if site.layers.iter().any(|layer| layer.location.is_remote()) {
            match disk_cache() {
                Err(error) if !is_offline => {
                    tracing::warn!("downloaded tiles will not be kept: {error:#}");
                    Cache::default()
                }
                cache => cache?,
            }
        } else {
            Cache::default()
        };
        let imagery = Self::open(pool, cache, site.flat.as_ref(), &site.layers, Timing::Live)?;
        for source in imagery.sources() {
            let source = source.clone();
            imagery.loader.pool.spawn(async move { source.describe().await });
        }
        Ok(imagery)
    }

    /// Layers for one picture. Nothing is kept, and no request is sent yet.
    pub fn for_still(layers: &[Layer]) -> Result<Self> {
        Self::open(decode_pool()?, Cache::default(), None, layers, Timing::Blocking)
    }

    /// A whole site's imagery for one picture, with its plane and its vector layers. It returns
    /// once the servers have described themselves.
    pub fn for_still_of(site: &Site) -> Result<Self> {
        let imagery = Self::open(
            decode_pool()?,
            Cache::default(),
            site.flat.as_ref(),
            &site.layers,
            Timing::Blocking,
        )?;
        imagery.draw_vectors_of(site)?;
        imagery.describe_layers();
        Ok(imagery)
    }

    /// Reads a site's vector layers once, and draws them into the tiles.
    pub fn draw_vectors_of(&self, site: &Site) -> Result<()> {
        let mut drawing = Drawing::default();
        for layer in &site.content.vectors {
            drawing.add(layer, &layer.features(site.plane())?);
        }
        self.drawing().set(drawing);
        Ok(())
    }

    /// The vector layers that are drawn into the tiles.
    pub fn drawing(&self) -> SharedDrawing {
        self.loader.layers.drawing.clone()
    }

    /// Sources that are open already, above the embedded Earth.
    pub fn from_sources(sources: Vec<Source>, timing: Timing) -> Result<Self> {
        Ok(Self::from_parts(decode_pool()?, Cache::default(), None, sources, timing))
    }

    /// Opens the layers, which lie above the embedded Earth or the plane, from the bottom up.
    fn open(
        pool: Runtime,
        cache: Cache,
        flat: Option<&Flat>,
        layers: &[Layer],
        timing: Timing,
    ) -> Result<Self> {
        let mut sources = Vec::new();
        if let Some(picture) = flat.and_then(pyramid::source) {
            sources.push(picture);
        }
        for layer in layers {
            sources.push(pool.block_on(cache.open_layer(layer))?);
        }
        Ok(Self::from_parts(pool, cache, flat, sources, timing))
    }

    fn from_parts(
        pool: Runtime,
        cache: Cache,
        flat: Option<&Flat>,
        sources: Vec<Source>,
        timing: Timing,
    ) -> Self {
        let layers = LayerSet::new(flat.map(|flat| flat.background), sources, Faults::new(timing));
        Self {
            loader: Arc::new(Loader::new(layers, timing, pool.handle().clone())),
            ground_credit: flat.map_or(Some(earth::CREDIT.to_owned()), |flat| flat.credit.clone()),
            cache,
            pool: Some(pool),
        }
    }

    /// Waits until the servers have told their levels, bounds and credits, or have failed to.
    fn describe_layers(&self) {
        let all =
            futures_util::future::join_all(self.loader.layers.sources.iter().map(Source::describe));
        if let Some(pool) = &self.pool {
            pool.block_on(all);
        }
    }

    /// A supply of tiles for one GPU.
    pub fn supply(&self) -> Box<dyn TileSupply> {
        Box::new(Supply::new(self.loader.clone()))
    }

    /// The tiles that have failed.
    pub fn faults(&self) -> &Faults {
        &self.loader.layers.faults
    }

    /// Each layer's source, from the bottom up.
    pub fn sources(&self) -> &[Source] {
        &self.loader.layers.sources
    }

    /// The credits for these layers.
    pub fn credits(&self) -> Credits {
        let coverages = self.sources().iter().map(|source| source.coverage().clone()).collect();
        Credits::new(coverages, self.ground_credit.clone())
    }
}

impl Drop for Imagery {
    /// A read from a dead disk must not keep the process from ending.
    fn drop(&mut self) {
        self.cache.close();
        if let Some(pool) = self.pool.take() {
            pool.shutdown_background();
        }
    }
}

fn decode_pool() -> Result<Runtime> {
    let threads = std::thread::available_parallelism().map_or(2, usize::from).clamp(2, 8);
    let mut builder = tokio::runtime::Builder::new_multi_thread();
    builder.worker_threads(threads).max_blocking_threads(8).thread_name("imagery").enable_all();
    builder.build().context("cannot start the threads that load imagery")
}
