//! The line at the foot of the wall that names whose imagery it shows.

use perigon_frame::Sprite;

use crate::canvas::sprite_at;
use crate::sprite_cache::{SpriteCache, SpriteKey};

/// The line that is shown. It stays until the picture of the next one is ready.
#[derive(Default)]
pub(crate) struct CreditLine(Option<Sprite>);

impl CreditLine {
    /// The text in the bottom right corner of a wall of so many turns.
    pub(crate) fn sprite(
        &mut self,
        cache: &mut SpriteCache,
        text: &str,
        turns: f64,
    ) -> Option<Sprite> {
        if text.is_empty() {
            return None;
        }
        if let Some(line) = cache.get(SpriteKey::Credits(text.to_owned())) {
            let wall_px = cache.canvas.wall_px;
            let corner_px = [0, 1].map(|axis| {
                f64::from(wall_px[axis]) * [0.5 + turns / 2.0, 1.0][axis]
                    - f64::from(line.picture.size()[axis])
                    - cache.font_px / 3.0
            });
            self.0 = Some(sprite_at(&line.picture, corner_px, wall_px));
        }
        self.0.clone()
    }
}
