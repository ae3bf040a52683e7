//! The pieces in which lines are handed to a GPU.

use glam::DVec2;

use crate::{TILE_PX, TileId};

/// How far beyond the world square a cap's plot reaches. That is to within 2 m of the pole.
const CAP_HEIGHT: f64 = 2.0;
const CAP_TEXELS: f64 = 16_384.0;

/// A piece of the world square, or of what lies above and below it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Plot {
    /// A tile's ground.
    Tile(TileId),
    /// Beyond 85.05° north,
    NorthCap,
    /// and south.
    SouthCap,
}

impl Plot {
    /// Its top left and bottom right corners in the world square. Its width is its unit of length.
    pub fn corners(self) -> [DVec2; 2] {
        match self {
            Self::Tile(tile) => [0.0, 1.0].map(|end| {
                (DVec2::new(tile.x().into(), tile.y().into()) + end) / f64::from(tile.level_side())
            }),
            Self::NorthCap => [DVec2::new(0.0, -CAP_HEIGHT), DVec2::X],
            Self::SouthCap => [DVec2::Y, DVec2::new(1.0, 1.0 + CAP_HEIGHT)],
        }
    }

    /// The side of its finest detail, which is up to two and a half pixels on the wall.
    pub fn texel(self) -> f64 {
        match self {
            Self::Tile(tile) => (f64::from(tile.level_side()) * f64::from(TILE_PX)).recip(),
            _ => CAP_TEXELS.recip(),
        }
    }

    /// The plot that it is a quarter of.
    pub fn parent(self) -> Option<Self> {
        if let Self::Tile(tile) = self { tile.parent().map(Self::Tile) } else { None }
    }
}

/// A short, straight piece of a line, with round ends. One of no length is a dot.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stroke {
    /// From its plot's top left corner, in that plot's widths.
    pub ends: [[f32; 2]; 2],
    /// Where the line goes on from an end: the tangent of half its turn there, clockwise. The two
    /// strokes then meet at their bisector, so that no pixel is painted twice.
    pub joints: [Option<f32>; 2],
    /// In pixels of the wall.
    pub width_px: f32,
    /// sRGB, with straight alpha.
    pub colour: [u8; 4],
}
