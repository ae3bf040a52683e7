//! Cameras, projectors and the screen, adjusted together.
//!
//! A projector's ray is followed to the screen, and must appear where the camera saw it. Errors
//! are measured in the camera's picture, so that the room cannot hide them by shrinking.

use glam::{DVec2, DVec3};

use super::least_squares::{NormalEquations, minimise};
use super::lens::{Anchor, DeviceKind, Lens, resect, slope};
use crate::room::{SCREEN_KNOTS, Screen, TERMS, Terms};

/// The standard deviation of a match, in widths of a camera's picture. A match is known far better
/// than this, but the errors that no model holds are shared by thousands of matches, which must not
/// outweigh the marks.
pub(super) const MATCH_SIGMA: f64 = 2.5e-4;
const MARK_SIGMA: f64 = 2.5e-4;
/// So many marks are enough to place a camera by its marks alone.
const ENOUGH_MARKS: usize = 4;
const MIN_MATCHES: usize = 20;
/// How many of each pair's matches are used in the first, rough rounds.
const ROUGH_MATCHES: usize = 60;

/// Spots that a projector lights and a camera sees, in the two lenses' pictures.
#[derive(Clone)]
pub(super) struct Pair {
    pub camera: usize,
    pub projector: usize,
    pub matches: Vec<[DVec2; 2]>,
}

#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub camera: usize,
    pub picture: DVec2,
    pub wall: DVec2,
}

#[derive(Clone, Copy)]
pub(super) struct Device {
    pub kind: DeviceKind,
    /// The lens's terms and whether it is mirrored, once the device has been placed.
    pub placed: Option<(Terms, bool)>,
    /// Whether the device stays as an earlier calibration found it.
    pub is_known: bool,
}

#[derive(Clone)]
pub(super) struct Bundle {
    pub devices: Vec<Device>,
    pub screen: Screen,
    pub pairs: Vec<Pair>,
    pub marks: Vec<Mark>,
}

/// One round of adjustment.
#[derive(Clone, Copy)]
struct Round {
    max_matches: usize,
    /// The error beyond which a match counts ever less, in standard deviations.
    outlier_scale: f64,
    bends_screen: bool,
    steps: usize,
}

impl Bundle {
    pub(super) fn lens(&self, device: usize) -> Option<Lens> {
        self.devices[device].placed.map(|(terms, is_mirrored)| Lens::new(&terms, is_mirrored))
    }

    pub(super) fn point_seen(&self, lens: &Lens, picture: DVec2) -> Option<DVec3> {
        self.screen.hit(lens.position, lens.ray(picture))
    }

    /// Places one device after another, outwards from the marks, and then adjusts them all.
    pub(super) fn solve(&mut self) {
        let is_new = self.devices.iter().all(|device| !device.is_known);
        let marks_of = |bundle: &Self, device: usize| {
            bundle.marks.iter().filter(|mark| mark.camera == device).count()
        };
        let min_marks = (0..self.devices.len())
            .map(|device| marks_of(self, device))
            .max()
            .unwrap_or(0)
            .clamp(2, ENOUGH_MARKS);
        for device in 0..self.devices.len() {
            if is_new
                && marks_of(self, device) >= min_marks
                && (min_marks == ENOUGH_MARKS
                    || self.devices.iter().all(|device| device.placed.is_none()))
            {
                self.place(device, &self.anchors(device));
            }
        }
        let waiting = |bundle: &Self| {
            (0..bundle.devices.len())
                .filter(|&device| bundle.devices[device].placed.is_none())
                .map(|device| (device, bundle.anchors(device)))
                .max_by_key(|found| found.1.len())
        };
        while let Some((device, anchors)) =
            waiting(self).filter(|found| found.1.len() >= MIN_MATCHES)
        {
            self.place(device, &anchors);
            self.adjust(Round {
                max_matches: ROUGH_MATCHES,
                outlier_scale: 60.0,
                bends_screen: false,
                steps: 8,
            });
        }
        self.adjust(Round {
            max_matches: ROUGH_MATCHES,
            outlier_scale: 20.0,
            bends_screen: false,
            steps: 25,
        });
        self.adjust(Round {
            max_matches: 3 * ROUGH_MATCHES,
            outlier_scale: 6.0,
            bends_screen: is_new,
            steps: 25,
        });
        self.adjust(Round {
            max_matches: 1200,
            outlier_scale: 3.0,
            bends_screen: is_new,
            steps: 12,
        });
    }

    /// The cost that is left if a camera may have stood anew for each projector.
    pub(super) fn cost_if_moved(&self, camera: usize) -> f64 {
        let mut freed = self.clone();
        for pair in freed.pairs.iter_mut().filter(|pair| pair.camera == camera) {
            pair.camera = freed.devices.len();
            freed.devices.push(Device { is_known: false, ..self.devices[camera] });
        }
        freed.adjust(Round {
            max_matches: 2 * ROUGH_MATCHES,
            outlier_scale: 3.0,
            bends_screen: !self.devices[camera].is_known,
            steps: 15,
        })
    }

    /// What is known so far of the points that a device sees.
    fn anchors(&self, device: usize) -> Vec<Anchor> {
        let marks = self
            .marks
            .iter()
            .filter(|mark| mark.camera == device)
            .map(|mark| (self.screen.point(mark.wall), mark.picture, 4.0 * MARK_SIGMA));
        let of_pair = |pair: &Pair| {
            let own = [pair.camera, pair.projector].iter().position(|&end| end == device)?;
            let other = self.lens([pair.projector, pair.camera][own])?;
            // A sliver of a view must not count as much as a whole one.
            let matches =
                pair.matches.iter().step_by(pair.matches.len().div_ceil(ROUGH_MATCHES).max(8));
            Some(
                matches
                    .filter_map(move |matched| {
                        Some((
                            self.point_seen(&other, matched[1 - own])?,
                            matched[own],
                            40.0 * MATCH_SIGMA,
                        ))
                    })
                    .collect::<Vec<_>>(),
            )
        };
        marks.chain(self.pairs.iter().filter_map(of_pair).flatten()).collect()
    }

    fn place(&mut self, device: usize, anchors: &[Anchor]) {
        let (terms, is_mirrored, _) = resect(self.devices[device].kind, anchors);
        self.devices[device].placed = Some((terms, is_mirrored));
    }

    /// Runs one round of bundle adjustment, and gives the cost that is left. The unknowns are each
    /// device's terms, the screen's height, and its bulges.
    fn adjust(&mut self, round: Round) -> f64 {
        let first_of_screen = TERMS * self.devices.len();
        let terms = self
            .devices
            .iter()
            .flat_map(|device| device.placed.map_or([0.0; TERMS], |placed| placed.0));
        let mut values: Vec<_> =
            terms.chain([self.screen.height]).chain(self.screen.bulges.iter().copied()).collect();
        let is_free = |&index: &usize| match self.devices.get(index / TERMS) {
            Some(device) => device.placed.is_some() && !device.is_known,
            None => {
                round.bends_screen
                    || (index == first_of_screen
                        && self.devices.iter().all(|device| !device.is_known))
            }
        };
        let free: Vec<_> = (0..values.len()).filter(is_free).collect();
        let screen_of = |values: &[f64]| Screen {
            height: values[first_of_screen],
            bulges: values[first_of_screen + 1..].to_vec(),
            ..self.screen
        };
        let cost = minimise(&mut values, &free, round.steps, 1e-4, |values| {
            self.normal_equations(values, &screen_of(values), round)
        });
        self.screen = screen_of(&values);
        for (device, terms) in self.devices.iter_mut().zip(values.as_chunks().0) {
            device.placed = device.placed.map(|(_, is_mirrored)| (*terms, is_mirrored));
        }
        cost
    }

    fn normal_equations(&self, values: &[f64], screen: &Screen, round: Round) -> NormalEquations {
        let mut equations = NormalEquations::new(values.len());
        let first_of_screen = TERMS * self.devices.len();
        let lens = |(device, terms): (&Device, &Terms)| {
            device.placed.map(|(_, is_mirrored)| {
                (Lens::new(terms, is_mirrored), Lens::perturbed(terms, is_mirrored))
            })
        };
        let lenses: Vec<_> = self.devices.iter().zip(values.as_chunks().0).map(lens).collect();
        for (index, device) in self.devices.iter().enumerate() {
            device.kind.add_priors(&mut equations, TERMS * index, &values[TERMS * index..]);
        }
        screen.add_priors(&mut equations, first_of_screen);

        // `others` are the unknowns that move the point, each with how fast; `outwards` is how a bulge does.
        let mut slopes = Vec::new();
        let mut add = |camera: usize,
                       point: DVec3,
                       seen: DVec2,
                       others: &mut dyn Iterator<Item = (usize, DVec3)>,
                       outwards: DVec3,
                       sigma: f64| {
            let Some((lens, perturbed)) = &lenses[camera] else { return };
            let here = lens.picture_from(point);
            let own: [_; TERMS] = std::array::from_fn(|term| {
                slope(perturbed[term].picture_from(point), here) / sigma
            });
            // Moving the point is moving the camera the other way.
            let moved = |by: DVec3| -(own[0] * by.x + own[1] * by.y + own[2] * by.z);
            let bulges = SCREEN_KNOTS
                .taps(screen.chart(point))
                .into_iter()
                .filter(|_| round.bends_screen)
                .map(|(index, weight)| (first_of_screen + 1 + index, moved(outwards * weight)));
            slopes.clear();
            slopes.extend(
                (TERMS * camera..)
                    .zip(own)
                    .chain(others.map(|(index, by)| (index, moved(by))))
                    .chain(bulges)
                    .map(|(index, slope)| (index, slope.to_array())),
            );
            equations.add(&slopes, ((here - seen) / sigma).into(), round.outlier_scale);
        };
        for mark in &self.marks {
            let point = screen.point(mark.wall);
            add(
                mark.camera,
                point,
                mark.picture,
                &mut [(first_of_screen, DVec3::Y * mark.wall.y)].into_iter(),
                point.with_y(0.0).normalize(),
                MARK_SIGMA,
            );
        }
        for Pair { camera, projector, matches } in &self.pairs {
            let (Some((lens, perturbed)), Some(_)) = (&lenses[*projector], &lenses[*camera]) else {
                continue;
            };
            for &[seen, lit] in
                matches.iter().step_by(matches.len().div_ceil(round.max_matches).max(1))
            {
                let ray = lens.ray(lit);
                let point = screen.hit(lens.position, ray).unwrap_or(lens.position + ray);
                let normal = screen.normal(point);
                let here = lens.picture_from(point);
                let own: [_; TERMS] =
                    std::array::from_fn(|term| slope(perturbed[term].picture_from(point), here));
                // A term shifts the picture, so the lit point must move along the screen to make up for it.
                let gradients =
                    [0, 1].map(|axis| -DVec3::new(own[0][axis], own[1][axis], own[2][axis]));
                let from_shifts = glam::DMat3::from_cols(gradients[0], gradients[1], normal)
                    .transpose()
                    .inverse();
                let mut others =
                    (TERMS * projector..).zip(own.map(|shift| from_shifts * (-shift).extend(0.0)));
                add(*camera, point, seen, &mut others, from_shifts.z_axis, MATCH_SIGMA);
            }
        }
        equations
    }
}
