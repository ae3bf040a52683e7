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
pub(crate) struct SharedDrawing(Arc<RwLock<Arc<Edition>>>);

pub(crate) struct Edition {
    pub number: u64,
    pub drawing: Drawing,
    strokes: Cache<ExtendedTileId, Arc<OnceLock<Arc<[Stroke]>>>>,
}

impl Default for Edition {
    fn default() -> Self {
        Self { number: 0, drawing: Drawing::default(), strokes: Cache::new(KEPT_PLOTS) }
    }
}

impl SharedDrawing {
    pub(crate) fn get(&self) -> Arc<Edition> {
        self.0.read().clone()
    }

    pub(crate) fn set(&self, drawing: Drawing) {
        let generation =
            Arc::new(Edition { number: self.get().number + 1, drawing, ..Edition::default() });
        let old = std::mem::replace(&mut *self.0.write(), generation);
        drop(old);
    }
}

impl Edition {
    /// The first to ask sets the pool to work.
    pub(super) fn strokes(self: Arc<Self>, plot: ExtendedTileId, pool: &Handle) -> Option<Arc<[Stroke]>> {
        let begin = || {
            let (generation, cut) = (self.clone(), Arc::<OnceLock<_>>::default());
            let outbox = cut.clone();
            pool.spawn_blocking(move || drop(outbox.set(generation.drawing.strokes(plot).into())));
            Ok::<_, std::convert::Infallible>(cut)
        };
        let Ok(cut) = self.strokes.get_or_insert_with(&plot, begin);
        cut.get().cloned()
    }
}
