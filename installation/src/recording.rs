//! A visit as a file of JSON lines: the rules that the show began with, then each event with its
//! millisecond. The show is pure, so that is all it takes to replay the visit exactly.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{BufWriter, Read, Write};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use perigon_config::Content;
use perigon_geometry::{LatLon, Projection, View};
use perigon_service::{TooNew, from_versioned_json};
use serde::{Deserialize, Serialize};

use crate::show::{Event, Rules};

const VERSION: u32 = 1;
/// Some days of visitors.
const MAX_BYTES: u64 = 1 << 30;

#[derive(Serialize, Deserialize)]
struct Header<R> {
    version: u32,
    rules: R,
}

pub(crate) struct Recorder {
    file: BufWriter<File>,
    bytes: u64,
}

impl Recorder {
    /// An earlier recording is never overwritten.
    pub(crate) fn create(path: &Path) -> Result<Self> {
        let file = File::create_new(path)
            .with_context(|| format!("cannot record to {}", path.display()))?;
        Ok(Self { file: BufWriter::new(file), bytes: 0 })
    }

    pub(crate) fn begin(&mut self, rules: &Rules) -> Result<()> {
        self.write_line(&Header { version: VERSION, rules })
    }

    pub(crate) fn record(&mut self, time_ms: u64, event: &Event) -> Result<()> {
        self.write_line(&(time_ms, event))
    }

    pub(crate) fn flush(&mut self) -> Result<()> {
        Ok(self.file.flush()?)
    }

    fn write_line(&mut self, value: &impl Serialize) -> Result<()> {
        let line = serde_json::to_string(value)? + "\n";
        self.bytes += line.len() as u64;
        ensure!(self.bytes <= MAX_BYTES, "it has reached its limit of 1 GiB");
        Ok(self.file.write_all(line.as_bytes())?)
    }
}

pub(crate) struct Replay {
    pub rules: Rules,
    pub events: VecDeque<(u64, Event)>,
}

impl Replay {
    pub(crate) fn load(path: &Path) -> Result<Self> {
        let mut text = String::new();
        let read =
            File::open(path).and_then(|file| file.take(MAX_BYTES).read_to_string(&mut text));
        read.map_err(anyhow::Error::from)
            .and_then(|_| Self::parse(&text))
            .with_context(|| format!("cannot replay {}", path.display()))
    }

    /// A last line that a crash has cut short is left out.
    fn parse(text: &str) -> Result<Self> {
        let whole =
            text.trim_start_matches('\u{feff}').rsplit_once('\n').map_or("", |(whole, _)| whole);
        let (first, rest) = whole.split_once('\n').unwrap_or((whole, ""));
        let Header { rules, .. } =
            from_versioned_json(first.as_bytes(), VERSION).map_err(|error| {
                if error.is::<TooNew>() { error } else { error.context("it is not a recording") }
            })?;
        check_rules(&rules)?;
        let timed_event = |line| {
            let (time_ms, event) = serde_json::from_str(line)?;
            check_event(&event).map(|()| (time_ms, event))
        };
        let events = (2..)
            .zip(rest.lines())
            .filter(|(_, line)| !line.trim().is_empty())
            .map(|(number, line)| timed_event(line).with_context(|| format!("line {number}")));
        Ok(Self { rules, events: events.collect::<Result<_>>()? })
    }
}

fn check_rules(Rules { home, visit }: &Rules) -> Result<()> {
    home.view.checked(home.projection)?;
    let are_places = visit.destinations.iter().all(|stop| is_place(stop.place, stop.near_m));
    ensure!(
        are_places && home.span > 0.0 && (0.1..=10.0).contains(&visit.pace),
        "its rules are out of range"
    );
    Ok(())
}

fn check_event(event: &Event) -> Result<()> {
    let are_places = match event {
        Event::Reshape(..=0.0) => bail!("a span must be positive"),
        Event::Goto(place, _) => is_place(*place, 1.0),
        Event::Visit(place, near_m) => is_place(*place, *near_m),
        Event::Content(collection) => {
            let Content { hotspots, tours, .. } = &collection.content;
            let stops = tours.iter().flat_map(|tour| &tour.stops).map(|stop| &stop.hotspot);
            hotspots.iter().chain(stops).all(|hotspot| is_place(hotspot.place, hotspot.near_m))
        }
        _ => true,
    };
    ensure!(are_places, "there is no such place");
    Ok(())
}

fn is_place(centre: LatLon, near_m: f64) -> bool {
    View { centre, near_m, heading_deg: 0.0 }.checked(Projection::Stereographic).is_ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn version_1_opens_even_if_it_was_cut_short() {
        let text = concat!(
            r#"{"version":1,"rules":{"home":{"view":{"centre":{"lat_deg":1,"lon_deg":2},"near_m":300,"heading_deg":0},"#,
            r#""projection":"Stereographic","span":0.7},"visit":{"pace":1,"idle_s":90,"most_magnification":6,"destinations":[]}}}"#,
            "\n[5,{\"Point\":[{\"Dot\":[1,7]},{\"u\":0.1,\"v\":0.5}]}]\n[9,{\"Button\":[\"Fly\",\"Click\",{\"Numbered\":7}]}]\n[12,\"Gra"
        );
        let replay = Replay::parse(text).unwrap();
        assert_eq!(
            (replay.rules.home.view.near_m, replay.events.len(), replay.events[1].0),
            (300.0, 2, 9)
        );
        assert!(
            Replay::parse(&text.replace(":1,\"rules", ":2,\"rules"))
                .is_err_and(|error| error.to_string().contains("version 2"))
        );
    }
}
