//! All layers and the vector layers' areas, flattened into one tile.

use std::sync::Arc;

use futures_util::future::join_all;
use perigon_frame::TilePixels;
use perigon_geometry::{ExtendedTileId, TileId};
use perigon_vectors::Fill;

use crate::layer::{ComposePass, LayerSet, Square};
use crate::patch::{Clip, Composite, GUTTER, Patch, SIDE};

/// What shows in a tile, each from the tile itself or from an ancestor.
pub(crate) struct Stack {
    tile: TileId,
    /// Each layer's index, the tile that its pixels come from, those pixels, and its clip, from the
    /// top down.
    layers: Vec<(usize, TileId, Square, Clip)>,
    /// The tile that the ground's pixels come from, unless a layer hides it.
    ground: Option<TileId>,
}

impl Stack {
    /// Whether any of the stack is finer than the tile's ancestors.
    pub(crate) fn has_detail(&self) -> bool {
        self.ground == Some(self.tile) || self.layers.iter().any(|(_, from, ..)| *from == self.tile)
    }
}

impl LayerSet {
    /// A tile's pixels, or `None` if it has nothing to add to its ancestors.
    pub(crate) async fn compose(
        &self,
        id: ExtendedTileId,
        pass: &ComposePass,
    ) -> Option<Arc<TilePixels>> {
        let fill = self.drawing.get().drawing.fill(id, GUTTER);
        let patch = match id.tile() {
            Some(tile) => self.compose_tile(tile, &fill, pass).await?,
            None => self.compose_cap(id, &fill, pass).await?,
        };
        Some(Arc::new(TilePixels::new(patch.texels)))
    }

    async fn compose_tile(&self, tile: TileId, fill: &Fill, pass: &ComposePass) -> Option<Patch> {
        let stack = self.stack(tile, pass).await;
        if !fill.has_edges && !stack.has_detail() {
            return None;
        }
        Some(match (&stack.layers[..], stack.ground) {
            ([], Some(from)) if from == tile && fill.is_empty() => self.ground(tile, 0..SIDE),
            ([(layer, from, square, _)], None) if *from == tile && fill.is_empty() => {
                self.patch(*layer, tile, square, pass).await
            }
            _ => self.flatten(&stack, Composite::with(fill), pass).await.finish(),
        })
    }

    /// Finds what shows in a tile. Layers that others hide are never asked.
    pub(crate) async fn stack(&self, tile: TileId, pass: &ComposePass) -> Stack {
        let mut layers = Vec::new();
        for (layer, source) in self.sources.iter().enumerate().rev() {
            let Some((from, square)) = self.best_square(layer, tile, pass).await else {
                continue;
            };
            let clip = Clip::new(tile, &source.coverage().get().bounds);
            let hides_the_rest = square.is_opaque() && clip.keeps_all();
            layers.push((layer, from, square, clip));
            if hides_the_rest {
                return Stack { tile, layers, ground: None };
            }
        }
        let mut lineage = [tile].into_iter().chain(tile.ancestors());
        let ground = lineage.find(|tile| tile.level() <= self.finest_ground_level());
        Stack { tile, layers, ground }
    }

    /// Puts a stack under what is in a composite.
    pub(crate) async fn flatten(
        &self,
        stack: &Stack,
        mut composite: Composite,
        pass: &ComposePass,
    ) -> Composite {
        let Stack { tile, ref layers, ground } = *stack;
        let patches =
            layers.iter().map(|(layer, from, square, _)| self.patch(*layer, *from, square, pass));
        for (patch, (_, from, _, clip)) in join_all(patches).await.iter().zip(layers) {
            composite.put_under(tile, patch, *from, clip);
        }
        if let Some(from) = ground {
            composite.put_under(tile, &self.ground(from, composite.rows()), from, &Clip::NONE);
        }
        composite
    }
}
