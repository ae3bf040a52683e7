//! The few pictures that are drawn by formula. Each has a dark rim, to show on ice and on sand.

use std::sync::Arc;

use glam::{UVec2, Vec2, Vec3};
use perigon_frame::Picture;

use super::bitmap::{Bitmap, Mask, WHITE};

/// A shape in a square from −1 to 1, given by the signed distance to its edge.
pub fn mask(side_px: f64, distance: impl Fn(Vec2) -> f32) -> Mask {
    let side = (side_px as u32).clamp(4, 1024);
    let half = side as f32 / 2.0;
    Mask::of_shape(UVec2::splat(side), |at| distance(at / half) * half)
}

/// A shape in a colour, with its dark rim.
pub(crate) fn draw(side_px: f64, colour: Vec3, distance: impl Fn(Vec2) -> f32) -> Bitmap {
    let mask = mask(side_px, distance);
    let mut bitmap = Bitmap::new(mask.size);
    bitmap.paint_centred(&mask, colour, 1.0);
    bitmap.with_halo((side_px as f32 / 32.0).min(4.0))
}

/// A ring. Its middle is left free, for the laser's own dot and for the cameras that look for it.
pub fn ring(side_px: f64, colour: Vec3, thickness: f32) -> Arc<Picture> {
    draw(side_px, colour, |at| (at.length() - 0.8 + thickness).abs() - thickness).finish()
}

/// A filled circle.
pub fn disc(side_px: f64, colour: Vec3) -> Arc<Picture> {
    draw(side_px, colour, |at| at.length() - 0.6).finish()
}

/// A laser pointer at the bottom left, whose dotted beam leads to the top right corner.
pub fn pointer(side_px: f64) -> Arc<Picture> {
    let shape = |at: Vec2| {
        let along = (at.x - at.y) / 2f32.sqrt();
        let across = (at.x + at.y) / 2f32.sqrt();
        let capsule = |from: f32, to: f32, radius: f32| {
            (along - along.clamp(from, to)).hypot(across) - radius
        };
        let body = capsule(-1.05, -0.45, 0.13).min(capsule(-0.45, -0.29, 0.06));
        let button = (along + 0.58).hypot(across) - 0.065;
        let beam = (along - (along / 0.17).round().clamp(0.0, 6.0) * 0.17).hypot(across) - 0.028;
        body.max(-button).min(beam)
    };
    draw(side_px, WHITE, shape).finish()
}

/// One black pixel, to darken what lies behind it.
pub fn shade() -> Arc<Picture> {
    Arc::new(Picture::from_fn([1, 1], |_, _| [0, 0, 0, u8::MAX]))
}

/// The signed distance to an equilateral triangle that points up.
pub fn triangle(at: Vec2, inner_radius: f32) -> f32 {
    (at.x.abs() * 0.866 - at.y * 0.5).max(at.y) - inner_radius
}

/// The signed distance to a box with round corners.
pub fn rounded_box(at: Vec2, half: Vec2, radius: f32) -> f32 {
    let outside = at.abs() - half + radius;
    outside.max(Vec2::ZERO).length() + outside.max_element().min(0.0) - radius
}
