//! Boxes on the wall, and where there is room for another.

use std::f64::consts::TAU;

use glam::DVec2;
use perigon_geometry::WallPoint;

const COLUMNS: usize = 64;

/// A box on the wall. It may reach across u = 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Footprint {
    /// The box's middle.
    pub middle: WallPoint,
    /// The box's width and height, in radians of the wall.
    pub size: DVec2,
}

impl Footprint {
    /// How far two boxes are apart, as a multiple of the distance at which they would touch.
    pub fn clearance(&self, other: &Self, span: f64) -> f64 {
        let across = (self.middle.u - other.middle.u).abs();
        let across = across - f64::from(across as u32);
        let apart = DVec2::new(
            across.min(1.0 - across) * TAU,
            (self.middle.v - other.middle.v).abs() * span,
        );
        (apart * 2.0 / (self.size + other.size)).max_element()
    }

    pub(super) fn is_on_wall(&self, span: f64) -> bool {
        (self.middle.v - 0.5).abs() <= 0.5 - self.size.y / span / 2.0
    }

    /// The same box, moved up or down until all of it is on the wall.
    pub(super) fn clamped_to_wall(self, span: f64) -> Self {
        let margin = (self.size.y / span / 2.0).min(0.5);
        Self {
            middle: WallPoint::new(self.middle.u, self.middle.v.clamp(margin, 1.0 - margin)),
            ..self
        }
    }

    /// The columns of [`Occupancy`] that the box lies in.
    fn columns(&self) -> impl Iterator<Item = usize> + use<> {
        let [first, last] = [-0.5, 0.5].map(|side| {
            ((self.middle.u + side * self.size.x / TAU) * COLUMNS as f64).floor() as i64
        });
        (first..=last).take(COLUMNS).map(|column| column.rem_euclid(COLUMNS as i64) as usize)
    }
}

/// The boxes that are taken at one moment, by column.
pub(super) struct Occupancy {
    columns: [Vec<Footprint>; COLUMNS],
    span: f64,
}

impl Occupancy {
    pub(super) fn new(span: f64) -> Self {
        Self { columns: [const { Vec::new() }; COLUMNS], span }
    }

    pub(super) fn is_free(&self, wanted: &Footprint) -> bool {
        wanted.columns().all(|column| {
            self.columns[column].iter().all(|taken| taken.clearance(wanted, self.span) >= 1.0)
        })
    }

    pub(super) fn insert(&mut self, footprint: Footprint) {
        footprint.columns().for_each(|column| self.columns[column].push(footprint));
    }
}
