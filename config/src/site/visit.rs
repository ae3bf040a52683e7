//! `[flight]` and `[[destination]]`: how visitors fly, and where the menu takes them.

use perigon_geometry::{LatLon, Plane, View};
use serde::{Deserialize, Serialize};

use crate::rules::{boolean, name, number};
use crate::section::Section;

const MAX_DESTINATIONS: usize = 64;
const DESTINATION_NEAR_M: f64 = 2000.0;

/// How visitors fly.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Visit {
    /// Multiplies every speed.
    pub pace: f64,
    /// How long the show is left alone before it flies by itself; 0 means never.
    pub idle_s: f64,
    /// Descent stops where a texel has grown to so many pixels.
    pub most_magnification: f64,
    /// At least one.
    pub destinations: Vec<Destination>,
    /// Whether it now and then rolls up into the ordinary map, while it is left alone.
    #[serde(default)]
    pub explains: bool,
    /// What flight keeps to, if not the Earth.
    #[serde(default)]
    pub plane: Option<Plane>,
    /// The part of the ring that is there, if not all of it.
    #[serde(default)]
    pub arc_turns: Option<f64>,
}

/// A place on the world menu, and a stop of the attract flight.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Destination {
    /// What visitors read.
    pub name: String,
    /// Where it is.
    pub place: LatLon,
    /// How low to arrive, if the imagery allows.
    pub near_m: f64,
}

impl Default for Visit {
    fn default() -> Self {
        let places = [
            ("New York", 40.779, -73.963),
            ("San Francisco", 37.775, -122.44),
            ("Rio de Janeiro", -22.952, -43.21),
            ("Cape Town", -33.925, 18.424),
            ("Giza", 29.979, 31.134),
            ("Paris", 48.858, 2.294),
            ("Reykjavík", 64.146, -21.942),
            ("Everest", 27.988, 86.925),
            ("Tokyo", 35.685, 139.753),
            ("Sydney", -33.857, 151.215),
        ];
        let destination = |(name, lat, lon): (&str, f64, f64)| Destination {
            name: name.to_owned(),
            place: LatLon::new(lat, lon),
            near_m: DESTINATION_NEAR_M,
        };
        Self {
            pace: 1.0,
            idle_s: 90.0,
            most_magnification: 6.0,
            destinations: places.map(destination).into(),
            explains: true,
            plane: None,
            arc_turns: None,
        }
    }
}

impl Visit {
    pub(super) fn read(
        root: &mut Section<'_>,
        plane: Option<Plane>,
        home: View,
        arc_turns: Option<f64>,
    ) -> Self {
        let mut default = Self::default();
        if plane.is_some() {
            default.destinations = vec![Destination {
                name: "Home".to_owned(),
                place: home.centre,
                near_m: home.near_m,
            }];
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
                .unwrap_or(DESTINATION_NEAR_M);
            Some(Destination { name: name?, place: LatLon::new(lat?, lon?), near_m })
        });
        root.section("flight", |section| Self {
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
}
