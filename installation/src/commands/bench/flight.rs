//! The benchmark's endless flight: hops round the world, from rooftops to continents and down
//! again.

use std::f64::consts::PI;
use std::time::{Duration, Instant};

use perigon_geometry::{EARTH_RADIUS_M, LatLon, View};

const HOP_S: f64 = 12.0;
const HOP_RAD: f64 = 1.0;
const LOWEST_NEAR_M: f64 = 200.0;
/// No two hops land in the same place, so no tile is ever warm from an earlier one.
const START: LatLon = LatLon::new(35.2, 25.0);
const BEARING_RAD: f64 = 5.2;

pub(super) fn view_at(time_s: f64) -> View {
    let hops = (time_s / HOP_S).floor();
    let phase = (time_s / HOP_S).fract();
    // Like a visitor, the flight rises and sinks at a steady pace and covers ground in step with
    // its height.
    let logit = (HOP_RAD * EARTH_RADIUS_M / LOWEST_NEAR_M).ln() * -(phase * PI).cos();
    let done = 1.0 / (1.0 + (-logit).exp());
    let near_m = HOP_RAD * EARTH_RADIUS_M * done * (1.0 - done);
    View {
        centre: START.destination(BEARING_RAD, (hops + done) * HOP_RAD),
        near_m,
        heading_deg: 0.0,
    }
}

/// A slower flight across Europe, where names crowd: it sinks from continents to towns and rises
/// again.
pub(super) fn cruise_at(time_s: f64) -> View {
    let near_m = 150_000.0 * (2.5 * (time_s * 0.3).cos()).exp();
    View {
        centre: LatLon::new(50.0, 8.0).destination(1.0, 0.0005 * time_s),
        near_m,
        heading_deg: 0.0,
    }
}

pub(super) fn wait_until(began: Instant, time_s: f64) {
    std::thread::sleep(Duration::from_secs_f64(time_s).saturating_sub(began.elapsed()));
}
