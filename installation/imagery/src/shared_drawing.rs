//! The vector layers that are on the wall just now, and their strokes as they are cut.

use std::sync::{Arc, OnceLock};

use parking_lot::RwLock;
use perigon_geometry::{ExtendedTileId, Stroke};
use perigon_vectors::Drawing;
use quick_cache::sync::Cache;
use tokio::runtime::Handle;

/// Each GPU keeps what it shows. This only shares the work between them.
const KEPT_PLOTS: usize = 1024;

/// Whoever reads the files puts a new drawing here, and whoever draws finds it.
#[derive(Clone, Default)]
pub struct SharedDrawing(Arc<RwLock<Arc<DrawingGeneration>>>);

/// One version of the vector layers.
pub struct DrawingGeneration {
    /// Grows with each new version.
    pub number: u64,
    /// The features, ready to be cut to tiles.
    pub drawing: Drawing,
    strokes: Cache<ExtendedTileId, Arc<OnceLock<Arc<[Stroke]>>>>,
}

impl Default for DrawingGeneration {
    fn default() -> Self {
        Self { number: 0, drawing: Drawing::default(), strokes: Cache::new(KEPT_PLOTS) }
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
    /// The first to ask sets the pool to work.
    pub(crate) fn strokes(
        self: Arc<Self>,
        plot: ExtendedTileId,
        pool: &Handle,
    ) -> Option<Arc<[Stroke]>> {
        let begin = || {
            let generation = self.clone();
            let cut = Arc::<OnceLock<_>>::default();
            let outbox = cut.clone();
            pool.spawn_blocking(move || drop(outbox.set(generation.drawing.strokes(plot).into())));
            Ok::<_, std::convert::Infallible>(cut)
        };
        let Ok(cut) = self.strokes.get_or_insert_with(&plot, begin);
        cut.get().cloned()
    }
}
