//! The pointers' rings, and the attract flight's wordless hint.

use std::sync::Arc;

use glam::DVec2;
use perigon_frame::{Picture, Sprite};
use perigon_geometry::WallPoint;
use perigon_show::{Cursor, Mode, Scene, SteeringState};

use crate::canvas::Canvas;
use crate::raster::{GOLD, WHITE, shapes};

/// A cursor's side, as a fraction of the canvas's unit.
const CURSOR_SIDE: f64 = 0.06;
/// The side of the hint's pointer, as a fraction of the canvas's unit.
const HINT_SIDE: f64 = 0.26;
/// The hint shows at these places round the ring. A tour's cards stand between them, in the middle.
const HINTS_U: [f64; 3] = [0.0, 1.0 / 3.0, 2.0 / 3.0];
/// The hint plays once in so many seconds.
const HINT_PERIOD_S: f64 = 6.0;

pub(crate) struct Cursors {
    canvas: Canvas,
    free: Arc<Picture>,
    steering: Arc<Picture>,
    pointer: Arc<Picture>,
}

impl Cursors {
    pub(crate) fn new(canvas: Canvas) -> Self {
        Self {
            canvas,
            free: shapes::ring(CURSOR_SIDE * canvas.unit_px(), WHITE, 0.05),
            steering: shapes::ring(1.25 * CURSOR_SIDE * canvas.unit_px(), GOLD, 0.1),
            pointer: shapes::pointer(HINT_SIDE * canvas.unit_px()),
        }
    }

    pub(crate) fn sprites(&self, scene: &Scene) -> Vec<Sprite> {
        let hints = match scene.mode {
            Mode::Attract { age_s } => HINTS_U.iter().flat_map(|&u| self.hint(u, age_s)).collect(),
            _ => Vec::new(),
        };
        hints.into_iter().chain(scene.cursors.iter().map(|cursor| self.cursor(cursor))).collect()
    }

    fn cursor(&self, cursor: &Cursor) -> Sprite {
        let (picture, scale, opacity) = match cursor.steering_state {
            // The marker itself shows that it is pointed at.
            SteeringState::Free if cursor.hover.is_some() => (&self.free, 1.0, 0.25),
            SteeringState::Free => (&self.free, 1.0, 1.0),
            SteeringState::Steering => (&self.steering, 1.0, 1.0),
            SteeringState::Waiting => (&self.free, 0.7, 0.4),
        };
        self.canvas.centred(picture, cursor.at, scale).faded(opacity)
    }

    /// The hint: a pointer appears, its ring turns gold as if a button were pressed, and a ripple
    /// spreads.
    fn hint(&self, u: f64, age_s: f64) -> [Sprite; 3] {
        let phase = (age_s / HINT_PERIOD_S).fract();
        let ramp = |from: f64, to: f64| ((phase - from) / (to - from)).clamp(0.0, 1.0);
        let presence = ramp(0.0, 0.15) * (1.0 - ramp(0.8, 0.95));
        let pressed = ramp(0.35, 0.4);
        let ripple = ramp(0.35, 0.7);
        let target = WallPoint::new(u, 0.42);
        let half = self.canvas.size_rad(&self.pointer) / 2.0;
        let pointer_at = target.moved_by(half * DVec2::new(-1.0, 1.0), self.canvas.span);
        let sprite = |picture, at, scale, opacity: f64| {
            self.canvas.centred(picture, at, scale).faded(presence * opacity)
        };
        [
            sprite(&self.pointer, pointer_at, 1.0, 1.0),
            sprite(&self.free, target, 1.0 + 1.5 * ripple, 1.0 - ripple),
            sprite(&self.steering, target, 1.0, pressed),
        ]
    }
}
