//! `[flight]` and `[[destination]]`: how visitors fly, and where the menu takes them.

use perigon_geometry::{LatLon, Plane, View};
use perigon_model::{Destination, Visit};

use crate::rules::{boolean, name, number};
use crate::section::Section;

const MAX_DESTINATIONS: usize = 64;

pub(super) fn read(
    root: &mut Section<'_>,
    plane: Option<Plane>,
    home: View,
    arc_turns: Option<f64>,
) -> Visit {
    let mut default = Visit::default();
    if plane.is_some() {
        default.destinations =
            vec![Destination { name: "Home".to_owned(), place: home.centre, near_m: home.near_m }];
    }
    let destinations = root.sections("destination", MAX_DESTINATIONS, |section| {
        let name = section.require("name", name);
        if let Some(View { centre: place, near_m, .. }) =
            plane.map(|plane| super::Flat::read_view(plane, section))
        {
            return Some(Destination { name: name?, place, near_m });
        }
        super::Flat::refuse_view(section);
        let lat = section.require("lat", |value| number(value, -90.0..=90.0));
        let lon = section.require("lon", |value| number(value, -180.0..=180.0));
        let near_m = section
            .get("near_m", |value| number(value, 1.0..=18e6))
            .unwrap_or(Destination::DEFAULT_NEAR_M);
        Some(Destination { name: name?, place: LatLon::new(lat?, lon?), near_m })
    });
    root.section("flight", |section| Visit {
        pace: section.get("pace", |value| number(value, 0.2..=3.0)).unwrap_or(default.pace),
        idle_s: section
            .get("idle_s", |value| number(value, 0.0..=86_400.0))
            .unwrap_or(default.idle_s),
        most_magnification: section
            .get("most_magnification", |value| number(value, 1.0..=1e9))
            .unwrap_or(default.most_magnification),
        destinations: if destinations.is_empty() { default.destinations } else { destinations },
        explains: section.get("explain", boolean).unwrap_or(default.explains),
        plane,
        arc_turns,
    })
}
