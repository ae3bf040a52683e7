//! A camera or a projector: where it is, and how it bends rays.
//!
//! The room's unit is the screen's radius. y points down from the wall's top, and z at u = 0. A
//! picture's unit is its width, from its middle.

use glam::{DMat2, DMat3, DQuat, DVec2, DVec3, Vec3Swizzles};

use super::least_squares::{NormalEquations, minimise};
use crate::room::{TERMS, Terms};

const DIFFERENCE_STEP: f64 = 1e-7;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DeviceKind {
    Camera,
    Projector,
}

impl DeviceKind {
    /// How far from 0 each term usually is. A projector's lens may be shifted by more than its picture.
    fn sigmas(self) -> Terms {
        let [shape, middle, tangential, fisheye] = if self == Self::Camera {
            [0.003, 0.015, 0.002, 0.2]
        } else {
            [0.05, 0.5, 0.001, 0.003]
        };
        let radial = if self == Self::Camera { 0.15 } else { 0.03 };
        [
            0.5,
            1.0,
            0.5,
            100.0,
            100.0,
            100.0,
            0.7,
            shape,
            middle,
            middle,
            radial,
            radial / 2.0,
            radial / 4.0,
            tangential,
            tangential,
            fisheye,
        ]
    }

    /// Keeps terms that the data say little about near their usual values.
    pub(crate) fn add_priors(self, equations: &mut NormalEquations, first: usize, terms: &[f64]) {
        for (index, sigma) in self.sigmas().into_iter().enumerate() {
            equations.add_row(&[(first + index, 1.0)], terms[index], sigma);
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Lens {
    pub position: DVec3,
    to_own: DMat3,
    focal: DVec2,
    terms: Terms,
}

impl Lens {
    /// The lens with these terms. A mirrored lens shows its picture as if from behind the screen.
    pub(crate) fn new(terms: &[f64], is_mirrored: bool) -> Self {
        let terms: Terms = std::array::from_fn(|index| terms[index]);
        let focal = terms[6].exp();
        Self {
            position: DVec3::from_slice(&terms),
            to_own: DMat3::from_quat(DQuat::from_scaled_axis(DVec3::from_slice(&terms[3..])))
                .transpose(),
            focal: DVec2::new(if is_mirrored { -focal } else { focal }, focal * terms[7].exp()),
            terms,
        }
    }

    /// The lens with each term a little larger in turn, for slopes by [`slope`].
    pub(crate) fn perturbed(terms: &[f64], is_mirrored: bool) -> [Self; TERMS] {
        std::array::from_fn(|perturbed| {
            Self::new(
                &std::array::from_fn::<_, TERMS, _>(|index| {
                    terms[index] + if index == perturbed { DIFFERENCE_STEP } else { 0.0 }
                }),
                is_mirrored,
            )
        })
    }

    fn distorted(&self, ideal: DVec2) -> DVec2 {
        let [.., k1, k2, k3, p1, p2, _] = self.terms;
        let r2 = ideal.length_squared();
        ideal * (1.0 + r2 * (k1 + r2 * (k2 + r2 * k3)) + 2.0 * ideal.dot(DVec2::new(p1, p2)))
            + DVec2::new(p1, p2) * r2
    }

    pub(crate) fn picture_from(&self, point: DVec3) -> DVec2 {
        let own = self.to_own * (point - self.position);
        let ideal = own.xy() / (own.z + self.terms[15] * own.length()).max(0.05 * own.length());
        self.distorted(ideal) * self.focal + DVec2::from_slice(&self.terms[8..])
    }

    /// The direction of a point of the picture, by Newton's method.
    pub(crate) fn ray(&self, picture: DVec2) -> DVec3 {
        let wanted = (picture - DVec2::from_slice(&self.terms[8..])) / self.focal;
        let fisheye = self.terms[15];
        let mut ideal = wanted;
        for _ in 0..12 {
            let here = self.distorted(ideal);
            if here.distance_squared(wanted) < 1e-28 {
                break;
            }
            let slopes = DVec2::AXES.map(|axis| {
                (self.distorted(ideal + axis * DIFFERENCE_STEP) - here) / DIFFERENCE_STEP
            });
            ideal += (DMat2::from_cols(slopes[0], slopes[1]).inverse() * (wanted - here))
                .clamp_length_max(0.3);
        }
        let r2 = ideal.length_squared();
        let stretch =
            (fisheye + (1.0 + (1.0 - fisheye * fisheye) * r2).max(0.0).sqrt()) / (1.0 + r2);
        self.to_own.transpose() * (ideal * stretch).extend(stretch - fisheye)
    }
}

pub(crate) fn slope(perturbed: DVec2, here: DVec2) -> DVec2 {
    (perturbed - here) / DIFFERENCE_STEP
}

/// A point of the room, where it appears in a picture, and how well that is known.
pub(crate) type Anchor = (DVec3, DVec2, f64);

/// Places a lens from points that it sees, with nothing known of it beforehand. Also says whether
/// it is mirrored, and gives the cost that is left.
///
/// How the picture lies on the wall shows which way up the lens hangs, so no mirror image can pass
/// for it.
pub(crate) fn resect(kind: DeviceKind, anchors: &[Anchor]) -> (Terms, bool, f64) {
    let count = anchors.len() as f64;
    let (middle, in_picture) = anchors.iter().fold((DVec3::ZERO, DVec2::ZERO), |sum, anchor| {
        (sum.0 + anchor.0 / count, sum.1 + anchor.1 / count)
    });
    let facing = DQuat::from_rotation_y(middle.x.atan2(middle.z));
    let start = |distance: f64, is_mirrored: bool| {
        let position = (facing * DVec3::Z * (1.0 - distance)).with_y(middle.y);
        // The turn and the zoom that best take the flat view from there to the picture, as a complex number.
        let flat = |point: DVec3| {
            let own = facing.inverse() * (point - position);
            own.xy() / own.z.max(0.1)
        };
        let flat_middle = anchors.iter().map(|anchor| flat(anchor.0)).sum::<DVec2>() / count;
        let mirror = DVec2::new(if is_mirrored { -1.0 } else { 1.0 }, 1.0);
        let pairs = anchors
            .iter()
            .map(|anchor| (flat(anchor.0) - flat_middle, (anchor.1 - in_picture) * mirror));
        let (sum, spread) = pairs.fold((DVec2::ZERO, 1e-12), |(sum, spread), (from, to)| {
            (sum + DVec2::new(from.dot(to), from.perp_dot(to)), spread + from.length_squared())
        });
        let similarity = sum / spread;
        let rolled = facing * DQuat::from_rotation_z(-sum.to_angle());
        let aim = DQuat::from_rotation_arc(
            (in_picture * mirror / similarity.length().max(1e-3)).extend(1.0).normalize(),
            DVec3::Z,
        );
        let mut terms = [0.0; TERMS];
        position.write_to_slice(&mut terms);
        (rolled * aim).normalize().to_scaled_axis().write_to_slice(&mut terms[3..]);
        terms[6] = similarity.length().max(1e-3).ln();
        (terms, similarity.length())
    };
    let is_mirrored = kind == DeviceKind::Projector && start(1.0, true).1 > start(1.0, false).1;

    let equations_at = |terms: &[f64], outlier_scale: f64| {
        let lens = Lens::new(terms, is_mirrored);
        let perturbed = Lens::perturbed(terms, is_mirrored);
        let mut equations = NormalEquations::new(TERMS);
        for &(point, picture, sigma) in anchors {
            let here = lens.picture_from(point);
            let slopes: [_; TERMS] = std::array::from_fn(|index| {
                (index, (slope(perturbed[index].picture_from(point), here) / sigma).into())
            });
            equations.add(&slopes, ((here - picture) / sigma).into(), outlier_scale);
        }
        kind.add_priors(&mut equations, 0, terms);
        equations
    };
    let all: Vec<_> = (0..TERMS).collect();
    let fit = |distance: f64| {
        let mut terms = start(distance, is_mirrored).0;
        minimise(&mut terms, &all[..7], 30, 1e-4, |terms| equations_at(terms, 50.0));
        let cost = minimise(&mut terms, &all, 60, 1e-5, |terms| equations_at(terms, 4.0));
        (terms, is_mirrored, cost)
    };
    [1.0, 0.55, 1.6].map(fit).into_iter().min_by(|a, b| a.2.total_cmp(&b.2)).unwrap_or((
        [0.0; TERMS],
        false,
        f64::INFINITY,
    ))
}
