//! The complex roots, which lead from the ordinary map to the panorama.
//!
//! A point of the stripe is the complex number L = ln(ρ / ρ_near) + iθ. With an opening of k turns
//! it is drawn at c + s·(e^(kL) − 1)/k, measured up and to the right from the middle of the bottom
//! edge. That is conformal for every k, is the azimuthal map for k = 1, and tends to L as k nears 0.

use std::f64::consts::TAU;

use glam::DVec2;

use crate::{Sector, WallPoint};

/// Around the centre, e^(kL) is held at this. Without the limit, one pixel there would need every
/// level.
pub const MIN_ROOT: f64 = 1e-4;
/// Below this opening, in turns, no pixel of any wall differs from the panorama's.
const MIN_TURNS: f64 = 1e-9;
const MAX_CELLS_A_SIDE: f64 = 24.0;

/// The complex root for one opening between the panorama and the ordinary map.
#[derive(Clone, Copy, Debug)]
pub struct Root {
    /// The opening in turns, above 0: k in c + s·(e^(kL) − 1)/k.
    pub turns: f64,
    /// The factor s. With `rise`, it brings the map's centre to the middle of the wall, with `near`
    /// on its bottom edge.
    pub scale: f64,
    /// The offset c, upwards from the middle of the bottom edge.
    pub rise: f64,
    span: f64,
}

impl Root {
    pub(crate) fn new(opening_deg: f64, span: f64) -> Option<Self> {
        let turns = (opening_deg / 360.0).min(1.0);
        (turns > MIN_TURNS).then(|| Self {
            turns,
            scale: (span / 2.0).powf(turns),
            rise: span * turns,
            span,
        })
    }

    /// By how much a row of the stripe is enlarged.
    pub(crate) fn magnification(&self, stripe_v: f64) -> f64 {
        self.scale * (self.turns * (1.0 - stripe_v) * self.span).exp().max(MIN_ROOT)
    }

    /// Where a point of the stripe is drawn. u wraps in neither space.
    pub(crate) fn wall_from_stripe(&self, point: WallPoint) -> WallPoint {
        let grown = (self.turns * (1.0 - point.v) * self.span).exp_m1();
        let angle = self.turns * (point.u - 0.5) * TAU;
        let power_minus_one = DVec2::new(
            grown * angle.cos() - 2.0 * (angle / 2.0).sin().powi(2),
            (grown + 1.0) * angle.sin(),
        );
        let at = power_minus_one * self.scale / self.turns;
        WallPoint::new(0.5 + at.y / TAU, 1.0 - (self.rise + at.x) / self.span)
    }

    /// The point of the stripe that a point of the wall shows. In the gap where the map is cut
    /// open, u lies outside 0..1.
    pub(crate) fn stripe_from_wall(&self, point: WallPoint) -> WallPoint {
        let w = self.power_minus_one(point);
        let ln_size = ((2.0 * w.x + w.length_squared()).max(-1.0).ln_1p() / 2.0).max(MIN_ROOT.ln());
        WallPoint::new(
            0.5 + w.y.atan2(1.0 + w.x) / self.turns / TAU,
            1.0 - ln_size / self.turns / self.span,
        )
    }

    /// e^(kL) − 1 at a point of the wall.
    fn power_minus_one(&self, point: WallPoint) -> DVec2 {
        DVec2::new((1.0 - point.v) * self.span - self.rise, (point.u - 0.5) * TAU) * self.turns
            / self.scale
    }

    /// Boxes of the stripe that together hold all that a sector shows. They have the sector's pixel.
    pub(crate) fn stripe_boxes(&self, sector: &Sector) -> Vec<Sector> {
        let apex = WallPoint::new(0.5, 1.0 - (self.rise - self.scale / self.turns) / self.span);
        let holding = |[min, max]: [WallPoint; 2]| {
            let nearest = WallPoint::new(apex.u.clamp(min.u, max.u), apex.v.clamp(min.v, max.v));
            let corners = [(min.u, min.v), (min.u, max.v), (max.u, min.v), (max.u, max.v)]
                .map(|(u, v)| self.stripe_from_wall(WallPoint::new(u, v)));
            let [left, right] = if (min.u..=max.u).contains(&apex.u) && max.v >= apex.v {
                [0.0, 1.0]
            } else {
                corners.iter().fold([1.0, 0.0f64], |[left, right], corner| {
                    [corner.u.min(left), corner.u.max(right)]
                })
            };
            let top = corners.iter().fold(f64::INFINITY, |top, corner| corner.v.min(top));
            let (min, max) = (
                WallPoint::new(left.max(0.0), top),
                WallPoint::new(right.min(1.0), self.stripe_from_wall(nearest).v),
            );
            (min.u < max.u).then_some(Sector { min, max, ..*sector })
        };
        self.cells(sector).filter_map(holding).collect()
    }

    /// The sector within 0..1, in pieces that are small enough to stay about square when they are turned.
    fn cells(&self, Sector { min, max, .. }: &Sector) -> impl Iterator<Item = [WallPoint; 2]> {
        let side_rad = ((max.u - min.u) * TAU).min((max.v - min.v) * self.span) / 2.0;
        let steps = move |from: f64, to: f64, rad: f64| {
            let count = ((to - from) * rad / side_rad).ceil().clamp(1.0, MAX_CELLS_A_SIDE);
            (0..count as u32).map(move |index| {
                [0.0, 1.0].map(|end| from + (to - from) * (f64::from(index) + end) / count)
            })
        };
        let turns = (min.u.floor() as i32..max.u.ceil() as i32).map(f64::from);
        let columns = turns
            .flat_map(move |turn| steps((min.u - turn).max(0.0), (max.u - turn).min(1.0), TAU));
        columns.flat_map(move |[left, right]| {
            steps(min.v, max.v, self.span).map(move |[top, bottom]| {
                [WallPoint::new(left, top), WallPoint::new(right, bottom)]
            })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_the_centred_map_at_one_end_and_nears_the_panorama_at_the_other() {
        let map = Root::new(360.0, 0.7).unwrap();
        for (stripe, wall) in [
            ([0.5, 1.0], [0.5, 0.0]),
            ([0.0, 1.0], [0.5, 1.0]),
            ([0.75, 1.0], [0.5 + 0.35 / TAU, 0.5]),
            ([0.2, 99.0], [0.5, 0.5]),
        ] {
            let found = map.wall_from_stripe(WallPoint::new(stripe[0], stripe[1]));
            assert!((found.u - wall[0]).hypot(found.v - wall[1]) < 1e-12, "{found:?}");
        }
        for opening_deg in [1.0, 1e-2, 1e-4, 1e-6] {
            let root = Root::new(opening_deg, 0.7).unwrap();
            let point = WallPoint::new(0.95, 0.2);
            let there = root.wall_from_stripe(point);
            assert!(there.offset_to(point, 0.7).length() < 0.02 * opening_deg);
            assert!(root.stripe_from_wall(there).offset_to(point, 0.7).length() < 1e-12);
        }
    }
}
