//! Points, rays and normals on the measured [`Screen`], and the solver's priors for its shape.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3, Vec3Swizzles};

use super::least_squares::NormalEquations;
use crate::room::{SCREEN_KNOTS, Screen};

/// The spline reaches so far above and below the wall, as a part of its height.
const MARGIN: f64 = 0.15;
/// How far a built screen usually is from a true cylinder, in radii.
const BULGE: f64 = 0.02;
/// How sharply a built screen usually bends, in radii.
const BEND: f64 = 0.002;

impl Screen {
    pub(crate) fn true_cylinder(height: f64) -> Self {
        Self { height, planned_height: height, bulges: vec![0.0; SCREEN_KNOTS.count()] }
    }

    /// Where a point of the room is in the spline.
    pub(crate) fn chart(&self, point: DVec3) -> DVec2 {
        DVec2::new(
            point.x.atan2(point.z) / TAU,
            (point.y / self.planned_height + MARGIN) / (1.0 + 2.0 * MARGIN),
        )
    }

    fn radius(&self, point: DVec3) -> f64 {
        1.0 + SCREEN_KNOTS.value(&self.bulges, self.chart(point))
    }

    pub(crate) fn point(&self, wall: DVec2) -> DVec3 {
        let (sin, cos) = (wall.x * TAU).sin_cos();
        let on_true = DVec3::new(sin, wall.y * self.height, cos);
        on_true * DVec3::splat(self.radius(on_true)).with_y(1.0)
    }

    /// The u and v of a point of the room. u is from −½ to ½.
    pub(crate) fn wall(&self, point: DVec3) -> DVec2 {
        DVec2::new(point.x.atan2(point.z) / TAU, point.y / self.height)
    }

    /// Where a ray leaves through the screen, or would if that were endlessly high.
    pub(crate) fn hit(&self, from: DVec3, along: DVec3) -> Option<DVec3> {
        let half_b = from.xz().dot(along.xz());
        let a = along.xz().length_squared();
        let on_cylinder = |radius: f64| {
            let reach = ((half_b * half_b + a * (radius * radius - from.xz().length_squared()))
                .sqrt()
                - half_b)
                / a;
            (reach > 0.0).then(|| from + along * reach)
        };
        (0..3).try_fold(on_cylinder(1.0)?, |point, _| on_cylinder(self.radius(point)))
    }

    /// The outward normal, scaled so that its radial part is 1.
    pub(crate) fn normal(&self, point: DVec3) -> DVec3 {
        let outward = point.with_y(0.0).normalize();
        let here = self.radius(point);
        let tangents = [DVec3::Y, DVec3::new(outward.z, 0.0, -outward.x)];
        outward
            - tangents
                .into_iter()
                .map(|tangent| tangent * (self.radius(point + tangent * 1e-5) - here) / 1e-5)
                .sum::<DVec3>()
    }

    /// Keeps the screen near the planned cylinder. `first` is the index of the height among the
    /// unknowns, and the bulges follow it.
    pub(crate) fn add_priors(&self, equations: &mut NormalEquations, first: usize) {
        equations.add_row(
            &[(first, 1.0)],
            self.height - self.planned_height,
            0.2 * self.planned_height,
        );
        (first + 1..)
            .zip(&self.bulges)
            .for_each(|(index, &bulge)| equations.add_row(&[(index, 1.0)], bulge, BULGE));
        for bend in SCREEN_KNOTS.bends() {
            equations.add_row(
                &bend.map(|(index, weight)| (first + 1 + index, weight)),
                bend.iter().map(|&(index, weight)| self.bulges[index] * weight).sum(),
                BEND,
            );
        }
    }
}
