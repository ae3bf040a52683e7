//! Points and regions of the wall.

use std::f64::consts::TAU;

use glam::DVec2;

/// A point of the wall, seen from inside. Both run from 0 to 1, from the top left; u wraps.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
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

    /// The shorter way to another point, to the right and down, in radians of a wall of this span.
    pub fn offset_to(self, other: Self, span: f64) -> DVec2 {
        let across = other.u - self.u;
        DVec2::new((across - across.round()) * TAU, (other.v - self.v) * span)
    }

    /// The point at an offset in radians, as [`Self::offset_to`] gives it.
    pub fn moved_by(self, offset: DVec2, span: f64) -> Self {
        Self::new((self.u + offset.x / TAU).rem_euclid(1.0), self.v + offset.y / span)
    }
}

/// How much of the wall one pixel of an output covers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PixelSize {
    /// The pixel's width, in u.
    pub du: f64,
    /// The pixel's height, in v.
    pub dv: f64,
}

/// The rectangle of wall that one output shows, and how finely.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sector {
    /// The top left corner. Its u may lie outside 0..1.
    pub min: WallPoint,
    /// The bottom right corner. Its u is unwrapped: never less than that of `min`.
    pub max: WallPoint,
    /// The output's mean resolution.
    pub pixel: PixelSize,
    /// The least width and the least height that any of the output's pixels is taken to have.
    pub min_pixel: PixelSize,
}

impl Sector {
    /// The whole wall, as a picture of so many pixels.
    pub fn whole_wall([width, height]: [u32; 2]) -> Self {
        let pixel = PixelSize { du: 1.0 / f64::from(width), dv: 1.0 / f64::from(height) };
        Self {
            min: WallPoint::new(0.0, 0.0),
            max: WallPoint::new(1.0, 1.0),
            pixel,
            min_pixel: pixel,
        }
    }

    /// Whether any column from one u to a greater one, on any turn, is one of the sector's.
    pub fn shares_columns_with(&self, [left, right]: [f64; 2]) -> bool {
        // Whole turns are taken off by a cast, which unlike `floor` needs no call on any processor.
        let ahead = right - self.min.u;
        let ahead = ahead - f64::from(ahead as i32) + f64::from(ahead < 0.0);
        ahead <= right - left + self.max.u - self.min.u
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_are_shared_on_any_turn() {
        let (min, max) = (WallPoint::new(-0.1, 0.0), WallPoint::new(0.2, 1.0));
        let sector = Sector { min, max, ..Sector::whole_wall([1, 1]) };
        for turn in [-2.0, -1.0, 0.0, 1.0] {
            let shares = |columns: [f64; 2]| sector.shares_columns_with(columns.map(|u| u + turn));
            assert!([[0.85, 0.95], [0.15, 0.3], [0.0, 0.1], [0.5, 1.5]].into_iter().all(shares));
            assert!(![[0.25, 0.85], [0.5, 0.6]].into_iter().any(shares));
        }
    }
}
