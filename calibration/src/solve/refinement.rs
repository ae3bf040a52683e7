//! A projector's warp: its lens's rays, and a smooth correction for whatever the model does not
//! hold.

use std::f64::consts::TAU;

use glam::DVec2;

use super::bundle::Bundle;
use super::least_squares::NormalEquations;
use super::lens::Lens;
use crate::spline::Knots;

const KNOTS: Knots = Knots::open([20, 12]);
/// The noise of a spot, in radians of the wall.
const SPOT_SIGMA: f64 = 1e-4;
/// How large the correction usually is, in radians of the wall.
const CORRECTION_SIGMA: f64 = 5e-4;
/// How bent the correction usually is, in radians of the wall.
const BEND_SIGMA: f64 = 8e-5;

/// A spot of a projector's picture, where a camera puts it on the wall, and how far to trust that.
pub(super) struct Spot {
    pub picture: DVec2,
    pub wall: DVec2,
    pub weight: f64,
}

/// A projector's lens, and a spline that corrects where its rays land.
pub(super) struct RefinedWarp<'a> {
    bundle: &'a Bundle,
    lens: Lens,
    /// The factors from parts of the picture to the lens's units.
    shape: DVec2,
    correction: Vec<DVec2>,
}

/// The shorter way from one point of the wall to another, in radians.
pub(super) fn offset_rad(from: DVec2, to: DVec2, height: f64) -> DVec2 {
    let apart = to - from;
    DVec2::new((apart.x - apart.x.round()) * TAU, apart.y * height)
}

impl<'a> RefinedWarp<'a> {
    pub(super) fn new(bundle: &'a Bundle, lens: Lens, shape: DVec2, spots: &[Spot]) -> Self {
        let mut refined =
            Self { bundle, lens, shape, correction: vec![DVec2::ZERO; KNOTS.count()] };
        let errors: Vec<_> = spots
            .iter()
            .filter_map(|spot| {
                Some((
                    spot,
                    offset_rad(refined.wall_at(spot.picture)?, spot.wall, bundle.screen.height),
                ))
            })
            .collect();
        // The second round pays little heed to what the first could not explain.
        for outlier_scale in [30.0 * SPOT_SIGMA, 5.0 * SPOT_SIGMA] {
            let mut axes = [(); 2].map(|()| NormalEquations::new(KNOTS.count()));
            for &(spot, error) in &errors {
                let left = (error - KNOTS.value(&refined.correction, spot.picture)).length()
                    / outlier_scale;
                let taps = KNOTS.taps(spot.picture);
                let sigma = SPOT_SIGMA * ((1.0 + left * left) / spot.weight).sqrt();
                (0..2).for_each(|axis| axes[axis].add_row(&taps, -error[axis], sigma));
            }
            let [across, down] = axes.map(|mut equations| {
                (0..KNOTS.count())
                    .for_each(|index| equations.add_row(&[(index, 1.0)], 0.0, CORRECTION_SIGMA));
                KNOTS.bends().for_each(|bend| equations.add_row(&bend, 0.0, BEND_SIGMA));
                equations.solution()
            });
            refined.correction = across.into_iter().zip(down).map(DVec2::from).collect();
        }
        refined
    }

    pub(super) fn wall_at(&self, picture: DVec2) -> Option<DVec2> {
        let screen = &self.bundle.screen;
        let point = self.bundle.point_seen(&self.lens, (picture - 0.5) * self.shape)?;
        Some(
            screen.wall(point)
                + KNOTS.value(&self.correction, picture) / DVec2::new(TAU, screen.height),
        )
    }
}
