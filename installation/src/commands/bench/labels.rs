//! How long it takes to lay out a frame's labels, with the embedded names and with a million.

use std::time::Instant;

use anyhow::Result;
use perigon_geometry::{EARTH_RADIUS_M, Panorama};
use perigon_places::{Name, embedded_names};
use serde_json::{Value, json};

use super::{Bench, flight, percentile};
use crate::curation::Names;
use crate::show::{Collection, Scene};

const MILLION: usize = 1_000_000;
const FLIGHT_S: f64 = 15.0;

/// The time is that of the whole overlay, on the show's thread, in a flight that runs in real time.
pub(super) fn measure(bench: &mut Bench) -> Result<(Value, String)> {
    let embedded = embedded_names("en");
    let (mut json, mut text) = (
        json!({}),
        "The labels of a frame, in ms: the median, the 99th percentile, the most".to_owned(),
    );
    for (run, (key, names)) in
        (0..).zip([("embedded", embedded.clone()), ("million", with_villages(embedded))])
    {
        let (count, wall) = (names.len(), bench.site.wall.clone());
        bench.overlay.set_names(Names::new(names, None));
        let (mut times_ms, mut labels, began) = (Vec::new(), 0, Instant::now());
        for time_s in
            (0..(FLIGHT_S * wall.frame_rate) as u32).map(|frame| f64::from(frame) / wall.frame_rate)
        {
            flight::wait_until(began, time_s);
            let panorama = Panorama {
                view: flight::cruise_at(time_s),
                projection: wall.projection,
                span: wall.span(wall.pixels),
                opening_deg: 0.0,
            };
            let (scene, started) = (
                Scene {
                    time_s: time_s + f64::from(run) * FLIGHT_S,
                    ..Scene::of(panorama, Collection::empty())
                },
                Instant::now(),
            );
            bench.overlay.frame(&scene, wall.pixels);
            times_ms.push(started.elapsed().as_secs_f64() * 1e3);
            labels += bench.overlay.labels().labels.len();
        }
        let (labels, [median_ms, p99_ms, most_ms]) = (
            labels / times_ms.len(),
            [0.5, 0.99, 1.0].map(|part| percentile(times_ms.iter().copied(), part)),
        );
        json[key] = json!({ "names": count, "labels": labels, "median_ms": median_ms, "p99_ms": p99_ms, "most_ms": most_ms });
        text += &format!(
            "\n  {count:9} names  {median_ms:6.3} {p99_ms:6.3} {most_ms:6.3}   with {labels} on the wall on average"
        );
    }
    Ok((json, text))
}

/// Villages lie round the real towns, so that they crowd where real ones do.
fn with_villages(mut names: Vec<Name>) -> Vec<Name> {
    let (mut rng, towns) = (fastrand::Rng::with_seed(1), names.len());
    while names.len() < MILLION {
        let place = names[rng.usize(..towns)]
            .place
            .destination(7.0 * rng.f64(), 80_000.0 * rng.f64().sqrt() / EARTH_RADIUS_M);
        let text = format!("{}by", names[rng.usize(..towns)].text);
        names.push(Name::town(&text, place, (9.6 * rng.f64()).exp()));
    }
    names
}
