//! One camera's thread: read a frame, find its dots, put them on the wall, and again.
//!
//! Finding dots takes far less time than a frame lasts, so frames never queue up, and the one that
//! is read is always the newest.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;
use std::sync::mpsc::SyncSender;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow};
use opencv::core::{CV_8UC3, Mat};
use opencv::prelude::*;
use perigon_calibration::{CameraModel, FitError, MarkObservation, Room};
use perigon_config::{Camera, Mark, Site};
use perigon_geometry::WallPoint;

use crate::capture::Frames;
use crate::detect::{Detector, Picture};
use crate::monitor::CameraStatus;
use crate::tracks::Dot;

/// A camera whose picture stays the same for so long is down. No sensor gives the same picture
/// twice. OpenCV does, when its camera has been unplugged.
const FROZEN_AFTER: Duration = Duration::from_secs(2);
const REOPEN_AFTER: Duration = Duration::from_secs(1);
/// Above this, the imagery leaves a dot too little room to outshine it.
const OVEREXPOSED: f64 = 240.0;
/// A dot so far above or below the wall, as a part of its height, is on the ceiling or the floor.
const OFF_WALL: f64 = 0.15;

/// The dots in one frame.
pub(crate) struct Report {
    pub camera: usize,
    pub frame: u64,
    /// When the frame was taken: by the clock, or for a file by its frame rate.
    pub time_s: f64,
    pub dots: Vec<Dot>,
}

pub(crate) type Opener = Box<dyn FnMut(&Camera) -> Result<Box<dyn Frames>> + Send>;

pub(crate) struct CameraWorker {
    index: usize,
    camera: Camera,
    marks: Vec<Mark>,
    /// A calibration that has this camera. The calibration takes precedence over the marks.
    room: Option<Arc<Room>>,
    wall: perigon_config::Wall,
    detector: Detector,
    model: Option<(CameraModel, [u32; 2])>,
    status: Arc<CameraStatus>,
    frame: u64,
    has_warned_of_exposure: bool,
}

/// Why a source gives no more frames.
enum StreamEnd {
    EndOfFile,
    Failure(String),
}

impl CameraWorker {
    pub(crate) fn new(
        index: usize,
        site: &Site,
        marks: &[Mark],
        room: Option<Arc<Room>>,
        status: Arc<CameraStatus>,
    ) -> Self {
        let camera = site.tracker.cameras[index].clone();
        Self {
            index,
            marks: marks
                .iter()
                .filter(|mark| mark.camera.eq_ignore_ascii_case(&camera.id))
                .cloned()
                .collect(),
            room: room.filter(|room| room.has_camera(&camera.id)),
            wall: site.wall.clone(),
            detector: Detector::new(site.tracker.colour, camera.masks.clone()),
            camera,
            model: None,
            status,
            frame: 0,
            has_warned_of_exposure: false,
        }
    }

    /// Reads the camera, and reports its dots. Returns at the end of a file, or with what no retry
    /// would cure. A live camera that fails is reported once, and opened again until it is back.
    /// With no `began`, a file is read at full speed.
    pub(crate) fn run(
        mut self,
        mut open: Opener,
        began: Option<Instant>,
        reports: &SyncSender<Result<Report>>,
    ) -> Result<()> {
        let id = self.camera.id.clone();
        loop {
            let failure = match open(&self.camera) {
                Err(error) if crate::capture::is_file(&self.camera.source) => {
                    return Err(error.context(format!("camera {id}")));
                }
                Err(error) => error.to_string(),
                Ok(mut frames) => match self
                    .watch(frames.as_mut(), began, reports)
                    .with_context(|| format!("camera {id}"))?
                {
                    StreamEnd::EndOfFile => return Ok(()),
                    StreamEnd::Failure(failure) => failure,
                },
            };
            if self.status.set_failure(Some(failure.clone())).is_none() {
                tracing::warn!(
                    "camera {id} is down, and will be tried until it is back: {failure}"
                );
            }
            std::thread::sleep(REOPEN_AFTER);
        }
    }

    fn watch(
        &mut self,
        frames: &mut dyn Frames,
        began: Option<Instant>,
        reports: &SyncSender<Result<Report>>,
    ) -> Result<StreamEnd> {
        let mut frame = Mat::default();
        let mut last_change = (None, Instant::now());
        while frames.next(&mut frame) && frame.typ() == CV_8UC3 && !frame.empty() {
            let picture = Picture { bgr: frame.data_bytes()?, width: frame.cols() as usize };
            let elapsed_s = began.map_or(0.0, |began| began.elapsed().as_secs_f64());
            let time_s = frames.recorded_rate().map_or(elapsed_s, |rate| self.frame as f64 / rate);
            if began.is_some() {
                std::thread::sleep(Duration::from_secs_f64((time_s - elapsed_s).max(0.0)));
            }
            if frames.recorded_rate().is_none() {
                let digest = Some(digest(&picture));
                match last_change {
                    (before, at) if before == digest && at.elapsed() > FROZEN_AFTER => {
                        return Ok(StreamEnd::Failure("its picture has frozen".to_owned()));
                    }
                    (before, _) if before == digest => {}
                    (before, _) => {
                        last_change = (digest, Instant::now());
                        if before.is_some() && self.status.set_failure(None).is_some() {
                            tracing::info!("camera {} is back", self.camera.id);
                        }
                    }
                }
            }
            let pixels = self.detector.find(&picture);
            self.warn_of_exposure();
            let dots =
                self.put_on_wall(&pixels, [picture.width as u32, picture.height() as u32])?;
            self.status.show(&frame, &pixels, &self.camera.masks);
            if reports
                .send(Ok(Report { camera: self.index, frame: self.frame, time_s, dots }))
                .is_err()
            {
                return Ok(StreamEnd::EndOfFile);
            }
            self.frame += 1;
        }
        Ok(if frames.recorded_rate().is_some() {
            StreamEnd::EndOfFile
        } else {
            StreamEnd::Failure("it has stopped sending pictures".to_owned())
        })
    }

    fn warn_of_exposure(&mut self) {
        if self.detector.imagery_brightness() > OVEREXPOSED
            && !std::mem::replace(&mut self.has_warned_of_exposure, true)
        {
            tracing::warn!(
                "camera {} is overexposed, and may miss dots on bright imagery; \
                 lower its `exposure_ms`",
                self.camera.id
            );
        }
    }

    fn put_on_wall(&mut self, pixels: &[[f64; 2]], size: [u32; 2]) -> Result<Vec<Dot>> {
        if (self.room.is_some() || !self.marks.is_empty())
            && self.model.as_ref().is_none_or(|(_, solved_for)| *solved_for != size)
        {
            self.model = Some((self.solve(size)?, size));
        }
        let dot = |&pixel: &[f64; 2]| {
            let [x, y] = [0, 1].map(|axis| (pixel[axis] + 0.5) / f64::from(size[axis]));
            let at = self
                .model
                .as_ref()
                .map_or(Some(WallPoint::new(x, y)), |(model, _)| model.wall_from_pixel(pixel))?;
            ((at.v - 0.5).abs() < 0.5 + OFF_WALL)
                .then_some(Dot { at, weight: (x * (1.0 - x) * y * (1.0 - y)).max(1e-6) })
        };
        Ok(pixels.iter().filter_map(dot).collect())
    }

    fn solve(&self, size: [u32; 2]) -> Result<CameraModel> {
        if let Some(room) = &self.room {
            return room.camera(&self.camera.id, size).with_context(|| {
                format!(
                    "its {}x{} pixels have another shape than when it was calibrated; \
                     calibrate again",
                    size[0], size[1]
                )
            });
        }
        let observations: Vec<_> = self
            .marks
            .iter()
            .map(|mark| MarkObservation { pixel: mark.pixel, wall: mark.wall })
            .collect();
        let (model, error_rad) =
            CameraModel::fit(&observations, size, self.wall.height_per_radius()).map_err(
                |error| match error {
                    FitError::Inconsistent { worst, .. } => anyhow!(
                        "{error}: see line {} of the marks, and the wall's size in the site",
                        self.marks[worst].line
                    ),
                    _ => error.into(),
                },
            )?;
        let error_px = error_rad / std::f64::consts::TAU * f64::from(self.wall.pixels[0]);
        tracing::info!(
            "camera {} fits its {} marks to {error_px:.1} pixels of the wall",
            self.camera.id,
            observations.len()
        );
        Ok(model)
    }
}

/// A hash of every fourth row, which no dot can slip between.
fn digest(picture: &Picture<'_>) -> u64 {
    let mut hasher = DefaultHasher::new();
    picture.bgr.chunks(3 * picture.width).step_by(4).for_each(|row| row.hash(&mut hasher));
    hasher.finish()
}
