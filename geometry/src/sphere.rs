//! Points on the sphere, and the great circles between them.
//!
//! Everything goes through unit vectors and `atan2`, which stay exact at distances of a
//! millimetre, at the antipode and on the poles, where the usual `acos` formulas do not.

use std::f64::consts::{PI, TAU};

use glam::DVec3;

/// The radius of the Web Mercator sphere.
pub const EARTH_RADIUS_M: f64 = 6_378_137.0;

/// A point on the sphere.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct LatLon {
    /// Degrees north of the equator.
    pub lat_deg: f64,
    /// Degrees east of Greenwich.
    pub lon_deg: f64,
}

impl LatLon {
    /// The point at a latitude and a longitude, in degrees.
    pub const fn new(lat_deg: f64, lon_deg: f64) -> Self {
        Self { lat_deg, lon_deg }
    }

    /// The point on the opposite side of the sphere.
    pub fn antipode(self) -> Self {
        Self::new(-self.lat_deg, (self.lon_deg + 360.0).rem_euclid(360.0) - 180.0)
    }

    /// The angle between two points, seen from the middle of the sphere.
    pub fn distance_rad(self, other: Self) -> f64 {
        angle_between(self.unit_vector(), other.unit_vector())
    }

    /// The direction in which the great circle to `other` leaves, clockwise from north.
    pub fn bearing_rad(self, other: Self) -> f64 {
        LocalFrame::at(self).bearing_rad(other.unit_vector())
    }

    /// Where one arrives along the great circle that leaves at a bearing.
    pub fn destination(self, bearing_rad: f64, distance_rad: f64) -> Self {
        let LocalFrame { up, north, east } = LocalFrame::at(self);
        let ahead = north * bearing_rad.cos() + east * bearing_rad.sin();
        Self::towards(up * distance_rad.cos() + ahead * distance_rad.sin())
    }

    /// The point that a vector from the middle of the sphere points at.
    pub fn towards(to: DVec3) -> Self {
        Self::new(to.z.atan2(to.x.hypot(to.y)).to_degrees(), to.y.atan2(to.x).to_degrees())
    }

    /// The unit vector from the middle of the sphere to the point: x to 0° 0°, y to 90° east, z to
    /// the North Pole.
    pub fn unit_vector(self) -> DVec3 {
        LocalFrame::at(self).up
    }
}

/// An angle, wrapped to the range from −π to π.
pub(crate) fn wrap_rad(angle_rad: f64) -> f64 {
    angle_rad - TAU * (angle_rad / TAU).round()
}

/// The angle between unit vectors, found from the chord to the one or to its opposite, whichever is
/// shorter.
pub(crate) fn angle_between(a: DVec3, b: DVec3) -> f64 {
    let arc_rad = |chord: DVec3| 2.0 * (chord.length() / 2.0).asin();
    if a.dot(b) >= 0.0 { arc_rad(a - b) } else { PI - arc_rad(a + b) }
}

/// Up, north and east at a point. On a pole, north continues the point's own meridian.
#[derive(Clone, Copy)]
pub(crate) struct LocalFrame {
    pub up: DVec3,
    pub north: DVec3,
    pub east: DVec3,
}

impl LocalFrame {
    pub(crate) fn at(place: LatLon) -> Self {
        let (sin_lat, cos_lat) = place.lat_deg.to_radians().sin_cos();
        let (sin_lon, cos_lon) = place.lon_deg.to_radians().sin_cos();
        Self {
            up: DVec3::new(cos_lat * cos_lon, cos_lat * sin_lon, sin_lat),
            north: DVec3::new(-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat),
            east: DVec3::new(-sin_lon, cos_lon, 0.0),
        }
    }

    pub(crate) fn bearing_rad(&self, to: DVec3) -> f64 {
        to.dot(self.east).atan2(to.dot(self.north))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_quarter_turn_east_along_the_equator() {
        let to = LatLon::new(0.0, 170.0).destination(90f64.to_radians(), 90f64.to_radians());
        assert!(to.lat_deg.abs() < 1e-12 && (to.lon_deg + 100.0).abs() < 1e-12, "{to:?}");
    }

    #[test]
    fn distance_and_bearing_undo_destination_from_a_millimetre_to_the_antipode() {
        for lat_deg in [-90.0, -33.0, 0.0, 84.0, 90.0] {
            for distance_m in [0.001, 20.0, 1e6, 20_037_000.0] {
                let from = LatLon::new(lat_deg, 179.99);
                let to = from.destination(2.0, distance_m / EARTH_RADIUS_M);
                assert!((from.distance_rad(to) * EARTH_RADIUS_M - distance_m).abs() < 1e-7);
                assert!((from.bearing_rad(to) - 2.0).abs() < 1e-4, "{lat_deg} {distance_m}");
            }
        }
    }

    #[test]
    fn the_antipode_of_madrid_is_in_new_zealand() {
        assert_eq!(LatLon::new(40.5, -3.5).antipode(), LatLon::new(-40.5, 176.5));
    }
}
