//! A flat world, as a small patch of the sphere.
//!
//! The plane's top left corner lies at 0° 0°, and it fills at most one tile of level 10, which is
//! 39 km wide. That is flat to one part in 100,000, so flight, labels and tiles need nothing of
//! their own for it.

use std::f64::consts::TAU;

use glam::DVec2;

use crate::{Bounds, EARTH_RADIUS_M, LatLon, MAX_LEVEL, TILE_PX, WorldPoint};

const WHOLE_LEVEL: u8 = 10;

/// A rectangle with units of its own: a picture's pixels. x runs to the right and y down.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Plane {
    /// Width and height, at most [`Self::MAX_SIDE`].
    pub size: [u32; 2],
}

impl Plane {
    /// The greatest width or height of a plane, in its units.
    pub const MAX_SIDE: u32 = TILE_PX << (MAX_LEVEL - WHOLE_LEVEL);

    /// The level at which a texel is one unit.
    pub fn finest_level(self) -> u8 {
        WHOLE_LEVEL
            + self.size[0]
                .max(self.size[1])
                .div_ceil(TILE_PX)
                .clamp(1, Self::MAX_SIDE / TILE_PX)
                .next_power_of_two()
                .ilog2() as u8
    }

    /// The length on the ground of one of the plane's units.
    pub fn unit_m(self) -> f64 {
        TAU * EARTH_RADIUS_M / self.units_per_turn()
    }

    fn units_per_turn(self) -> f64 {
        f64::from(TILE_PX) * f64::from(1u32 << self.finest_level())
    }

    /// Width and height.
    pub fn extent(self) -> DVec2 {
        self.size.map(f64::from).into()
    }

    /// Where on the sphere a point of the plane lies.
    pub fn place(self, point: DVec2) -> LatLon {
        let world = 0.5 + point / self.units_per_turn();
        WorldPoint { x: world.x, y: world.y }.into()
    }

    /// The point of the plane that lies at a place on the sphere.
    pub fn point(self, place: LatLon) -> DVec2 {
        let world = WorldPoint::from(place);
        (DVec2::new(world.x, world.y) - 0.5) * self.units_per_turn()
    }

    /// The plane's edges on the sphere.
    pub fn bounds(self) -> Bounds {
        let corner = self.place(self.extent());
        Bounds { west: 0.0, south: corner.lat_deg, east: corner.lon_deg, north: 0.0 }
    }
}
