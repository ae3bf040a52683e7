//! All layers, flattened into one tile.

use std::sync::Arc;

use perigon_geometry::TileId;
use perigon_renderer::TilePixels;

use super::earth;
use super::layer::{Attempt, Layers};
use super::patch::{Canvas, Clip};

impl Layers {
    /// The tile, or `None` if no layer that shows there has anything finer than the tile's ancestors.
    /// Layers that others hide are never asked.
    pub(super) async fn compose(&self, tile: TileId, attempt: &Attempt) -> Option<Arc<TilePixels>> {
        let mut showing = Vec::new();
        let mut earth = [tile]
            .into_iter()
            .chain(tile.ancestors())
            .find(|tile| tile.level() <= earth::FINEST_LEVEL);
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
        if earth != Some(tile) && showing.iter().all(|(_, from, ..)| *from != tile) {
            return None;
        }

        let patch = match (&showing[..], earth) {
            ([], _) => earth::patch(tile),
            ([(layer, _, square, _)], None) => self.patch(*layer, tile, square, attempt).await,
            _ => {
                let patches = showing
                    .iter()
                    .map(|(layer, from, square, _)| self.patch(*layer, *from, square, attempt));
                let patches = futures_util::future::join_all(patches).await;
                let mut canvas = Canvas::new(tile);
                for (patch, (_, from, _, clip)) in patches.iter().zip(&showing) {
                    canvas.put_under(patch, *from, clip);
                }
                if let Some(from) = earth {
                    canvas.put_under(&earth::patch(from), from, &Clip::NOTHING);
                }
                canvas.finish()
            }
        };
        Some(Arc::new(TilePixels::new(patch.texels)))
    }
}
