//! A visit as lines of JSON: the rules that the show began with, then each event with its
//! millisecond. The show is pure, so that is all it takes to replay the visit exactly.

use std::collections::VecDeque;
use std::sync::Arc;

use anyhow::{Context, Error, Result, bail, ensure};
use perigon_geometry::{LatLon, Projection, View};
use serde::{Deserialize, Serialize};

use crate::event::Event;
use crate::exhibit::ExhibitFactory;
use crate::state::{Rules, Show};

/// The first line of a recording. Each later line is `[millisecond, event]`.
#[derive(Serialize, Deserialize)]
pub struct RecordingHeader {
    version: u32,
    rules: Rules,
}

/// A recording that has been checked.
pub struct Recording {
    /// What the show began with.
    pub rules: Rules,
    /// The events in order, each with its millisecond.
    pub events: VecDeque<(u64, Event)>,
}

impl RecordingHeader {
    /// The newest version of the format.
    pub const VERSION: u32 = 1;

    /// The header for a show that begins with these rules.
    pub fn new(rules: Rules) -> Self {
        Self { version: Self::VERSION, rules }
    }
}

impl Recording {
    /// Reads and checks the lines that follow a header. Errors name the line.
    pub fn new(
        RecordingHeader { rules, .. }: RecordingHeader,
        event_lines: &str,
        factory: Arc<dyn ExhibitFactory>,
    ) -> Result<Self> {
        check_rules(&rules)?;
        let show = Show::new(rules.clone(), factory);
        let timed_event = |line| {
            let (time_ms, event) = serde_json::from_str(line)?;
            check_event(&event, &show).map(|()| (time_ms, event))
        };
        let events = (2..)
            .zip(event_lines.lines())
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

fn check_event(event: &Event, show: &Show) -> Result<()> {
    let are_places = match event {
        Event::Reshape(..=0.0) => bail!("a span must be positive"),
        Event::Goto(place, _) => is_place(*place, 1.0),
        Event::Visit(place, near_m) => is_place(*place, *near_m),
        Event::Content(collection) => {
            let hotspots = || collection.content.all_hotspots();
            hotspots().try_for_each(|hotspot| show.check_hotspot(hotspot)).map_err(Error::msg)?;
            hotspots().all(|hotspot| is_place(hotspot.place, hotspot.near_m))
        }
        _ => true,
    };
    ensure!(are_places, "there is no such place");
    Ok(())
}

fn is_place(centre: LatLon, near_m: f64) -> bool {
    View { centre, near_m, heading_deg: 0.0 }.checked(Projection::Stereographic).is_ok()
}
