//! A 1€ filter (Casiez, Roussel and Vogel) that makes up for its own lag.
//!
//! The slower a dot moves, the more it is smoothed. It is also carried along at its smoothed
//! velocity, so that a steady sweep has no lag at all, and never left further behind than
//! [`MAX_LAG_RAD`], so that a sudden one has little. The filter works on offsets, and so never
//! notices u = 0.

use std::f64::consts::TAU;

use glam::DVec2;
use perigon_geometry::WallPoint;

const RESTING_CUTOFF_HZ: f64 = 1.0;
/// How the cutoff rises with the speed, in radians of the wall a second.
const HZ_PER_SPEED: f64 = 60.0;
const VELOCITY_CUTOFF_HZ: f64 = 1.0;
/// How far the smoothed point may be from the measured one. Eleven pixels of 8192: just more than a
/// hand shakes.
const MAX_LAG_RAD: f64 = 0.0085;

pub(crate) struct Smoothed {
    pub at: WallPoint,
    velocity: DVec2,
}

impl Smoothed {
    pub(crate) fn new(at: WallPoint) -> Self {
        Self { at, velocity: DVec2::ZERO }
    }

    /// Takes in a measurement that comes so long after the one before.
    pub(crate) fn update(
        &mut self,
        before: WallPoint,
        measured: WallPoint,
        elapsed_s: f64,
        span: f64,
    ) {
        let part = |cutoff_hz: f64| -(-TAU * cutoff_hz * elapsed_s).exp_m1();
        if elapsed_s > 0.0 {
            self.velocity = self
                .velocity
                .lerp(before.offset_to(measured, span) / elapsed_s, part(VELOCITY_CUTOFF_HZ));
        }
        // At the speeds of tremor, the velocity is noise, and carries nothing along.
        let speed = self.velocity.length();
        let carried = self.velocity * elapsed_s * (speed / 0.1).min(1.0).powi(2);
        let behind = (measured.offset_to(self.at, span) + carried)
            * (1.0 - part(RESTING_CUTOFF_HZ + HZ_PER_SPEED * speed * speed / (speed + 0.1)));
        self.at = measured.moved_by(behind.clamp_length_max(MAX_LAG_RAD), span);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How far from the true path the smoothed dot is, RMS in pixels of 8192, after a second.
    fn error_px(path_px: impl Fn(f64) -> f64, tremor_px: f64) -> f64 {
        let point = |px: f64| WallPoint::new((px / 8192.0).rem_euclid(1.0), 0.5);
        let measured =
            |time_s: f64| point(path_px(time_s) + tremor_px * (time_s * 9.0 * TAU).sin());
        let mut smoothed = Smoothed::new(measured(0.0));
        let errors: Vec<_> = (1..=180)
            .map(f64::from)
            .map(|frame| {
                smoothed.update(
                    measured((frame - 1.0) / 60.0),
                    measured(frame / 60.0),
                    1.0 / 60.0,
                    0.7,
                );
                smoothed.at.offset_to(point(path_px(frame / 60.0)), 0.7).length_squared()
            })
            .collect();
        (errors[60..].iter().sum::<f64>() / 120.0).sqrt() * 8192.0 / TAU
    }

    #[test]
    fn the_filter_is_steady_at_rest_on_u_0_and_keeps_up_with_a_sweep_across_it() {
        let resting = error_px(|_| 0.0, 8.0);
        let sweeping = error_px(|time_s| 900.0 * time_s - 1800.0, 0.0);
        let swinging = error_px(|time_s| 400.0 * (3.0 * time_s).sin(), 0.0);
        assert!(
            resting < 1.5 && sweeping < 0.1 && swinging < 5.0,
            "{resting} {sweeping} {swinging}"
        );
    }
}
