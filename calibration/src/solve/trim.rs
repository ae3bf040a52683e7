//! A projector's warp: its lens's rays, and a smooth trim for whatever the model does not hold.

use std::f64::consts::TAU;

use glam::DVec2;

use super::bundle::Bundle;
use super::lens::Lens;
use super::squares::Squares;
use crate::spline::Knots;

const KNOTS: Knots = Knots::open([20, 12]);
/// In radians of the wall: the noise of a spot, and how large and how bent a trim usually is.
const NOISE: f64 = 1e-4;
const SIZE: f64 = 5e-4;
const BEND: f64 = 8e-5;

/// A spot of a projector's picture, where a camera puts it on the wall, and how far to trust that.
pub(super) struct Spot {
    pub picture: DVec2,
    pub wall: DVec2,
    pub weight: f64,
}

pub(super) struct Trimmed<'a> {
    bundle: &'a Bundle,
    lens: Lens,
    /// From parts of the picture to the lens's units.
    shape: DVec2,
    trim: Vec<DVec2>,
}

/// The shorter way from one point of the wall to another, in radians.
pub(super) fn offset_rad(from: DVec2, to: DVec2, height: f64) -> DVec2 {
    let apart = to - from;
    DVec2::new((apart.x - apart.x.round()) * TAU, apart.y * height)
}

impl<'a> Trimmed<'a> {
    pub(super) fn new(bundle: &'a Bundle, lens: Lens, shape: DVec2, spots: &[Spot]) -> Self {
        let mut trimmed = Self { bundle, lens, shape, trim: vec![DVec2::ZERO; KNOTS.count()] };
        let errors: Vec<_> = spots
            .iter()
            .filter_map(|spot| {
                Some((
                    spot,
                    offset_rad(trimmed.wall_at(spot.picture)?, spot.wall, bundle.screen.height),
                ))
            })
            .collect();
        // The second round pays little heed to what the first could not explain.
        for doubt in [30.0 * NOISE, 5.0 * NOISE] {
            let mut axes = [(); 2].map(|()| Squares::new(KNOTS.count()));
            for &(spot, error) in &errors {
                let left = (error - KNOTS.value(&trimmed.trim, spot.picture)).length() / doubt;
                let taps = KNOTS.taps(spot.picture);
                let sigma = NOISE * ((1.0 + left * left) / spot.weight).sqrt();
                (0..2).for_each(|axis| axes[axis].expect(&taps, -error[axis], sigma));
            }
            let [across, down] = axes.map(|mut squares| {
                (0..KNOTS.count()).for_each(|index| squares.expect(&[(index, 1.0)], 0.0, SIZE));
                KNOTS.bends().for_each(|bend| squares.expect(&bend, 0.0, BEND));
                squares.solution()
            });
            trimmed.trim = across.into_iter().zip(down).map(DVec2::from).collect();
        }
        trimmed
    }

    pub(super) fn wall_at(&self, picture: DVec2) -> Option<DVec2> {
        let screen = &self.bundle.screen;
        let point = self.bundle.point_seen(&self.lens, (picture - 0.5) * self.shape)?;
        Some(screen.wall(point) + KNOTS.value(&self.trim, picture) / DVec2::new(TAU, screen.height))
    }
}
