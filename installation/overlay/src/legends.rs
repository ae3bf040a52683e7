//! Where the vector layers' legends stand on the wall.

use std::f64::consts::TAU;

use perigon_frame::Sprite;
use perigon_geometry::WallPoint;
use perigon_vectors::Legend;

use crate::sprite_cache::{SpriteCache, SpriteKey};

/// The legends, side by side at the foot of the wall. A ring has them twice, so that nobody need
/// turn far.
pub(crate) fn sprites(cache: &mut SpriteCache, legends: &[Legend], turns: f64) -> Vec<Sprite> {
    let canvas = cache.canvas;
    let gap_rad = cache.font_px / cache.canvas.px_per_rad();
    let is_ring = turns == 1.0 && canvas.span < 2.0;
    let mut sprites = Vec::new();
    let mut right_rad = 0.0;
    for cached in legends.iter().filter_map(|legend| cache.get(SpriteKey::Legend(legend.clone()))) {
        let middle_rad = right_rad + gap_rad + cached.size_rad.x / 2.0;
        let v = 1.0 - (gap_rad + cached.size_rad.y / 2.0) / canvas.span;
        let lefts = if is_ring { vec![0.05, 0.55] } else { vec![0.5 - turns / 2.0] };
        sprites.extend(lefts.iter().map(|left| {
            canvas.stretched(
                &cached.picture,
                WallPoint::new(left + middle_rad / TAU, v),
                cached.size_rad,
            )
        }));
        right_rad += gap_rad + cached.size_rad.x;
    }
    sprites
}
