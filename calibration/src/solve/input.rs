//! What the solver is given: the cameras' correspondences with the projectors, and the marks.

use std::sync::Arc;

use glam::DVec2;
use perigon_config::{Mark, Wall};

use crate::capture::Sample;
use crate::{Correspondences, Room};

/// Everything that the solver works from.
pub struct SolverInput<'a> {
    /// The screen as the site describes it.
    pub wall: &'a Wall,
    /// The cameras' ids.
    pub cameras: Vec<String>,
    /// The ids and resolutions of the projectors to measure.
    pub projectors: Vec<(String, [u32; 2])>,
    /// What each camera saw of each projector, with the indices of its camera and its projector.
    pub views: Vec<(usize, usize, Correspondences)>,
    /// Known points of the wall. They are not needed with a `known` room.
    pub marks: Vec<Mark>,
    /// A room that was measured earlier. With one, only the projectors are solved for.
    pub known: Option<Arc<Room>>,
}

/// What one camera saw of one projector.
pub(super) struct CameraView<'a> {
    pub camera: usize,
    pub projector: usize,
    pub correspondences: &'a Correspondences,
}

/// Whether a sample is kept for validation. Every fifth block, scattered, is kept from the fit.
pub(super) fn is_held_out(sample: &Sample) -> bool {
    ((sample.block as u32).wrapping_mul(0x9e37_79b9) >> 8).is_multiple_of(5)
}

/// A picture's width and height, in units of its width.
pub(super) fn shape_of([width, height]: [f64; 2]) -> DVec2 {
    DVec2::new(1.0, height / width)
}

impl SolverInput<'_> {
    pub(super) fn seen(&self) -> Vec<CameraView<'_>> {
        self.views
            .iter()
            .map(|(camera, projector, correspondences)| CameraView {
                camera: *camera,
                projector: *projector,
                correspondences,
            })
            .collect()
    }

    pub(super) fn px_per_rad(&self) -> f64 {
        f64::from(self.wall.pixels[0]) / std::f64::consts::TAU
    }

    pub(super) fn photo_size(&self, camera: usize) -> Option<[usize; 2]> {
        self.views.iter().find(|view| view.0 == camera).map(|view| view.2.blocks.photo)
    }

    pub(super) fn camera_shape(&self, camera: usize) -> DVec2 {
        shape_of(self.photo_size(camera).unwrap_or([1, 1]).map(|side| side as f64))
    }

    /// The marks of the cameras that saw something, each with its camera's index.
    pub(super) fn usable_marks(&self) -> impl Iterator<Item = (usize, &Mark)> {
        let camera_of = |mark: &Mark| {
            self.cameras
                .iter()
                .position(|id| id.eq_ignore_ascii_case(&mark.camera))
                .filter(|&camera| self.photo_size(camera).is_some())
        };
        self.marks
            .iter()
            .filter(|_| self.known.is_none())
            .filter_map(move |mark| Some((camera_of(mark)?, mark)))
    }
}
