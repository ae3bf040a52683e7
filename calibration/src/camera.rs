//! From a camera's pixels to the wall: as a calibration found it, or from marks alone, taking the
//! wall for a true cylinder.

use std::f64::consts::TAU;

use glam::DVec2;
use perigon_geometry::WallPoint;

use crate::room::{Room, Screen, Terms};
use crate::solve::lens::{DeviceKind, Lens, resect};

const MIN_MARKS: usize = 6;
/// How far a mark may be from where the model puts it, in radians of the wall: ten pixels of 8192.
const MAX_ERROR_RAD: f64 = 0.008;
/// How well a mark is found, in widths of the picture.
const SIGMA: f64 = 2.5e-4;

/// A known point of the wall, and the pixel at which a camera sees it.
#[derive(Clone, Copy, Debug)]
pub struct MarkObservation {
    /// The pixel in the camera's picture, with the middles of pixels at whole numbers.
    pub pixel: [f64; 2],
    /// The point of the wall that the pixel shows.
    pub wall: WallPoint,
}

/// Why marks give no calibration.
#[derive(Debug, PartialEq, thiserror::Error)]
pub enum FitError {
    /// There are too few marks to solve for the camera.
    #[error("it has {0} marks, and needs at least {MIN_MARKS}, spread over its picture")]
    TooFew(usize),
    /// The marks lie along a line.
    #[error("its marks lie along one line; add some higher and lower on the wall")]
    InALine,
    /// No camera would see the marks where they are said to be.
    #[error(
        "its marks do not fit together; \
         the worst is {error_deg:.1}° of the ring from where the others put it"
    )]
    Inconsistent {
        /// The index of the mark that fits worst.
        worst: usize,
        /// How far off the worst mark is.
        error_deg: f64,
    },
}

/// A camera's place and lens.
#[derive(Clone, Debug)]
pub struct CameraModel {
    lens: Lens,
    size: DVec2,
    screen: Screen,
}

fn in_lens(pixel: [f64; 2], size: DVec2) -> DVec2 {
    (DVec2::from(pixel) + 0.5 - size / 2.0) / size.x
}

impl Room {
    /// The camera with this id, if it was measured with pictures of this shape.
    pub fn camera(&self, id: &str, [width, height]: [u32; 2]) -> Option<CameraModel> {
        self.terms(id, f64::from(height) / f64::from(width))
            .map(|terms| CameraModel::new(&terms, [width, height], self.screen.clone()))
    }
}

impl CameraModel {
    pub(crate) fn new(terms: &Terms, pixels: [u32; 2], screen: Screen) -> Self {
        Self { lens: Lens::new(terms, false), size: pixels.map(f64::from).into(), screen }
    }

    /// The model that explains the marks best, and its RMS error in radians of the wall.
    pub fn fit(
        marks: &[MarkObservation],
        pixels: [u32; 2],
        height: f64,
    ) -> Result<(Self, f64), FitError> {
        if marks.len() < MIN_MARKS {
            return Err(FitError::TooFew(marks.len()));
        }
        let on_wall: Vec<_> =
            marks.iter().map(|mark| marks[0].wall.offset_to(mark.wall, height)).collect();
        let far = on_wall
            .iter()
            .copied()
            .max_by(|a, b| a.length().total_cmp(&b.length()))
            .unwrap_or_default();
        if !on_wall.iter().any(|offset| offset.perp_dot(far).abs() > 0.01 * far.length_squared()) {
            return Err(FitError::InALine);
        }
        let screen = Screen::true_cylinder(height);
        let anchor = |mark: &MarkObservation| {
            (
                screen.point(DVec2::new(mark.wall.u, mark.wall.v)),
                in_lens(mark.pixel, pixels.map(f64::from).into()),
                SIGMA,
            )
        };
        let model = Self::new(
            &resect(DeviceKind::Camera, &marks.iter().map(anchor).collect::<Vec<_>>()).0,
            pixels,
            screen,
        );
        let errors: Vec<_> = marks.iter().map(|mark| model.error(mark).length()).collect();
        match errors.iter().enumerate().max_by(|a, b| a.1.total_cmp(b.1)) {
            Some((worst, error)) if *error > MAX_ERROR_RAD => {
                Err(FitError::Inconsistent { worst, error_deg: error.to_degrees() })
            }
            _ => Ok((
                model,
                (errors.iter().map(|error| error * error).sum::<f64>() / marks.len() as f64).sqrt(),
            )),
        }
    }

    /// Where a pixel's ray meets the wall, or would if that were endlessly high.
    pub fn wall_from_pixel(&self, pixel: [f64; 2]) -> Option<WallPoint> {
        let wall = self
            .screen
            .wall(self.screen.hit(self.lens.position, self.lens.ray(in_lens(pixel, self.size)))?);
        Some(WallPoint::new(wall.x.rem_euclid(1.0), wall.y))
    }

    fn error(&self, mark: &MarkObservation) -> DVec2 {
        self.wall_from_pixel(mark.pixel)
            .map_or(DVec2::splat(TAU), |found| mark.wall.offset_to(found, self.screen.height))
    }
}

#[cfg(test)]
mod tests {
    use glam::{DQuat, DVec3};

    use super::*;

    const HEIGHT: f64 = 0.6;

    /// A wide lens in the usual forward form, which the model does not share, hung high and tilted.
    fn observe(wall: WallPoint, facing_u: f64, roll: f64) -> MarkObservation {
        let angle = (wall.u - facing_u) * TAU;
        let from_camera =
            DVec3::new(angle.sin(), wall.v * HEIGHT, angle.cos()) - DVec3::new(0.15, -0.1, -0.2);
        let seen = DQuat::from_rotation_z(roll) * DQuat::from_rotation_x(0.35) * from_camera;
        let ideal = seen.truncate() / seen.z;
        let bent =
            ideal * (1.0 - 0.22 * ideal.length_squared() + 0.05 * ideal.length_squared().powi(2));
        MarkObservation { pixel: (bent * 900.0 + DVec2::new(650.0, 352.0)).to_array(), wall }
    }

    fn grid(columns: u32, rows: u32, facing_u: f64, roll: f64) -> Vec<MarkObservation> {
        let point = |i: u32| {
            WallPoint::new(
                (facing_u - 0.09 + 0.22 * f64::from(i % columns) / f64::from(columns - 1))
                    .rem_euclid(1.0),
                f64::from(i / columns) / f64::from(rows - 1),
            )
        };
        (0..columns * rows).map(|i| observe(point(i), facing_u, roll)).collect()
    }

    #[test]
    fn fifteen_noisy_marks_place_every_pixel_within_two_of_the_walls() {
        let mut rng = fastrand::Rng::with_seed(10);
        for (facing_u, roll) in [(0.0, 0.05), (0.4, 3.1), (0.8, 1.5)] {
            let mut marks = grid(5, 3, facing_u, roll);
            marks
                .iter_mut()
                .for_each(|mark| mark.pixel = mark.pixel.map(|px| px + 0.6 * (rng.f64() - 0.5)));
            let (model, _) = CameraModel::fit(&marks, [1280, 720], HEIGHT).unwrap();
            let worst = grid(23, 11, facing_u, roll)
                .iter()
                .map(|unseen| model.error(unseen).length())
                .fold(0.0, f64::max);
            assert!(worst * 8192.0 / TAU < 2.0, "{} px", worst * 8192.0 / TAU);
        }
    }

    #[test]
    fn bad_marks_are_refused_with_their_cause() {
        let mut marks = grid(7, 3, 0.3, 0.0);
        let refusal =
            |marks: &[MarkObservation]| CameraModel::fit(marks, [1280, 720], HEIGHT).unwrap_err();
        assert_eq!(
            [refusal(&marks[..5]), refusal(&marks[..7])],
            [FitError::TooFew(5), FitError::InALine]
        );
        marks[10].wall.u += 0.01;
        assert!(matches!(refusal(&marks), FitError::Inconsistent { worst: 10, .. }));
    }
}
