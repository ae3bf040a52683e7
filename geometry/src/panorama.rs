//! The mapping between the wall and the sphere.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;

use glam::DQuat;

use crate::sphere::{LocalFrame, angle_between};
use crate::{EARTH_RADIUS_M, LatLon, Projection, Root, Sector, WallPoint};

/// Where the visitors stand, and how high they float.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct View {
    /// The point under the visitors' feet.
    pub centre: LatLon,
    /// The distance from the centre to what lies on the bottom edge.
    pub near_m: f64,
    /// The bearing in the middle of the wall, clockwise from north.
    pub heading_deg: f64,
}

/// A view that cannot be shown.
#[derive(Debug, PartialEq, thiserror::Error)]
pub enum ViewError {
    /// The latitude is beyond a pole.
    #[error("latitude {0} is outside -90 to 90; are latitude and longitude swapped?")]
    Latitude(f64),
    /// The longitude is more than a turn from Greenwich.
    #[error("longitude {0} is outside -360 to 360")]
    Longitude(f64),
    /// The bottom edge would show no ground.
    #[error(
        "near is {0} m, but the {1} projection shows {least} m to {most} m",
        least = View::MIN_NEAR_M,
        most = View::max_near_m(*.1)
    )]
    Near(f64, Projection),
    /// The heading is infinite or not a number.
    #[error("the heading must be a number of degrees, not {0}")]
    Heading(f64),
}

impl View {
    /// The least `near`: about one texel of the finest level.
    pub const MIN_NEAR_M: f64 = 0.01;

    /// The latitudes that a view may be given with.
    pub const LATITUDES_DEG: RangeInclusive<f64> = -90.0..=90.0;

    /// The longitudes that a view may be given with.
    pub const LONGITUDES_DEG: RangeInclusive<f64> = -360.0..=360.0;

    /// The greatest `near`: the last whole kilometre before the antipode or the horizon.
    pub fn max_near_m(projection: Projection) -> f64 {
        (projection.reach_rad() * EARTH_RADIUS_M / 1000.0).floor() * 1000.0
    }

    /// The view after a move along the great circle that leaves at an angle to the heading. The
    /// wall is carried along without turning, so the picture does not spin, even over a pole.
    pub fn travelled(self, from_heading_rad: f64, distance_rad: f64) -> Self {
        let bearing_rad = self.heading_deg.to_radians() + from_heading_rad;
        let from = LocalFrame::at(self.centre);
        let centre = self.centre.destination(bearing_rad, distance_rad);
        let ahead = (from.north * bearing_rad.cos() + from.east * bearing_rad.sin())
            * distance_rad.cos()
            - from.up * distance_rad.sin();
        let heading_deg = (LocalFrame::at(centre).bearing_rad(ahead) - from_heading_rad)
            .to_degrees()
            .rem_euclid(360.0);
        Self { centre, heading_deg, ..self }
    }

    /// The angle from the heading to a place, clockwise.
    pub fn angle_to_rad(self, place: LatLon) -> f64 {
        self.centre.bearing_rad(place) - self.heading_deg.to_radians()
    }

    /// The view after travelling all the way to a place.
    pub fn travelled_to(self, place: LatLon) -> Self {
        let arrived = self.travelled(self.angle_to_rad(place), self.centre.distance_rad(place));
        // On a pole, where north is depends on the longitude that the place is given with.
        let there = LocalFrame::at(arrived.centre);
        let heading_rad = arrived.heading_deg.to_radians();
        let heading_rad = LocalFrame::at(place)
            .bearing_rad(there.north * heading_rad.cos() + there.east * heading_rad.sin());
        Self { centre: place, heading_deg: heading_rad.to_degrees().rem_euclid(360.0), ..self }
    }

    /// Checks numbers that came from outside, and brings the angles into their usual ranges.
    pub fn checked(self, projection: Projection) -> Result<Self, ViewError> {
        let LatLon { lat_deg, lon_deg } = self.centre;
        if !Self::LATITUDES_DEG.contains(&lat_deg) {
            return Err(ViewError::Latitude(lat_deg));
        }
        if !Self::LONGITUDES_DEG.contains(&lon_deg) {
            return Err(ViewError::Longitude(lon_deg));
        }
        if !(Self::MIN_NEAR_M..=Self::max_near_m(projection)).contains(&self.near_m) {
            return Err(ViewError::Near(self.near_m, projection));
        }
        if !self.heading_deg.is_finite() {
            return Err(ViewError::Heading(self.heading_deg));
        }
        let turns = if lon_deg.abs() > 180.0 { lon_deg.signum() } else { 0.0 };
        Ok(Self {
            centre: LatLon::new(lat_deg, lon_deg - 360.0 * turns),
            near_m: self.near_m,
            heading_deg: self.heading_deg.rem_euclid(360.0),
        })
    }
}

/// One stripe of the endless logarithmic picture: ln ρ(v) = ln ρ(near) + (1 − v)·span.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Panorama {
    /// Where the stripe is seen from.
    pub view: View,
    /// What ρ means.
    pub projection: Projection,
    /// The height of the stripe, in ln ρ.
    pub span: f64,
    /// How far the stripe is opened: from 0, where the wall is the stripe, to 360, where it is an
    /// ordinary map. See [`Root`].
    #[serde(default)]
    pub opening_deg: f64,
}

impl Panorama {
    /// How the stripe is bent, if it is.
    pub fn root(&self) -> Option<Root> {
        Root::new(self.opening_deg, self.span)
    }

    /// The point of the stripe that a point of the wall shows, or `None` in the gap of the cut.
    pub fn stripe_from_wall(&self, point: WallPoint) -> Option<WallPoint> {
        let Some(root) = self.root() else { return Some(point) };
        let within = if (0.0..=1.0).contains(&point.u) {
            point
        } else {
            WallPoint::new(point.u.rem_euclid(1.0), point.v)
        };
        Some(root.stripe_from_wall(within)).filter(|point| (point.u - 0.5).abs() <= 0.5 + 1e-12)
    }

    /// The point of the wall that shows a point of the stripe, or `None` beyond the wall's left and
    /// right edges.
    pub fn wall_from_stripe(&self, point: WallPoint) -> Option<WallPoint> {
        let Some(root) = self.root() else { return Some(point) };
        Some(root.wall_from_stripe(WallPoint::new(point.u.rem_euclid(1.0), point.v)))
            .filter(|point| (0.0..=1.0).contains(&point.u))
    }

    /// The least and the greatest distance from the centre that the wall may show.
    pub fn distances_rad(&self) -> [f64; 2] {
        let rows = self.root().map_or([1.0, 0.0], |root| {
            let boxes = root.stripe_boxes(&Sector::whole_wall([1, 1]));
            boxes.iter().fold([f64::MIN, f64::MAX], |[low, high], Sector { min, max, .. }| {
                [max.v.max(low), min.v.min(high)]
            })
        });
        rows.map(|v| self.distance_rad_at(v).unwrap_or(self.projection.reach_rad()))
    }

    /// ln ρ in a row of the stripe.
    pub fn ln_radius_at(&self, v: f64) -> f64 {
        self.projection.ln_radius(self.view.near_m / EARTH_RADIUS_M) + (1.0 - v) * self.span
    }

    /// The distance from the centre in a row of the stripe, or `None` in the sky.
    pub fn distance_rad_at(&self, v: f64) -> Option<f64> {
        self.projection.distance_rad(self.ln_radius_at(v))
    }

    /// The bearing in a column of the stripe.
    pub(crate) fn bearing_rad_at(&self, u: f64) -> f64 {
        self.view.heading_deg.to_radians() + (u - 0.5) * TAU
    }

    /// The ground shown at a point of the wall, or `None` in the sky.
    pub fn sphere_from_wall(&self, point: WallPoint) -> Option<LatLon> {
        let point = self.stripe_from_wall(point)?;
        let distance_rad = self.distance_rad_at(point.v)?;
        Some(self.view.centre.destination(self.bearing_rad_at(point.u), distance_rad))
    }

    /// Where a place appears. v lies outside 0..1 above and below the stripe. `None` for the
    /// centre itself, behind the horizon, and beside an opened map.
    pub fn wall_from_sphere(&self, place: LatLon) -> Option<WallPoint> {
        let distance_rad = self.view.centre.distance_rad(place);
        if distance_rad == 0.0 || distance_rad > self.projection.reach_rad() {
            return None;
        }
        let turns = (self.view.centre.bearing_rad(place) - self.bearing_rad_at(0.0)) / TAU;
        let rise = self.projection.ln_radius(distance_rad) - self.ln_radius_at(1.0);
        self.wall_from_stripe(WallPoint::new(turns.rem_euclid(1.0), 1.0 - rise / self.span))
    }

    /// The view that shows `place` at `point`, or `None` if the point is in the sky.
    ///
    /// The centre slides along the great circle through the place, and the heading turns. Keeping
    /// the heading instead has no solution near the poles, and makes a sideways drag an orbit. What
    /// looks more like a map than like a stripe is pulled along as a map is.
    pub fn view_with_place_at(&self, place: LatLon, point: WallPoint) -> Option<View> {
        if self.opening_deg > 180.0 {
            let from = self.sphere_from_wall(point)?.unit_vector();
            let to = place.unit_vector();
            let here = LocalFrame::at(self.view.centre);
            let turn = DQuat::from_axis_angle(
                from.cross(to - from).normalize_or(here.up),
                angle_between(from, to),
            );
            let (sin, cos) = self.view.heading_deg.to_radians().sin_cos();
            let centre = LatLon::towards(turn * here.up);
            let heading_deg = LocalFrame::at(centre)
                .bearing_rad(turn * (here.north * cos + here.east * sin))
                .to_degrees()
                .rem_euclid(360.0);
            return Some(View { centre, heading_deg, ..self.view });
        }
        let point = self.stripe_from_wall(point)?;
        let distance_rad = self.distance_rad_at(point.v)?;
        let centre = place.destination(place.bearing_rad(self.view.centre), distance_rad);
        let heading_rad = centre.bearing_rad(place) - (point.u - 0.5) * TAU;
        let heading_deg = heading_rad.to_degrees().rem_euclid(360.0);
        Some(View { centre, near_m: self.view.near_m, heading_deg })
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use super::*;

    /// Any view, with the poles, the date line and the antipode well represented.
    pub(crate) fn random_panorama(rng: &mut fastrand::Rng, span: f64) -> Panorama {
        let projection = rng.choice(Projection::ALL).unwrap();
        let lat_deg = match rng.u8(..4) {
            0 => rng.choice([-90.0, -85.06, 84.0, 85.05, 89.0, 90.0]).unwrap(),
            _ => rng.f64() * 180.0 - 90.0,
        };
        let lon_deg = if rng.u8(..4) == 0 { 180.0 } else { rng.f64() * 360.0 - 180.0 };
        let max_m = View::max_near_m(projection);
        let from_either_end_m = max_m * (-14.0 * rng.f64()).exp();
        let near_m = if rng.u8(..4) == 0 { max_m - from_either_end_m } else { from_either_end_m };
        let centre = LatLon::new(lat_deg, lon_deg);
        Panorama {
            view: View { centre, near_m, heading_deg: rng.f64() * 360.0 },
            projection,
            span,
            opening_deg: rng.choice([0.0, 0.0, 0.0, 0.01, 10.0, 72.0, 200.0, 360.0]).unwrap(),
        }
    }

    fn assert_close(found: WallPoint, expected: WallPoint, panorama: &Panorama) {
        let du = (found.u - expected.u + 0.5).rem_euclid(1.0) - 0.5;
        assert!(du.hypot(found.v - expected.v) < 1e-7, "{found:?} {expected:?} {panorama:?}");
    }

    #[test]
    fn north_is_in_the_middle_and_east_to_its_right() {
        let view = View { centre: LatLon::new(0.0, 0.0), near_m: 1000.0, heading_deg: 0.0 };
        let panorama = Panorama {
            view,
            projection: Projection::Equidistant,
            span: 2f64.ln(),
            opening_deg: 0.0,
        };
        let km_deg = (1000.0 / EARTH_RADIUS_M).to_degrees();
        let at = |lat, lon| panorama.wall_from_sphere(LatLon::new(lat, lon)).unwrap();
        assert_close(at(km_deg, 0.0), WallPoint::new(0.5, 1.0), &panorama);
        assert_close(at(0.0, 2.0 * km_deg), WallPoint::new(0.75, 0.0), &panorama);
    }

    #[test]
    fn the_mapping_goes_both_ways() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let panorama = random_panorama(&mut rng, 0.7);
            let point = WallPoint::new(rng.f64(), rng.f64());
            if let Some(place) = panorama.sphere_from_wall(point) {
                assert_close(panorama.wall_from_sphere(place).unwrap(), point, &panorama);
            }
        }
    }

    #[test]
    fn a_dragged_place_stays_under_the_cursor() {
        let mut rng = fastrand::Rng::with_seed(2);
        for _ in 0..5000 {
            let before = random_panorama(&mut rng, 2.0);
            let [from, to] = [(); 2].map(|()| WallPoint::new(rng.f64(), rng.f64()));
            let Some(place) = before.sphere_from_wall(from) else { continue };
            let Some(view) = before.view_with_place_at(place, to) else { continue };
            let after = Panorama { view, ..before };
            assert_close(after.wall_from_sphere(place).unwrap(), to, &after);
        }
    }

    #[test]
    fn the_orthographic_projection_has_a_horizon() {
        let view = View { centre: LatLon::new(0.0, 0.0), near_m: 6e6, heading_deg: 0.0 };
        let panorama =
            Panorama { view, projection: Projection::Orthographic, span: 0.7, opening_deg: 0.0 };
        assert!(panorama.sphere_from_wall(WallPoint::new(0.5, 0.9)).is_some());
        assert_eq!(panorama.sphere_from_wall(WallPoint::new(0.5, 0.1)), None);
        assert_eq!(panorama.wall_from_sphere(LatLon::new(0.0, 91.0)), None);
    }

    #[test]
    fn a_view_from_outside_is_checked_and_normalised() {
        let view = View { centre: LatLon::new(10.0, 350.0), near_m: 15e6, heading_deg: -90.0 };
        let expected = View { centre: LatLon::new(10.0, -10.0), heading_deg: 270.0, ..view };
        assert_eq!(view.checked(Projection::Stereographic), Ok(expected));
        let error = view.checked(Projection::Orthographic).unwrap_err().to_string();
        assert!(error.contains("0.01 m to 10018000 m"), "{error}");
        assert!(View { near_m: f64::NAN, ..view }.checked(Projection::Equidistant).is_err());
    }
}
