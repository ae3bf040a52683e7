//! From a camera's pixels to the wall, solved from marks whose places on the wall are known.
//!
//! The wall is a cylinder of radius 1, and the camera stands somewhere inside it. The lens is
//! modelled in the direction in which it is used, from pixel to ray, so nothing has to be inverted.

use std::f64::consts::{FRAC_PI_2, TAU};

use glam::{DQuat, DVec2, DVec3};
use levenberg_marquardt::{LeastSquaresProblem, LevenbergMarquardt};
use nalgebra::{DMatrix, DVector, Dyn, Owned};
use perigon_geometry::WallPoint;

const LEAST_MARKS: usize = 6;
/// In radians of the wall: ten pixels of 8192.
const MOST_ERROR_RAD: f64 = 0.008;
/// Pulls the higher terms of the lens towards none, so that few marks give a tame answer.
const RESTRAINT: f64 = 2e-3;

/// Position (3), rotation (3), ln focal length, three radial terms, and the lens's middle (2).
type Parameters = [f64; 12];
const RESTRAINED: std::ops::Range<usize> = 8..12;

/// A known point of the wall, and the pixel at which a camera sees it.
#[derive(Clone, Copy, Debug)]
pub struct Sighting {
    /// With the middles of pixels at whole numbers.
    pub pixel: [f64; 2],
    /// On the wall.
    pub wall: WallPoint,
}

/// Why marks give no calibration.
#[derive(Debug, PartialEq, thiserror::Error)]
pub enum FitError {
    /// Too few to solve for.
    #[error("it has {0} marks, and needs at least {LEAST_MARKS}, spread over its picture")]
    TooFew(usize),
    /// They lie along a line.
    #[error("its marks lie along one line; add some higher and lower on the wall")]
    InALine,
    /// No camera would see them so.
    #[error(
        "its marks do not fit together; the worst is {error_deg:.1}° of the ring from where the others put it"
    )]
    Inconsistent {
        /// The index of that mark.
        worst: usize,
        /// How far off it is.
        error_deg: f64,
    },
}

/// A camera's place and lens.
#[derive(Clone, Debug)]
pub struct CameraModel {
    parameters: Parameters,
    /// The orientation that the fit started from. The parameters hold the rest.
    first_guess: DQuat,
    size: DVec2,
    /// The wall's height over its radius.
    height: f64,
}

impl CameraModel {
    /// The model that explains the marks best, and its RMS error in radians of the wall.
    pub fn fit(marks: &[Sighting], pixels: [u32; 2], height: f64) -> Result<(Self, f64), FitError> {
        if marks.len() < LEAST_MARKS {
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
        // The camera may hang any way up and have any lens, so the fit starts from several of each.
        let middle: DVec3 = marks
            .iter()
            .map(|mark| DVec3::new((mark.wall.u * TAU).sin(), 0.0, (mark.wall.u * TAU).cos()))
            .sum();
        let fits = (0..4)
            .flat_map(|quarter| [-1.0, -0.3, 0.4].map(|ln_focal| (quarter, ln_focal)))
            .map(|(quarter, ln_focal)| {
                let first_guess = DQuat::from_rotation_y(middle.x.atan2(middle.z))
                    * DQuat::from_rotation_z(f64::from(quarter) * FRAC_PI_2);
                let parameters =
                    [0.0, height / 2.0, 0.0, 0.0, 0.0, 0.0, ln_focal, 0.0, 0.0, 0.0, 0.0, 0.0];
                let model = Self {
                    parameters,
                    first_guess,
                    size: DVec2::from(pixels.map(f64::from)),
                    height,
                };
                LevenbergMarquardt::new().minimize(Fit { model, marks }).0.model
            });
        let errors =
            |model: &Self| marks.iter().map(|mark| model.error(mark).length()).collect::<Vec<_>>();
        let rms = |model: &Self| {
            (errors(model).iter().map(|error| error * error).sum::<f64>() / marks.len() as f64)
                .sqrt()
        };
        let best = fits.min_by(|a, b| rms(a).total_cmp(&rms(b))).ok_or(FitError::TooFew(0))?;
        match errors(&best).into_iter().enumerate().max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((worst, error)) if error > MOST_ERROR_RAD => {
                Err(FitError::Inconsistent { worst, error_deg: error.to_degrees() })
            }
            _ => Ok((best.clone(), rms(&best))),
        }
    }

    /// Where a pixel's ray meets the wall, or would if that were endlessly high.
    pub fn wall_from_pixel(&self, pixel: [f64; 2]) -> Option<WallPoint> {
        let [x, y, z, turn_x, turn_y, turn_z, ln_focal, k1, k2, k3, middle_x, middle_y] =
            self.parameters;
        let from_middle = (DVec2::from(pixel) + 0.5 - self.size / 2.0) / self.size.max_element()
            - DVec2::new(middle_x, middle_y);
        let r2 = from_middle.length_squared();
        let ideal = from_middle * (1.0 + r2 * (k1 + r2 * (k2 + r2 * k3))) / ln_focal.exp();
        // y points down, in the picture and in the room.
        let ray = self.first_guess
            * DQuat::from_scaled_axis(DVec3::new(turn_x, turn_y, turn_z))
            * ideal.extend(1.0);
        let (from, along) = (DVec2::new(x, z), DVec2::new(ray.x, ray.z));
        let half_b = from.dot(along);
        let reach = ((half_b * half_b + along.length_squared() * (1.0 - from.length_squared()))
            .sqrt()
            - half_b)
            / along.length_squared();
        let hit = from + along * reach;
        (reach > 0.0).then(|| {
            WallPoint::new(
                (hit.x.atan2(hit.y) / TAU).rem_euclid(1.0),
                (y + ray.y * reach) / self.height,
            )
        })
    }

    fn error(&self, mark: &Sighting) -> DVec2 {
        self.wall_from_pixel(mark.pixel)
            .map_or(DVec2::splat(TAU), |found| mark.wall.offset_to(found, self.height))
    }
}

struct Fit<'a> {
    model: CameraModel,
    marks: &'a [Sighting],
}

impl Fit<'_> {
    fn residuals_of(&self, model: &CameraModel) -> DVector<f64> {
        let errors = self.marks.iter().flat_map(|mark| model.error(mark).to_array());
        DVector::from_vec(
            errors
                .chain(model.parameters[RESTRAINED].iter().map(|term| term * RESTRAINT))
                .collect(),
        )
    }
}

impl LeastSquaresProblem<f64, Dyn, Dyn> for Fit<'_> {
    type ResidualStorage = Owned<f64, Dyn>;
    type JacobianStorage = Owned<f64, Dyn, Dyn>;
    type ParameterStorage = Owned<f64, Dyn>;

    fn set_params(&mut self, parameters: &DVector<f64>) {
        self.model.parameters.copy_from_slice(parameters.as_slice());
    }

    fn params(&self) -> DVector<f64> {
        DVector::from_column_slice(&self.model.parameters)
    }

    fn residuals(&self) -> Option<DVector<f64>> {
        Some(self.residuals_of(&self.model))
    }

    fn jacobian(&self) -> Option<DMatrix<f64>> {
        const STEP: f64 = 1e-7;
        let here = self.residuals_of(&self.model);
        let slope = |index: usize| {
            let mut nudged = self.model.clone();
            nudged.parameters[index] += STEP;
            (self.residuals_of(&nudged) - &here) / STEP
        };
        Some(DMatrix::from_columns(
            &(0..self.model.parameters.len()).map(slope).collect::<Vec<_>>(),
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const HEIGHT: f64 = 0.6;

    /// A wide lens in the usual forward form, which the model does not share, hung high and tilted.
    fn sight(wall: WallPoint, facing_u: f64, roll: f64) -> Sighting {
        let angle = (wall.u - facing_u) * TAU;
        let from_camera =
            DVec3::new(angle.sin(), wall.v * HEIGHT, angle.cos()) - DVec3::new(0.15, -0.1, -0.2);
        let seen = DQuat::from_rotation_z(roll) * DQuat::from_rotation_x(0.35) * from_camera;
        let ideal = seen.truncate() / seen.z;
        let bent =
            ideal * (1.0 - 0.22 * ideal.length_squared() + 0.05 * ideal.length_squared().powi(2));
        Sighting { pixel: (bent * 900.0 + DVec2::new(650.0, 352.0)).to_array(), wall }
    }

    fn grid(columns: u32, rows: u32, facing_u: f64, roll: f64) -> Vec<Sighting> {
        let point = |i: u32| {
            WallPoint::new(
                (facing_u - 0.09 + 0.22 * f64::from(i % columns) / f64::from(columns - 1))
                    .rem_euclid(1.0),
                f64::from(i / columns) / f64::from(rows - 1),
            )
        };
        (0..columns * rows).map(|i| sight(point(i), facing_u, roll)).collect()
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
            |marks: &[Sighting]| CameraModel::fit(marks, [1280, 720], HEIGHT).unwrap_err();
        assert_eq!(
            [refusal(&marks[..5]), refusal(&marks[..7])],
            [FitError::TooFew(5), FitError::InALine]
        );
        marks[10].wall.u += 0.01;
        assert!(matches!(refusal(&marks), FitError::Inconsistent { worst: 10, .. }));
    }
}
