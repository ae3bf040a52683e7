//! The few pictures that are drawn by formula. Each has a dark rim, to show on ice and on sand.

use std::sync::Arc;

use glam::{UVec2, Vec2, Vec3};
use perigon_config::Offer;
use perigon_frame::Picture;

use super::{TextFormat, Mask, Bitmap, Typesetter, WHITE};

const INK: Vec3 = Vec3::new(0.006, 0.008, 0.014);

/// A shape in a square from −1 to 1, given by the signed distance to its edge.
pub fn mask(side_px: f64, distance: impl Fn(Vec2) -> f32) -> Mask {
    let side = (side_px as u32).clamp(4, 1024);
    let half = side as f32 / 2.0;
    Mask::of_shape(UVec2::splat(side), |at| distance(at / half) * half)
}

fn draw(side_px: f64, colour: Vec3, distance: impl Fn(Vec2) -> f32) -> Bitmap {
    let mask = mask(side_px, distance);
    let mut bitmap = Bitmap::new(mask.size);
    bitmap.paint_centred(&mask, colour, 1.0);
    bitmap.with_halo((side_px as f32 / 32.0).min(4.0))
}

/// Its middle is left free, for the laser's own dot and for the cameras that look for it.
pub fn ring(side_px: f64, colour: Vec3, thickness: f32) -> Arc<Picture> {
    draw(side_px, colour, |at| (at.length() - 0.8 + thickness).abs() - thickness).finish()
}

pub fn disc(side_px: f64, colour: Vec3) -> Arc<Picture> {
    draw(side_px, colour, |at| at.length() - 0.6).finish()
}

/// A laser pointer at the bottom left, whose dotted beam leads to the top right corner.
pub fn pointer(side_px: f64) -> Arc<Picture> {
    let shape = |at: Vec2| {
        let (along, across) = ((at.x - at.y) / 2f32.sqrt(), (at.x + at.y) / 2f32.sqrt());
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

/// Takes light away.
pub fn shade() -> Arc<Picture> {
    Arc::new(Picture::from_fn([1, 1], |_, _| [0, 0, 0, u8::MAX]))
}

/// An even triangle that points up.
pub fn triangle(at: Vec2, inner_radius: f32) -> f32 {
    (at.x.abs() * 0.866 - at.y * 0.5).max(at.y) - inner_radius
}

fn rounded_box(at: Vec2, half: Vec2, radius: f32) -> f32 {
    let outside = at.abs() - half + radius;
    outside.max(Vec2::ZERO).length() + outside.max_element().min(0.0) - radius
}

/// What a marker shows.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Badge {
    Place,
    Panorama,
    Webcam,
    /// How many there are.
    Crowd(String),
}

impl From<&Offer> for Badge {
    fn from(offer: &Offer) -> Self {
        match offer {
            Offer::Place(_) => Self::Place,
            Offer::Panorama(_) => Self::Panorama,
            Offer::Webcam(_) => Self::Webcam,
        }
    }
}

/// A dark disc with a ring and a sign. It is dark so that the cameras see a dot on it, and the
/// signs differ in shape as well as in colour.
pub fn marker(typesetter: &mut Typesetter, badge: &Badge, side_px: f64) -> Arc<Picture> {
    let pin = |at: Vec2| {
        let head = (at - Vec2::new(0.0, -0.14)).length();
        let point = (at.x.abs() * 0.83 + (at.y - 0.5) * 0.55).max(0.04 - at.y);
        (head - 0.35).min(point).max(0.14 - head)
    };
    // A picture on the inside of a cylinder, with a mountain in it.
    let panorama = |at: Vec2| {
        let frame = (at.x.abs() - 0.52).max(at.y.abs() - 0.27 - 0.45 * at.x * at.x);
        let peak =
            |x: f32, top: f32| ((at.x - x).abs() * 0.77 - (at.y - top) * 0.64).max(at.y - 0.17);
        frame.max(-peak(-0.12, -0.16).min(peak(0.2, -0.04)))
    };
    let camera = |at: Vec2| {
        let lens = ((at.y.abs() - (at.x - 0.12) * 0.62) * 0.85).max(at.x - 0.54).max(0.24 - at.x);
        rounded_box(at + Vec2::new(0.16, 0.0), Vec2::new(0.34, 0.29), 0.09).min(lens)
    };
    let (colour, sign) = match badge {
        Badge::Place => (Vec3::new(1.0, 0.62, 0.14), mask(side_px, pin)),
        Badge::Panorama => (Vec3::new(0.16, 0.68, 1.0), mask(side_px, panorama)),
        Badge::Webcam => (Vec3::new(1.0, 0.3, 0.52), mask(side_px, camera)),
        Badge::Crowd(count) => (
            WHITE,
            typesetter.text_mask(
                count,
                TextFormat::plain(side_px * if count.len() > 2 { 0.33 } else { 0.45 }, 4.0 * side_px),
            ),
        ),
    };
    let mut bitmap = draw(side_px, colour, |at| at.length() - 0.88);
    bitmap.paint_centred(&mask(side_px, |at| at.length() - 0.79), INK, 1.0);
    bitmap.paint_centred(&sign, colour, 1.0);
    bitmap.finish()
}
