//! The few pictures that are drawn by formula. Each has a dark rim, to show on ice and on sand.

use std::sync::Arc;

use glam::{Vec2, Vec3};
use perigon_renderer::{Picture, srgb_from_linear};

pub(super) const WHITE: Vec3 = Vec3::splat(0.92);
pub(super) const GOLD: Vec3 = Vec3::new(1.0, 0.56, 0.06);

/// A shape in a square from −1 to 1, given by the signed distance to its edge.
fn draw(side_px: f64, colour: Vec3, distance: impl Fn(Vec2) -> f32) -> Arc<Picture> {
    let side = (side_px as u32).clamp(8, 1024);
    Arc::new(Picture::from_fn([side; 2], |x, y| {
        let at = (Vec2::new(x as f32, y as f32) + 0.5) * 2.0 / side as f32 - 1.0;
        let distance_px = distance(at) * side as f32 / 2.0;
        let ink = (0.5 - distance_px).clamp(0.0, 1.0);
        let rim = 0.85 * (1.0 - distance_px / (1.5 + side as f32 / 30.0).min(6.0)).clamp(0.0, 1.0);
        let [r, g, b] = (colour * ink).to_array().map(srgb_from_linear);
        [r, g, b, ((ink + rim * (1.0 - ink)) * 255.0).round() as u8]
    }))
}

/// Its middle is left free, for the laser's own dot and for the cameras that look for it.
pub(super) fn ring(side_px: f64, colour: Vec3, thickness: f32) -> Arc<Picture> {
    draw(side_px, colour, |at| (at.length() - 0.8 + thickness).abs() - thickness)
}

pub(super) fn disc(side_px: f64, colour: Vec3) -> Arc<Picture> {
    draw(side_px, colour, |at| at.length() - 0.6)
}

/// A laser pointer at the bottom left, whose dotted beam leads to the top right corner.
pub(super) fn pointer(side_px: f64) -> Arc<Picture> {
    draw(side_px, WHITE, |at| {
        let (along, across) = ((at.x - at.y) / 2f32.sqrt(), (at.x + at.y) / 2f32.sqrt());
        let capsule = |from: f32, to: f32, radius: f32| {
            (along - along.clamp(from, to)).hypot(across) - radius
        };
        let body = capsule(-1.05, -0.45, 0.13).min(capsule(-0.45, -0.29, 0.06));
        let button = (along + 0.58).hypot(across) - 0.065;
        let beam = (along - (along / 0.17).round().clamp(0.0, 6.0) * 0.17).hypot(across) - 0.028;
        body.max(-button).min(beam)
    })
}

/// Takes light away.
pub(super) fn shade() -> Arc<Picture> {
    Arc::new(Picture::from_fn([1, 1], |_, _| [0, 0, 0, u8::MAX]))
}
