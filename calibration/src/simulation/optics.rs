//! The simulated lenses: the division model, with a ripple on top.

use glam::{DQuat, DVec2, DVec3, Vec3Swizzles};

pub(super) struct SimulatedLens {
    pub position: DVec3,
    pub size: DVec2,
    turn: DQuat,
    focal_px: f64,
    axis_px: DVec2,
    bend: f64,
    /// The ripple's height in pixels, and two phases.
    ripple: DVec3,
}

impl SimulatedLens {
    pub(super) fn covering(
        position: DVec3,
        turn: DQuat,
        pixels: [u32; 2],
        points: impl Iterator<Item = DVec3>,
        can_shift: bool,
        off_by: &mut impl FnMut(f64) -> f64,
    ) -> Self {
        let size = DVec2::from(pixels.map(f64::from));
        let bend = if can_shift { off_by(0.015) } else { -0.08 + off_by(0.04) };
        let ripple =
            DVec3::new(size.x * if can_shift { 1.5e-4 } else { 5e-5 }, off_by(3.0), off_by(3.0));
        let mut lens =
            Self { position, size, turn, focal_px: 1.0, axis_px: DVec2::ZERO, bend, ripple };
        let (min, max) = points
            .filter_map(|point| lens.bent(point))
            .fold((DVec2::INFINITY, DVec2::NEG_INFINITY), |(min, max), at| {
                (min.min(at), max.max(at))
            });
        let (middle, extent) = if can_shift {
            (min.midpoint(max), max - min)
        } else {
            (DVec2::new(off_by(0.01), off_by(0.01)), 2.0 * max.max(-min))
        };
        lens.focal_px = (size / extent).min_element();
        lens.axis_px = size / 2.0 - middle * lens.focal_px;
        lens
    }

    pub(super) fn turn(&mut self, by: DQuat) {
        self.turn *= by;
    }

    /// The cosine of the angle between the lens's axis and the ray to a point.
    pub(super) fn cosine(&self, point: DVec3) -> f64 {
        (self.turn * DVec3::Z).dot((point - self.position).normalize())
    }

    /// How far out a pixel lies: 0 in the middle of the picture, and 1 in the corners.
    pub(super) fn off_middle(&self, pixel: DVec2) -> f64 {
        (2.0 * pixel - self.size).length() / self.size.length()
    }

    fn bent(&self, point: DVec3) -> Option<DVec2> {
        let own = Some(self.turn.inverse() * (point - self.position))
            .filter(|own| own.z > 0.3 * own.length())?;
        let straight = own.xy() / own.z;
        Some(straight * 2.0 / (1.0 + (1.0 - 4.0 * self.bend * straight.length_squared()).sqrt()))
    }

    fn ripple_at(&self, pixel: DVec2) -> DVec2 {
        let part = pixel / self.size;
        self.ripple.x
            * DVec2::new(
                (7.0 * part.x + 3.0 * part.y + self.ripple.y).sin(),
                (5.0 * part.y - 6.0 * part.x + self.ripple.z).sin(),
            )
    }

    /// The pixel of a point, from the picture's top left corner, if it lies in the picture.
    pub(super) fn pixel_of(&self, point: DVec3) -> Option<DVec2> {
        let smooth = Some(self.axis_px + self.bent(point)? * self.focal_px)
            .filter(|&pixel| self.off_middle(pixel) < 1.1)?;
        Some(smooth + self.ripple_at(smooth))
            .filter(|pixel| pixel.cmpge(DVec2::ZERO).all() && pixel.cmplt(self.size).all())
    }

    pub(super) fn ray(&self, pixel: DVec2) -> DVec3 {
        let bent = (pixel - self.ripple_at(pixel) - self.axis_px) / self.focal_px;
        self.turn * bent.extend(1.0 + self.bend * bent.length_squared())
    }
}
