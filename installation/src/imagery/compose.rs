//! All layers and the vector layers' areas, flattened into one tile.

use std::sync::Arc;

use perigon_geometry::TileId;
use perigon_renderer::{TilePixels, linear_from_srgb};

use super::layer::{Attempt, Layers};
use super::patch::{Canvas, Clip, GUTTER};

impl Layers {
    /// The tile, or `None` if no layer that shows there has anything finer than the tile's ancestors.
    /// Layers that others hide are never asked.
    pub(super) async fn compose(&self, tile: TileId, attempt: &Attempt) -> Option<Arc<TilePixels>> {
        let mut showing = Vec::new();
        let mut earth = [tile]
            .into_iter()
            .chain(tile.ancestors())
            .find(|tile| tile.level() <= self.finest_ground_level());
        for (layer, source) in self.sources.iter().enumerate().rev() {
            let Some((from, square)) = self.best(layer, tile, attempt).await else {
                continue;
            };
            let clip = Clip::new(tile, &source.coverage().get().bounds);
            let hides_the_rest = square.is_opaque() && clip.keeps_all();
            showing.push((layer, from, square, clip));
            if hides_the_rest {
                earth = None;
                break;
            }
        }
        let fill = self.drawing.get().drawing.fill(tile, GUTTER);
        if !fill.has_edges
            && earth != Some(tile)
            && showing.iter().all(|(_, from, ..)| *from != tile)
        {
            return None;
        }

        let patch = match (&showing[..], earth) {
            ([], Some(from)) if from == tile && fill.is_empty() => self.ground(tile),
            ([(layer, from, square, _)], None) if *from == tile && fill.is_empty() => {
                self.patch(*layer, tile, square, attempt).await
            }
            _ => {
                let patches = showing
                    .iter()
                    .map(|(layer, from, square, _)| self.patch(*layer, *from, square, attempt));
                let patches = futures_util::future::join_all(patches).await;
                let mut canvas =
                    Canvas::new(tile, (!fill.is_empty()).then(|| fill.paint(linear_from_srgb)));
                for (patch, (_, from, _, clip)) in patches.iter().zip(&showing) {
                    canvas.put_under(patch, *from, clip);
                }
                if let Some(from) = earth {
                    canvas.put_under(&self.ground(from), from, &Clip::NOTHING);
                }
                canvas.finish()
            }
        };
        Some(Arc::new(TilePixels::new(patch.texels)))
    }
}
