//! An operator's corrections, which lie on top of any other calibration.
//!
//! The corrections move what is drawn within the projector's picture: first by four corner pins, as
//! a homography, and then by a spline through a grid of offsets.

use glam::{DMat2, DVec2};
use serde::{Deserialize, Serialize};

use crate::spline::{self, lattice};

const MAX_GRID_POINTS: usize = 33;
const MAX_MASKS: usize = 16;
const MAX_MASK_POINTS: usize = 32;
const UNPINNED: [[f64; 2]; 4] = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];

/// An operator's corrections to one projector. All positions are parts of the picture, from (0, 0)
/// at its top left.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
#[schemars(rename = "Hand")]
#[serde(default, deny_unknown_fields)]
pub struct Adjustment {
    /// The four corner pins, clockwise from the top left.
    pub(crate) corners: [[f64; 2]; 4],
    /// The columns and rows of the grid of offsets.
    pub(crate) grid: [usize; 2],
    /// An offset for each point of the grid, row by row.
    pub(crate) offsets: Vec<[f64; 2]>,
    /// The part of each overlap that the fade takes.
    pub(crate) blend_width: f64,
    /// The shape of the fade: 1 is a straight ramp; more makes an S.
    pub(crate) blend_curve: f64,
    /// A gamma that replaces the one that was measured, or that the site gives.
    pub(crate) gamma: Option<f64>,
    /// A black level that replaces the one that was measured, or that the site gives.
    pub(crate) black_level: Option<f64>,
    pub(crate) gain: [f64; 3],
    /// Polygons that stay dark.
    pub(crate) masks: Vec<Vec<[f64; 2]>>,
}

impl Default for Adjustment {
    fn default() -> Self {
        Self {
            corners: UNPINNED,
            grid: [2, 2],
            offsets: vec![[0.0; 2]; 4],
            blend_width: 1.0,
            blend_curve: 2.0,
            gamma: None,
            black_level: None,
            gain: [1.0; 3],
            masks: Vec::new(),
        }
    }
}

impl Adjustment {
    /// Says what is wrong with values that came from outside.
    pub fn check(&self) -> Result<(), &'static str> {
        let corner = |index: usize| DVec2::from(self.corners[index % 4]);
        let points = self.corners.iter().chain(&self.offsets).chain(self.masks.iter().flatten());
        let is_within = |value: Option<f64>, min: f64, max: f64| {
            value.is_none_or(|value| (min..=max).contains(&value))
        };
        let rules = [
            (
                self.grid.iter().all(|points| (2..=MAX_GRID_POINTS).contains(points)),
                "a grid has 2 to 33 points a side",
            ),
            (
                self.grid[0].checked_mul(self.grid[1]) == Some(self.offsets.len()),
                "a grid needs one offset for each point",
            ),
            (self.masks.len() <= MAX_MASKS, "there may be 16 masks"),
            (
                self.masks.iter().all(|mask| (3..=MAX_MASK_POINTS).contains(&mask.len())),
                "a mask has 3 to 32 points",
            ),
            (
                points.flatten().all(|part| (-1.0..=2.0).contains(part)),
                "a point lies too far outside the picture",
            ),
            (
                (0..4).all(|at| {
                    (corner(at + 1) - corner(at)).perp_dot(corner(at + 2) - corner(at + 1)) > 0.01
                }),
                "the corners must not cross or meet",
            ),
            (is_within(Some(self.blend_width), 0.05, 1.0), "the blend's width is from 0.05 to 1"),
            (is_within(Some(self.blend_curve), 1.0, 4.0), "the blend's curve is from 1 to 4"),
            (is_within(self.gamma, 1.2, 3.2), "gamma is from 1.2 to 3.2"),
            (is_within(self.black_level, 0.0, 0.1), "the black level is from 0 to 0.1"),
            (
                self.gain.iter().all(|&gain| is_within(Some(gain), 0.0, 1.0)),
                "each colour's gain is from 0 to 1",
            ),
        ];
        rules.into_iter().find(|rule| !rule.0).map_or(Ok(()), |rule| Err(rule.1))
    }

    /// What a new measurement leaves standing: the operator's choices, but not their corrections.
    #[cfg(feature = "solver")]
    pub(crate) fn after_measuring(&self) -> Self {
        Self {
            blend_width: self.blend_width,
            blend_curve: self.blend_curve,
            masks: self.masks.clone(),
            ..Self::default()
        }
    }

    pub(crate) fn moves_anything(&self) -> bool {
        self.corners != UNPINNED || self.offsets.iter().any(|&offset| offset != [0.0; 2])
    }

    /// The same corrections, with a grid point added between each two along an axis, and nothing
    /// moved.
    pub fn refined(&self, axis: usize) -> Self {
        let mut grid = self.grid;
        grid[axis.min(1)] = 2 * grid[axis.min(1)] - 1;
        Self {
            grid,
            offsets: lattice(grid).map(self.spline()).map(Into::into).collect(),
            ..self.clone()
        }
    }

    /// Where the points of a grid of this size end up, row by row.
    pub fn moved_lattice(&self, size: [usize; 2]) -> Vec<[f64; 2]> {
        lattice(size).map(self.transform()).map(Into::into).collect()
    }

    /// The columns and rows of the grid of offsets.
    pub fn grid(&self) -> [usize; 2] {
        self.grid
    }

    fn spline(&self) -> impl Fn(DVec2) -> DVec2 + use<> {
        spline::through(
            self.grid,
            &self.offsets.iter().copied().map(DVec2::from).collect::<Vec<_>>(),
        )
    }

    pub(crate) fn transform(&self) -> impl Fn(DVec2) -> DVec2 + use<> {
        let [a, b, c, d] = self.corners.map(DVec2::from);
        let spline = self.spline();
        let slant = DMat2::from_cols(b - c, d - c).inverse() * (a - b + c - d);
        let linear = DMat2::from_cols(b - a + slant.x * b, d - a + slant.y * d);
        move |at| (linear * at + a) / (slant.dot(at) + 1.0).max(1e-3) + spline(at)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_picture_follows_each_handle_and_refining_moves_nothing() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut adjustment = Adjustment {
            corners: [[0.1, 0.0], [0.9, 0.2], [1.0, 0.8], [0.0, 1.1]],
            ..Adjustment::default()
        };
        assert!(
            DVec2::from(adjustment.moved_lattice([2, 2])[3]).distance(DVec2::new(1.0, 0.8)) < 1e-12
        );
        for axis in [0, 1, 0, 0, 1, 0] {
            let index = rng.usize(..adjustment.offsets.len());
            let handles = adjustment.moved_lattice(adjustment.grid);
            adjustment.offsets[index][1] += 0.05;
            for (at, (before, after)) in
                handles.iter().zip(adjustment.moved_lattice(adjustment.grid)).enumerate()
            {
                assert!(
                    (after[1] - before[1] - if at == index { 0.05 } else { 0.0 }).abs() < 1e-12
                );
            }
            let before = adjustment.moved_lattice([37, 29]);
            adjustment = adjustment.refined(axis);
            assert!(
                before
                    .into_iter()
                    .zip(adjustment.moved_lattice([37, 29]))
                    .all(|(a, b)| DVec2::from(a).distance(b.into()) < 1e-12)
            );
        }
        assert_eq!((adjustment.grid, adjustment.check()), ([17, 5], Ok(())));
        adjustment.corners.swap(0, 1);
        assert!(adjustment.check().is_err());
    }
}
