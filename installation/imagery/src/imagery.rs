//! From layers of imagery to the tiles that the GPUs draw.
//!
//! The renderer sees one pyramid of opaque 256-pixel tiles, however many layers there are and
//! whatever their formats. A pool of threads fetches, decodes and composes those tiles, each once
//! for all GPUs, so a layer costs nothing on the GPU and no frame waits for one.

mod cap;
mod compose;
mod drawings;
mod earth;
mod faults;
mod layer;
mod loader;
mod patch;
mod pyramid;
mod prefetcher;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result};
use perigon_config::{CacheSettings, Flat, Layer, Site};
use perigon_frame::TileSupply;
use perigon_tile_cache::{Cache, DEFAULT_QUOTA_BYTES, SharedCoverage, Source};
use tokio::runtime::Runtime;

pub use self::drawings::SharedDrawing;
pub use self::earth::{CREDIT as EARTH_CREDIT, world_map};
pub use self::faults::Faults;
pub use self::layer::DECODED_BYTES;
use self::layer::Layers;
use self::loader::Loader;
pub use self::prefetcher::Prefetcher;

/// What the tiles are wanted for.
#[derive(Clone, Copy, PartialEq)]
pub enum Timing {
    /// The show: slow tiles get stand-ins, and failed ones are logged and tried again.
    Live,
    /// One picture: each tile is tried once, and the caller reports the [`Faults`].
    Still,
}

pub struct Imagery {
    loader: Arc<Loader>,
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
        let keeping = || {
            let folder = state_dir
                .context("there is no home folder; name another with --state-dir")?
                .join("tiles");
            pool.block_on(async {
                Cache::in_folder(&folder, quota_bytes.unwrap_or(DEFAULT_QUOTA_BYTES), is_offline)
            })
        };
        let cache = match site.layers.iter().any(|layer| layer.location.is_remote()).then(keeping) {
            Some(Err(error)) if !is_offline => {
                tracing::warn!("downloaded tiles will not be kept: {error:#}");
                Cache::default()
            }
            cache => cache.transpose()?.unwrap_or_default(),
        };
        let imagery = Self::open(pool, cache, site.flat.as_ref(), &site.layers, Timing::Live)?;
        for (source, pool) in
            imagery.loader.layers.sources.iter().cloned().zip(imagery.pool.iter().cycle())
        {
            pool.spawn(async move { source.describe().await });
        }
        Ok(imagery)
    }

    /// Layers for one picture. Nothing is kept, and no request is sent yet.
    pub fn for_still(layers: &[Layer]) -> Result<Self> {
        Self::open(decode_pool()?, Cache::default(), None, layers, Timing::Blocking)
    }

    /// The same for a whole site, with its plane and its vector layers, once its servers have
    /// described themselves.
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

    /// Reads them once.
    pub fn draw_vectors_of(&self, site: &Site) -> Result<()> {
        let mut drawing = perigon_vectors::Drawing::default();
        for layer in &site.content.vectors {
            drawing.add(layer, &layer.features(site.plane())?);
        }
        self.drawing().set(drawing);
        Ok(())
    }

    pub fn drawing(&self) -> SharedDrawing {
        self.loader.layers.drawing.clone()
    }

    pub fn from_sources(sources: Vec<Source>, timing: Timing) -> Result<Self> {
        Ok(Self::on(decode_pool()?, Cache::default(), None, sources, timing))
    }

    /// The layers lie above the embedded Earth or the plane, from the bottom up.
    fn open(
        pool: Runtime,
        cache: Cache,
        flat: Option<&Flat>,
        layers: &[Layer],
        timing: Timing,
    ) -> Result<Self> {
        let opened = layers.iter().map(|layer| pool.block_on(cache.open_layer(layer)));
        let sources = flat
            .and_then(pyramid::source)
            .map(Ok)
            .into_iter()
            .chain(opened)
            .collect::<Result<_, _>>()?;
        Ok(Self::on(pool, cache, flat, sources, timing))
    }

    fn on(
        pool: Runtime,
        cache: Cache,
        flat: Option<&Flat>,
        sources: Vec<Source>,
        timing: Timing,
    ) -> Self {
        let layers = Layers::new(flat.map(|flat| flat.background), sources, Faults::new(timing));
        Self {
            loader: Arc::new(Loader::new(layers, timing, pool.handle().clone())),
            cache,
            pool: Some(pool),
        }
    }

    /// Waits until the servers have told their levels, bounds and credits, or have failed to.
    fn describe_layers(&self) {
        let all =
            futures_util::future::join_all(self.loader.layers.sources.iter().map(Source::describe));
        self.pool.as_ref().map(|pool| pool.block_on(all));
    }

    /// A line for one GPU.
    pub fn supply(&self) -> Box<dyn TileSupply> {
        Box::new(loader::Line::new(self.loader.clone()))
    }

    pub fn faults(&self) -> &Faults {
        &self.loader.layers.faults
    }

    /// From the bottom up.
    pub fn sources(&self) -> &[Source] {
        &self.loader.layers.sources
    }

    /// Of each layer, from the bottom up.
    pub fn coverages(&self) -> Vec<SharedCoverage> {
        self.loader.layers.sources.iter().map(|source| source.coverage().clone()).collect()
    }
}

impl Drop for Imagery {
    /// A read from a dead disk must not keep the process from ending.
    fn drop(&mut self) {
        self.cache.close();
        self.pool.take().into_iter().for_each(Runtime::shutdown_background);
    }
}

fn decode_pool() -> Result<Runtime> {
    let threads = std::thread::available_parallelism().map_or(2, usize::from).clamp(2, 8);
    let mut builder = tokio::runtime::Builder::new_multi_thread();
    builder.worker_threads(threads).max_blocking_threads(8).thread_name("imagery").enable_all();
    builder.build().context("cannot start the threads that load imagery")
}
