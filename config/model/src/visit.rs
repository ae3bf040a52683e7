//! How visitors fly, and where the menu takes them.

use perigon_geometry::{LatLon, Plane};
use serde::{Deserialize, Serialize};

/// How visitors fly.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Visit {
    /// Multiplies every speed.
    pub pace: f64,
    /// How long the show is left alone before it flies by itself; 0 means never.
    pub idle_s: f64,
    /// Descent stops where a texel has grown to so many pixels.
    pub most_magnification: f64,
    /// The places on the world menu; at least one.
    pub destinations: Vec<Destination>,
    /// Whether the picture now and then rolls up into the ordinary map, while nobody is there.
    #[serde(default)]
    pub explains: bool,
    /// What flight keeps to, if not the Earth.
    #[serde(default)]
    pub plane: Option<Plane>,
    /// The part of the ring that is there, unless the ring is whole.
    #[serde(default)]
    pub arc_turns: Option<f64>,
}

/// A place on the world menu, and a stop of the attract flight.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Destination {
    /// What visitors read.
    pub name: String,
    /// Where the flight ends.
    pub place: LatLon,
    /// How low to arrive, if the imagery allows.
    pub near_m: f64,
}

impl Destination {
    /// How low a flight arrives where the site does not say.
    pub const DEFAULT_NEAR_M: f64 = 2000.0;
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
            near_m: Destination::DEFAULT_NEAR_M,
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
