//! Checking a solved room, and refusing one that cannot be trusted.

use std::collections::{BTreeMap, HashSet};

use glam::DVec2;

use super::bundle::Bundle;
use super::report::{Accuracy, Report};
use super::trim::{Trimmed, offset_rad};
use super::{Survey, is_held_out, median};
use crate::in_parallel;
use crate::mesh::Locator;
use crate::spline::lattice;

pub(super) const MIN_COVERAGE: f64 = 0.6;
/// In radians of the wall, of which a pixel of 8192 is 0.00077. Cameras that disagree by more have
/// moved, and a mark that is further off, and far more so than the others, is wrong.
const MAX_DISAGREEMENT: f64 = 4e-4;
const MAX_MARK_ERROR: f64 = 3e-3;
const CELLS: [usize; 2] = [32, 20];

/// Why there is no new calibration.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "the messages say it")]
pub enum Refusal {
    #[error(
        "the marks name only {0} points of the wall; at least 4 are needed, \
         not all at one height, and two of them in one camera"
    )]
    TooFewMarks(usize),
    #[error(
        "line {line} of the marks lies outside the {}x{} pixels of camera {camera}",
        size[0], size[1]
    )]
    MarkOutside { line: usize, camera: String, size: [usize; 2] },
    #[error(
        "the mark on line {line} is wrong: \
         camera {camera} sees it {error_px:.0} pixels of the wall from where the others put it"
    )]
    WrongMark { line: usize, camera: String, error_px: f64 },
    #[error(
        "the marks do not fit together; half are over {0:.0} pixels off. \
         Does u grow to the right, and v downwards?"
    )]
    WrongMarks(f64),
    #[error(
        "too little coverage: no camera that can be placed sees projector {0}. \
         Is it on, and is the exposure long enough?"
    )]
    Unseen(String),
    #[error(
        "too little coverage: the cameras see {percent:.0}% of projector {projector}'s part of \
         the wall, and must see {:.0}%",
        100.0 * MIN_COVERAGE
    )]
    TooLittleCoverage { projector: String, percent: f64 },
    #[error(
        "camera {camera} seems to have moved, or a projector has: \
         the cameras disagree by {error_px:.1} pixels of the wall. Take all the photos again"
    )]
    Moved { camera: String, error_px: f64 },
    #[error(
        "camera {0} was not there, or had another shape, when the whole room was last calibrated; \
         calibrate all projectors"
    )]
    NewCamera(String),
    #[error("the photos of camera {0} differ in size")]
    Resized(String),
}

/// Each sight's samples on the wall, as its camera puts them.
pub(super) type OnWall = Vec<Vec<Option<DVec2>>>;

pub(super) struct Examiner<'a> {
    pub survey: &'a Survey<'a>,
    pub bundle: &'a Bundle,
    pub on_wall: &'a OnWall,
    pub warps: &'a [Trimmed<'a>],
}

impl Examiner<'_> {
    fn error_px(&self, from: DVec2, to: DVec2) -> f64 {
        offset_rad(from, to, self.bundle.screen.height).length() * self.survey.px_per_rad()
    }

    /// Fills in a report that has its meshes.
    pub(super) fn examine(&self, report: &mut Report) -> Result<(), Refusal> {
        let survey = self.survey;
        let seen = self.survey.seen();
        let mut by_projector = vec![Vec::new(); self.warps.len()];
        let mut by_block = BTreeMap::<_, Vec<_>>::new();
        let mut worst_sight = 0.0f64;
        for (seen, on_wall) in seen.iter().zip(self.on_wall) {
            let mut errors_px = Vec::new();
            for (sample, wall) in
                seen.sight.samples.iter().zip(on_wall).filter(|(sample, _)| is_held_out(sample))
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
            worst_sight =
                worst_sight.max(if errors_px.len() > 40 { median(errors_px) } else { 0.0 });
        }
        let coverages = self.coverages(report);
        report.projectors = survey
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
            let name = format!("{} and {}", survey.projectors[one].0, survey.projectors[other].0);
            let shared = Locator::new(&report.meshes[other]);
            report.overlaps.push(Accuracy::new(
                name,
                part_seen(coverages[one].iter().filter(|cell| shared.at_wall(cell.0).is_some())),
                errors_px,
            ));
        }

        if let Some(least) =
            report.projectors.iter().find(|projector| projector.coverage < MIN_COVERAGE)
        {
            return Err(Refusal::TooLittleCoverage {
                projector: least.name.clone(),
                percent: 100.0 * least.coverage,
            });
        }
        let marks = self.check_marks(report);
        // Coarser cameras cannot agree so finely.
        let coarsest =
            seen.iter().map(|seen| 1600.0 / seen.sight.blocks.photo[0] as f64).fold(1.0, f64::max);
        if worst_sight > MAX_DISAGREEMENT * coarsest * survey.px_per_rad()
            && !matches!(marks, Err(Refusal::WrongMarks(_)))
        {
            let suspects: Vec<_> = (0..survey.cameras.len())
                .filter(|&camera| seen.iter().any(|seen| seen.camera == camera))
                .collect();
            let costs = in_parallel(&suspects, |&camera| self.bundle.cost_if_moved(camera));
            let culprit = suspects
                .iter()
                .zip(costs)
                .min_by(|a, b| a.1.total_cmp(&b.1))
                .map_or(0, |found| *found.0);
            return Err(Refusal::Moved {
                camera: survey.cameras[culprit].clone(),
                error_px: worst_sight,
            });
        }
        marks
    }

    /// For each projector, the cells of its picture that lie on the wall, and whether each was seen.
    fn coverages(&self, report: &Report) -> Vec<Vec<(DVec2, bool)>> {
        let cells = DVec2::from(CELLS.map(|count| count as f64));
        let seen = self.survey.seen();
        let of_projector = |projector: usize| {
            let sights = seen.iter().zip(self.on_wall).filter(|(seen, on_wall)| {
                seen.projector == projector && on_wall.iter().any(Option::is_some)
            });
            let hit: HashSet<_> = sights
                .flat_map(|(seen, _)| &seen.sight.samples)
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

    fn check_marks(&self, report: &mut Report) -> Result<(), Refusal> {
        let error_px = |mark: &super::bundle::Mark| {
            let point = self.bundle.point_seen(&self.bundle.lens(mark.camera)?, mark.picture);
            Some(point.map_or(self.survey.px_per_rad(), |point| {
                self.error_px(mark.wall, self.bundle.screen.wall(point))
            }))
        };
        let errors: Vec<_> = self
            .bundle
            .marks
            .iter()
            .zip(self.survey.usable_marks())
            .filter_map(|(mark, (camera, written))| Some((error_px(mark)?, camera, written.line)))
            .collect();
        let errors_px = errors.iter().map(|error| error.0).collect::<Vec<_>>();
        let max_px = MAX_MARK_ERROR * self.survey.px_per_rad();
        report.marks = Accuracy::new("marks".to_owned(), 1.0, errors_px.clone());
        match (median(errors_px), errors.iter().max_by(|a, b| a.0.total_cmp(&b.0))) {
            (usual_px, _) if usual_px > 2.0 * max_px => Err(Refusal::WrongMarks(usual_px)),
            (usual_px, Some(&(error_px, camera, line)))
                if error_px > max_px.max(5.0 * usual_px) =>
            {
                Err(Refusal::WrongMark {
                    line,
                    camera: self.survey.cameras[camera].clone(),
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
