//! The interface through which the layout learns how large names are.

use glam::DVec2;
use perigon_geometry::WallPoint;

use super::occupancy::Footprint;
use crate::Name;

/// The size and offset of a typeset name, in radians of the wall.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shape {
    /// The name's width and height.
    pub size: DVec2,
    /// The offset from the named place to the middle of the text.
    pub offset: DVec2,
}

impl Shape {
    /// The box that the name covers when its place appears at `place`.
    pub(super) fn at(&self, place: WallPoint, span: f64) -> Footprint {
        Footprint { middle: place.moved_by(self.offset, span), size: self.size }
    }
}

/// Typesets names, and tells the layout their sizes.
pub trait Lettering {
    /// The height of a line of text, in radians of the wall.
    fn line_rad(&self) -> f64;

    /// The shape of a name, or `None` if it has yet to be set; it is then asked for again.
    fn shape(&mut self, id: usize, name: &Name) -> Option<Shape>;
}
