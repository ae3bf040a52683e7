//! How long it takes to lay out a frame's labels, with the embedded names and with a million.

use std::time::Instant;

use anyhow::Result;
use perigon_config::Wall;
use perigon_content::Names;
use perigon_geometry::EARTH_RADIUS_M;
use perigon_places::{Name, embedded_names};
use perigon_show::{Collection, Scene};
use serde::Serialize;
use serde_json::{Value, json};

use super::flight;
use super::harness::{Bench, percentile};

const MILLION: usize = 1_000_000;
const FLIGHT_S: f64 = 15.0;

#[derive(Serialize)]
struct Figures {
    names: usize,
    /// How many labels are on the wall, on average.
    labels: usize,
    median_ms: f64,
    p99_ms: f64,
    most_ms: f64,
}

pub(super) fn measure(bench: &mut Bench) -> Result<(Value, String)> {
    let names = embedded_names("en");
    let embedded = cruise(bench, names.clone(), 0.0);
    let million = cruise(bench, with_villages(names), FLIGHT_S);
    let text = format!(
        "The labels of a frame, in ms: the median, the 99th percentile, the most\n{}\n{}",
        embedded.row(),
        million.row()
    );
    Ok((json!({ "embedded": embedded, "million": million }), text))
}

/// Times the whole overlay, on the show's thread, in a flight that runs in real time.
fn cruise(bench: &mut Bench, names: Vec<Name>, start_s: f64) -> Figures {
    let Wall { pixels, frame_rate, .. } = bench.site.wall;
    let count = names.len();
    bench.compositor.set_names(Names::new(names, None));
    let mut times_ms = Vec::new();
    let mut labels = 0;
    let began = Instant::now();
    for frame in 0..(FLIGHT_S * frame_rate) as u32 {
        let time_s = f64::from(frame) / frame_rate;
        flight::wait_until(began, time_s);
        let panorama = bench.panorama(flight::cruise_at(time_s));
        let scene = Scene { time_s: start_s + time_s, ..Scene::of(panorama, Collection::empty()) };
        let started = Instant::now();
        bench.compositor.frame(&scene, pixels);
        times_ms.push(started.elapsed().as_secs_f64() * 1e3);
        labels += bench.compositor.labels().labels.len();
    }
    let [median_ms, p99_ms, most_ms] =
        [0.5, 0.99, 1.0].map(|fraction| percentile(times_ms.iter().copied(), fraction));
    Figures { names: count, labels: labels / times_ms.len(), median_ms, p99_ms, most_ms }
}

impl Figures {
    fn row(&self) -> String {
        let Self { names, labels, median_ms, p99_ms, most_ms } = self;
        format!(
            "  {names:9} names  {median_ms:6.3} {p99_ms:6.3} {most_ms:6.3}   with {labels} on the \
             wall on average"
        )
    }
}

/// Adds villages until there are a million names. They lie round the real towns, so that they crowd
/// where real ones do.
fn with_villages(mut names: Vec<Name>) -> Vec<Name> {
    let mut rng = fastrand::Rng::with_seed(1);
    let towns = names.len();
    while names.len() < MILLION {
        let place = names[rng.usize(..towns)]
            .place
            .destination(7.0 * rng.f64(), 80_000.0 * rng.f64().sqrt() / EARTH_RADIUS_M);
        let text = format!("{}by", names[rng.usize(..towns)].text);
        names.push(Name::town(&text, place, (9.6 * rng.f64()).exp()));
    }
    names
}
