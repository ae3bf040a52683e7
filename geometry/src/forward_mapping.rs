//! From the sphere to the wall, for many places in one view.

use std::f64::consts::TAU;

use glam::DVec3;

use crate::sphere::{LocalFrame, angle_between};
use crate::{EARTH_RADIUS_M, MIN_ROOT, Panorama, Projection, Root, WallPoint};

/// The mapping of a [`Panorama`] from the sphere to the wall, with its trigonometry precomputed.
/// Places are given as unit vectors.
#[derive(Clone, Copy, Debug)]
pub struct ForwardMapping {
    up: DVec3,
    ahead: DVec3,
    right: DVec3,
    projection: Projection,
    bottom_ln_radius: f64,
    span: f64,
    root: Option<Root>,
}

impl From<&Panorama> for ForwardMapping {
    fn from(panorama: &Panorama) -> Self {
        let LocalFrame { up, north, east } = LocalFrame::at(panorama.view.centre);
        let (sin, cos) = panorama.view.heading_deg.to_radians().sin_cos();
        Self {
            up,
            ahead: north * cos + east * sin,
            right: east * cos - north * sin,
            projection: panorama.projection,
            bottom_ln_radius: panorama.ln_radius_at(1.0),
            span: panorama.span,
            root: panorama.root(),
        }
    }
}

impl ForwardMapping {
    /// How far from the centre a place is.
    pub fn distance_rad(&self, place: DVec3) -> f64 {
        angle_between(place, self.up)
    }

    /// How much ground one radian of the wall covers at a distance.
    pub fn ground_rad(&self, distance_rad: f64) -> f64 {
        let Some(root) = self.root else {
            return self.projection.ground_per_ln_radius(distance_rad);
        };
        // The centre is held a little way off.
        let distance_rad = distance_rad.max(
            self.projection
                .distance_rad(self.bottom_ln_radius + MIN_ROOT.ln() / root.turns)
                .unwrap_or_default(),
        );
        self.projection.ground_per_ln_radius(distance_rad)
            / root.magnification(self.row_of(self.projection.ln_radius(distance_rad)))
    }

    fn row_of(&self, ln_radius: f64) -> f64 {
        1.0 - (ln_radius - self.bottom_ln_radius) / self.span
    }

    /// Where a place appears. The centre lies far below the middle of the wall, and what is behind
    /// the horizon, or beside an opened map, lies infinitely far above the wall.
    pub fn wall_from(&self, place: DVec3) -> WallPoint {
        let min_rad = crate::View::MIN_NEAR_M / EARTH_RADIUS_M / 2.0;
        let ahead = place.dot(self.ahead);
        let right = place.dot(self.right);
        let distance_rad = self.distance_rad(place);
        let turns = if distance_rad < min_rad { 0.0 } else { right.atan2(ahead) / TAU };
        let ln_radius = if distance_rad > self.projection.reach_rad() {
            f64::INFINITY
        } else {
            self.projection.ln_radius(distance_rad.max(min_rad))
        };
        let in_stripe = WallPoint::new(0.5 + turns, self.row_of(ln_radius));
        match self
            .root
            .filter(|_| ln_radius.is_finite())
            .map(|root| root.wall_from_stripe(in_stripe))
        {
            Some(at) if !(0.0..=1.0).contains(&at.u) => {
                WallPoint::new(at.u.clamp(0.0, 1.0), f64::NEG_INFINITY)
            }
            at => at.unwrap_or(in_stripe),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::panorama::tests::random_panorama;

    #[test]
    fn the_forward_mapping_undoes_the_panorama() {
        let mut rng = fastrand::Rng::with_seed(3);
        for _ in 0..2000 {
            let panorama = random_panorama(&mut rng, 0.7);
            let point = WallPoint::new(rng.f64(), rng.f64());
            if let Some(place) = panorama.sphere_from_wall(point) {
                let found = ForwardMapping::from(&panorama).wall_from(place.unit_vector());
                assert!(found.offset_to(point, 0.7).length() < 1e-6, "{panorama:?}");
            }
        }
    }
}
