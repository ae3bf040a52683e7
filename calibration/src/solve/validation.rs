//! Checking a solved room, and refusing one that cannot be trusted.

use std::collections::{BTreeMap, HashSet};

use glam::DVec2;
use rayon::prelude::*;

use super::bundle::Bundle;
use super::error::{MIN_COVERAGE, SolveError};
use super::input::{SolverInput, is_held_out};
use super::median::median;
use super::refinement::{RefinedWarp, offset_rad};
use super::report::{Accuracy, Report};
use crate::mesh::Locator;
use crate::spline::lattice;

/// Cameras that disagree by more than this have moved. It is in radians of the wall, of which a
/// pixel of 8192 is 0.00077.
const MAX_DISAGREEMENT: f64 = 4e-4;
/// A mark that is further off than this, in radians of the wall, and far more so than the others,
/// is wrong.
const MAX_MARK_ERROR: f64 = 3e-3;
const CELLS: [usize; 2] = [32, 20];

/// Each camera view's samples on the wall, as its camera puts them.
pub(super) type OnWall = Vec<Vec<Option<DVec2>>>;

/// Checks a solved room on the samples that were held out of the fit.
pub(super) struct Validator<'a> {
    pub input: &'a SolverInput<'a>,
    pub bundle: &'a Bundle,
    pub on_wall: &'a OnWall,
    pub warps: &'a [RefinedWarp<'a>],
}

impl Validator<'_> {
    fn error_px(&self, from: DVec2, to: DVec2) -> f64 {
        offset_rad(from, to, self.bundle.screen.height).length() * self.input.px_per_rad()
    }

    /// Fills in the accuracies of a report that has its meshes, and fails if they are too poor.
    pub(super) fn validate(&self, report: &mut Report) -> Result<(), SolveError> {
        let input = self.input;
        let seen = self.input.seen();
        let mut by_projector = vec![Vec::new(); self.warps.len()];
        let mut by_block = BTreeMap::<_, Vec<_>>::new();
        let mut worst_view_px = 0.0f64;
        for (seen, on_wall) in seen.iter().zip(self.on_wall) {
            let mut errors_px = Vec::new();
            for (sample, wall) in seen
                .correspondences
                .samples
                .iter()
                .zip(on_wall)
                .filter(|(sample, _)| is_held_out(sample))
            {
                let Some((wall, own)) = wall
                    .filter(|wall| (0.0..=1.0).contains(&wall.y))
                    .zip(self.warps[seen.projector].wall_at(sample.in_projector))
                else {
                    continue;
                };
                errors_px.push(self.error_px(wall, own));
                report.spots.push((wall, self.error_px(wall, own)));
                by_block
                    .entry((seen.camera, sample.block))
                    .or_default()
                    .push((seen.projector, own));
            }
            by_projector[seen.projector].extend(&errors_px);
            worst_view_px =
                worst_view_px.max(if errors_px.len() > 40 { median(errors_px) } else { 0.0 });
        }
        let coverages = self.coverages(report);
        report.projectors = input
            .projectors
            .iter()
            .zip(by_projector)
            .zip(&coverages)
            .map(|((projector, errors_px), cells)| {
                Accuracy::new(projector.0.clone(), part_seen(cells.iter()), errors_px)
            })
            .collect();
        let mut overlaps = BTreeMap::<_, Vec<_>>::new();
        for pair in by_block.values().flat_map(|lit| lit.windows(2)) {
            overlaps
                .entry([pair[0].0.min(pair[1].0), pair[0].0.max(pair[1].0)])
                .or_default()
                .push(self.error_px(pair[0].1, pair[1].1));
        }
        for ([one, other], errors_px) in overlaps {
            let name = format!("{} and {}", input.projectors[one].0, input.projectors[other].0);
            let shared = Locator::new(&report.meshes[other]);
            report.overlaps.push(Accuracy::new(
                name,
                part_seen(coverages[one].iter().filter(|cell| shared.at_wall(cell.0).is_some())),
                errors_px,
            ));
        }

        if let Some(uncovered) =
            report.projectors.iter().find(|projector| projector.coverage < MIN_COVERAGE)
        {
            return Err(SolveError::TooLittleCoverage {
                projector: uncovered.name.clone(),
                percent: 100.0 * uncovered.coverage,
            });
        }
        let marks = self.check_marks(report);
        // Coarser cameras cannot agree so finely.
        let coarsest = seen
            .iter()
            .map(|seen| 1600.0 / seen.correspondences.blocks.photo[0] as f64)
            .fold(1.0, f64::max);
        if worst_view_px > MAX_DISAGREEMENT * coarsest * input.px_per_rad()
            && !matches!(marks, Err(SolveError::WrongMarks(_)))
        {
            let suspects: Vec<_> = (0..input.cameras.len())
                .filter(|&camera| seen.iter().any(|seen| seen.camera == camera))
                .collect();
            let costs: Vec<_> =
                suspects.par_iter().map(|&camera| self.bundle.cost_if_moved(camera)).collect();
            let moved_camera = suspects
                .iter()
                .zip(costs)
                .min_by(|a, b| a.1.total_cmp(&b.1))
                .map_or(0, |found| *found.0);
            return Err(SolveError::Moved {
                camera: input.cameras[moved_camera].clone(),
                error_px: worst_view_px,
            });
        }
        marks
    }

    /// For each projector, the cells of its picture that lie on the wall, and whether each was seen.
    fn coverages(&self, report: &Report) -> Vec<Vec<(DVec2, bool)>> {
        let cells = DVec2::from(CELLS.map(|count| count as f64));
        let seen = self.input.seen();
        let of_projector = |projector: usize| {
            let views = seen.iter().zip(self.on_wall).filter(|(seen, on_wall)| {
                seen.projector == projector && on_wall.iter().any(Option::is_some)
            });
            let hit: HashSet<_> = views
                .flat_map(|(seen, _)| &seen.correspondences.samples)
                .map(|sample| (sample.in_projector * cells).as_uvec2())
                .collect();
            let middles = lattice(CELLS).map(|at| (at * (cells - 1.0) + 0.5) / cells);
            let cell = |at: DVec2| {
                Some((
                    self.warps[projector]
                        .wall_at(at)
                        .filter(|wall| (0.0..=1.0).contains(&wall.y))?,
                    hit.contains(&(at * cells).as_uvec2()),
                ))
            };
            middles.filter_map(cell).collect()
        };
        (0..report.meshes.len()).map(of_projector).collect()
    }

    fn check_marks(&self, report: &mut Report) -> Result<(), SolveError> {
        let error_px = |mark: &super::bundle::Mark| {
            let point = self.bundle.point_seen(&self.bundle.lens(mark.camera)?, mark.picture);
            Some(point.map_or(self.input.px_per_rad(), |point| {
                self.error_px(mark.wall, self.bundle.screen.wall(point))
            }))
        };
        let errors: Vec<_> = self
            .bundle
            .marks
            .iter()
            .zip(self.input.usable_marks())
            .filter_map(|(mark, (camera, written))| Some((error_px(mark)?, camera, written.line)))
            .collect();
        let errors_px = errors.iter().map(|error| error.0).collect::<Vec<_>>();
        let max_px = MAX_MARK_ERROR * self.input.px_per_rad();
        report.marks = Accuracy::new("marks".to_owned(), 1.0, errors_px.clone());
        match (median(errors_px), errors.iter().max_by(|a, b| a.0.total_cmp(&b.0))) {
            (median_px, _) if median_px > 2.0 * max_px => Err(SolveError::WrongMarks(median_px)),
            (median_px, Some(&(error_px, camera, line)))
                if error_px > max_px.max(5.0 * median_px) =>
            {
                Err(SolveError::WrongMark {
                    line,
                    camera: self.input.cameras[camera].clone(),
                    error_px,
                })
            }
            _ => Ok(()),
        }
    }
}

fn part_seen<'a>(cells: impl Iterator<Item = &'a (DVec2, bool)>) -> f64 {
    let (seen, all) = cells
        .fold((0.0, 0.0f64), |(seen, all), cell| (seen + f64::from(u8::from(cell.1)), all + 1.0));
    seen / all.max(1.0)
}
