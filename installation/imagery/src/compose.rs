//! All layers and the vector layers' areas, flattened into one tile.

use std::sync::Arc;

use futures_util::future::join_all;
use perigon_frame::TilePixels;
use perigon_geometry::{ExtendedTileId, TileId};
use perigon_vectors::Fill;

use crate::layer::{Attempt, Layers, Square};
use crate::patch::{Canvas, Clip, GUTTER, Patch, SIDE};

/// What shows in a tile, each from the tile itself or from an ancestor.
pub(crate) struct Stack {
    tile: TileId,
    /// From the top down.
    layers: Vec<(usize, TileId, Square, Clip)>,
    ground: Option<TileId>,
}

impl Stack {
    /// Whether any of it is finer than the tile's ancestors.
    pub(crate) fn has_detail(&self) -> bool {
        self.ground == Some(self.tile) || self.layers.iter().any(|(_, from, ..)| *from == self.tile)
    }
}

impl Layers {
    /// A plot's pixels, or `None` if it has nothing to add to its ancestors.
    pub(crate) async fn compose(
        &self,
        plot: ExtendedTileId,
        attempt: &Attempt,
    ) -> Option<Arc<TilePixels>> {
        let fill = self.drawing.get().drawing.fill(plot, GUTTER);
        let patch = match plot.tile() {
            Some(tile) => self.compose_tile(tile, &fill, attempt).await?,
            None => self.compose_cap(plot, &fill, attempt).await?,
        };
        Some(Arc::new(TilePixels::new(patch.texels)))
    }

    async fn compose_tile(&self, tile: TileId, fill: &Fill, attempt: &Attempt) -> Option<Patch> {
        let stack = self.stack(tile, attempt).await;
        if !fill.has_edges && !stack.has_detail() {
            return None;
        }
        Some(match (&stack.layers[..], stack.ground) {
            ([], Some(from)) if from == tile && fill.is_empty() => self.ground(tile, 0..SIDE),
            ([(layer, from, square, _)], None) if *from == tile && fill.is_empty() => {
                self.patch(*layer, tile, square, attempt).await
            }
            _ => self.flatten(&stack, Canvas::with(fill), attempt).await.finish(),
        })
    }

    /// Layers that others hide are never asked.
    pub(crate) async fn stack(&self, tile: TileId, attempt: &Attempt) -> Stack {
        let mut layers = Vec::new();
        for (layer, source) in self.sources.iter().enumerate().rev() {
            let Some((from, square)) = self.best(layer, tile, attempt).await else {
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

    /// Puts a stack under what is on a canvas.
    pub(crate) async fn flatten(
        &self,
        stack: &Stack,
        mut canvas: Canvas,
        attempt: &Attempt,
    ) -> Canvas {
        let Stack { tile, ref layers, ground } = *stack;
        let patches = layers
            .iter()
            .map(|(layer, from, square, _)| self.patch(*layer, *from, square, attempt));
        for (patch, (_, from, _, clip)) in join_all(patches).await.iter().zip(layers) {
            canvas.put_under(tile, patch, *from, clip);
        }
        if let Some(from) = ground {
            canvas.put_under(tile, &self.ground(from, canvas.rows()), from, &Clip::NOTHING);
        }
        canvas
    }
}
