//! `[flight]` and `[[destination]]`: how visitors fly, and where the menu takes them.

use perigon_geometry::{LatLon, Plane, View};
use perigon_model::{Destination, Visit};

use super::flat::on_plane_or_earth;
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
    let destinations =
        root.sections("destination", MAX_DESTINATIONS, "A place on the world menu", |section| {
            let name = section.require("name", name(), "What visitors read");
            let on_plane = |view: View| Some((view.centre, view.near_m));
            let (place, near_m) = on_plane_or_earth(section, plane, on_plane, |section| {
                let lat = section.require("lat", number(-90.0..=90.0), "Degrees north");
                let lon = section.require("lon", number(-180.0..=180.0), "Degrees east");
                let near_m = section.get_or(
                    "near_m",
                    number(1.0..=18e6),
                    Destination::DEFAULT_NEAR_M,
                    "How low to arrive",
                );
                Some((LatLon::new(lat?, lon?), near_m))
            })?;
            Some(Destination { name: name?, place, near_m })
        });
    root.section("flight", "How visitors fly", |section| Visit {
        pace: section.get_or("pace", number(0.2..=3.0), default.pace, "Multiplies every speed"),
        idle_s: section.get_or(
            "idle_s",
            number(0.0..=86_400.0),
            default.idle_s,
            "Until the show flies by itself; 0 is never",
        ),
        most_magnification: section.get_or(
            "most_magnification",
            number(1.0..=1e9),
            default.most_magnification,
            "Visitors sink until a texel is this many pixels wide",
        ),
        destinations: if destinations.is_empty() { default.destinations } else { destinations },
        explains: section.get_or(
            "explain",
            boolean(),
            default.explains,
            "Whether the show, left alone, rolls up into the ordinary map now and then",
        ),
        plane,
        arc_turns,
    })
}
