//! From layers of imagery to the tiles that the GPUs draw.
//!
//! The renderer sees one pyramid of opaque 256-pixel tiles, however many layers there are and
//! whatever their formats. A pool of threads fetches, decodes and composes those tiles, each once
//! for all GPUs, so a layer costs nothing on the GPU and no frame waits for one.

mod compose;
mod earth;
mod faults;
mod layer;
mod loader;
mod patch;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use anyhow::{Context, Result};
use perigon_renderer::TileSupply;
use perigon_tile_cache::{Coverage, Source};
use tokio::runtime::Runtime;

pub(crate) use self::earth::CREDIT as EARTH_CREDIT;
pub(crate) use self::faults::Faults;
pub(crate) use self::layer::DECODED_BYTES;
use self::layer::Layers;
use self::loader::Loader;

/// What the tiles are wanted for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    /// The show: slow tiles get stand-ins, and failed ones are logged and tried again.
    Live,
    /// One picture: each tile is tried once, and the caller reports the [`Faults`].
    Still,
}

pub(crate) struct Imagery {
    loader: Arc<Loader>,
    pool: Option<Runtime>,
}

impl Imagery {
    /// Opens the layers, which lie above the embedded Earth from the bottom up.
    pub(crate) fn open(layers: &[perigon_config::Layer], purpose: Purpose) -> Result<Self> {
        let pool = decode_pool()?;
        let open = |layer| pool.block_on(perigon_tile_cache::open(layer));
        let sources = layers.iter().map(open).collect::<Result<_, _>>()?;
        Ok(Self::on(pool, sources, purpose))
    }

    pub(crate) fn from_sources(sources: Vec<Source>, purpose: Purpose) -> Result<Self> {
        Ok(Self::on(decode_pool()?, sources, purpose))
    }

    fn on(pool: Runtime, sources: Vec<Source>, purpose: Purpose) -> Self {
        let layers = Layers::new(sources, Faults::new(purpose));
        Self {
            loader: Arc::new(Loader::new(layers, purpose, pool.handle().clone())),
            pool: Some(pool),
        }
    }

    /// A line for one GPU.
    pub(crate) fn supply(&self) -> Box<dyn TileSupply> {
        Box::new(loader::Line::new(self.loader.clone()))
    }

    pub(crate) fn faults(&self) -> &Faults {
        &self.loader.layers.faults
    }

    /// Of each layer, from the bottom up.
    pub(crate) fn coverages(&self) -> Vec<Coverage> {
        self.loader.layers.sources.iter().map(|source| source.coverage().clone()).collect()
    }
}

impl Drop for Imagery {
    /// A read from a dead disk must not keep the process from ending.
    fn drop(&mut self) {
        self.pool.take().into_iter().for_each(Runtime::shutdown_background);
    }
}

fn decode_pool() -> Result<Runtime> {
    let threads = std::thread::available_parallelism().map_or(2, usize::from).clamp(2, 8);
    let mut builder = tokio::runtime::Builder::new_multi_thread();
    builder.worker_threads(threads).max_blocking_threads(4).thread_name("imagery").enable_all();
    builder.build().context("cannot start the threads that load imagery")
}
