//! Points and regions of the wall.

use std::f64::consts::TAU;

/// A point of the wall, seen from inside. Both run from 0 to 1, from the top left; u wraps.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct WallPoint {
    /// The part of a turn, to the right.
    pub u: f64,
    /// The part of the height, downwards.
    pub v: f64,
}

impl WallPoint {
    /// The point at (u, v).
    pub const fn new(u: f64, v: f64) -> Self {
        Self { u, v }
    }
}

/// How much of the wall one pixel of an output covers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PixelSize {
    /// Its width, in u.
    pub du: f64,
    /// Its height, in v.
    pub dv: f64,
}

/// The rectangle of wall that one output shows, and how finely.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sector {
    /// The top left corner. Its u may lie outside 0..1.
    pub min: WallPoint,
    /// The bottom right corner. Its u is unwrapped: never less than that of `min`.
    pub max: WallPoint,
    /// The output's resolution.
    pub pixel: PixelSize,
}

impl Sector {
    /// The whole wall, as a picture of so many pixels.
    pub fn whole_wall([width, height]: [u32; 2]) -> Self {
        Self {
            min: WallPoint::new(0.0, 0.0),
            max: WallPoint::new(1.0, 1.0),
            pixel: PixelSize { du: 1.0 / f64::from(width), dv: 1.0 / f64::from(height) },
        }
    }

    /// How many pixels wide and high the sector is.
    pub fn pixels(&self) -> [f64; 2] {
        [(self.max.u - self.min.u) / self.pixel.du, (self.max.v - self.min.v) / self.pixel.dv]
    }
}

/// The span at which shapes are true in a picture of the whole wall with square pixels.
pub fn span_of_pixels([width, height]: [u32; 2]) -> f64 {
    TAU * f64::from(height) / f64::from(width)
}
