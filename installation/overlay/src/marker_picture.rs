//! The pictures of markers.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use glam::{Vec2, Vec3};
use perigon_frame::Picture;

use crate::raster::shapes::{draw, mask};
use crate::raster::{TextFormat, Typesetter, WHITE};

const BACKGROUND: Vec3 = Vec3::new(0.006, 0.008, 0.014);

/// What the markers of one kind of hotspot show. Icons should differ in shape as well as in colour.
#[derive(Clone, Copy, Debug)]
pub struct MarkerIcon {
    /// The name of the kind, which tells icons apart.
    pub kind: &'static str,
    /// The colour of the ring and the shape, in linear light.
    pub colour: Vec3,
    /// The signed distance to the shape's edge, in a square from −1 to 1 with y down.
    pub shape: fn(Vec2) -> f32,
}

impl PartialEq for MarkerIcon {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind
    }
}

impl Eq for MarkerIcon {}

impl Hash for MarkerIcon {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.kind.hash(state);
    }
}

/// What a marker shows.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Badge {
    Icon(MarkerIcon),
    /// How many hotspots the marker stands for.
    Count(String),
}

/// A disc with a ring and a badge. The disc is dark, so that the cameras see a laser's dot on it.
pub(crate) fn marker_picture(
    typesetter: &mut Typesetter,
    badge: &Badge,
    side_px: f64,
) -> Arc<Picture> {
    let (colour, shape) = match badge {
        Badge::Icon(icon) => (icon.colour, mask(side_px, icon.shape)),
        Badge::Count(count) => {
            let font_px = side_px * if count.len() > 2 { 0.33 } else { 0.45 };
            (WHITE, typesetter.text_mask(count, TextFormat::plain(font_px, 4.0 * side_px)))
        }
    };
    let mut bitmap = draw(side_px, colour, |at| at.length() - 0.88);
    bitmap.paint_centred(&mask(side_px, |at| at.length() - 0.79), BACKGROUND, 1.0);
    bitmap.paint_centred(&shape, colour, 1.0);
    bitmap.finish()
}
