//! The vector layers that are on the wall just now, and their strokes as they are cut.

use std::sync::{Arc, OnceLock};

use parking_lot::RwLock;
use perigon_geometry::{ExtendedTileId, Stroke};
use perigon_vectors::Drawing;
use quick_cache::sync::Cache;
use tokio::runtime::Handle;

/// How many tiles' strokes are cached. Each GPU keeps what it shows, so this only shares the work
/// between them.
const CACHED_TILES: usize = 1024;

/// The newest vector layers. Whoever reads the files puts a new drawing here, and whoever draws
/// finds it.
#[derive(Clone, Default)]
pub struct SharedDrawing(Arc<RwLock<Arc<DrawingGeneration>>>);

/// One version of the vector layers.
pub struct DrawingGeneration {
    /// The generation's number, which grows with each new version.
    pub number: u64,
    /// The features, ready to be cut to tiles.
    pub drawing: Drawing,
    strokes: Cache<ExtendedTileId, Arc<OnceLock<Arc<[Stroke]>>>>,
}

impl Default for DrawingGeneration {
    fn default() -> Self {
        Self { number: 0, drawing: Drawing::default(), strokes: Cache::new(CACHED_TILES) }
    }
}

impl SharedDrawing {
    /// The newest version.
    pub fn get(&self) -> Arc<DrawingGeneration> {
        self.0.read().clone()
    }

    /// Replaces the vector layers. Every tile is then made again.
    pub fn set(&self, drawing: Drawing) {
        let generation = Arc::new(DrawingGeneration {
            number: self.get().number + 1,
            drawing,
            ..DrawingGeneration::default()
        });
        let old = std::mem::replace(&mut *self.0.write(), generation);
        drop(old);
    }
}

impl DrawingGeneration {
    /// A tile's strokes, or `None` while they are being cut. The first call starts that on the
    /// pool.
    pub(crate) fn strokes(
        self: Arc<Self>,
        id: ExtendedTileId,
        pool: &Handle,
    ) -> Option<Arc<[Stroke]>> {
        let begin = || {
            let generation = self.clone();
            let cut = Arc::<OnceLock<_>>::default();
            let slot = cut.clone();
            pool.spawn_blocking(move || drop(slot.set(generation.drawing.strokes(id).into())));
            Ok::<_, std::convert::Infallible>(cut)
        };
        let Ok(cut) = self.strokes.get_or_insert_with(&id, begin);
        cut.get().cloned()
    }
}
