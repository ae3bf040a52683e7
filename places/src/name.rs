//! What can be a label, and how important it is.

use perigon_geometry::{EARTH_RADIUS_M, LatLon};

/// The kind of thing that a name stands for, which decides how it is typeset.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NameKind {
    /// A country, or another stretch of land.
    Land,
    /// A country's capital.
    Capital,
    /// A town, or any other point.
    Town,
    /// A sea or a lake.
    Water,
    /// A summit.
    Peak,
}

/// A named place.
#[derive(Clone, Debug, PartialEq)]
pub struct Name {
    /// What visitors read.
    pub text: Box<str>,
    /// Where the name stands.
    pub place: LatLon,
    /// The kind of thing that is named.
    pub kind: NameKind,
    /// The name's importance, as the distance up to which it is worth showing. From the Earth's
    /// radius on, it may show anywhere.
    pub reach_m: f32,
    /// How wide an area is; 0 for a point. From much closer than this, its name would mislead.
    pub width_m: f32,
}

impl Name {
    /// A town's name. A town of 15,000 reaches 440 km, and one of two million round the world.
    pub fn town(text: &str, place: LatLon, population: f64) -> Self {
        let reach_m = 100_000.0 * (population.clamp(100.0, 1e10) / 1000.0).powf(0.55);
        Self {
            text: text.into(),
            place,
            kind: NameKind::Town,
            reach_m: reach_m as f32,
            width_m: 0.0,
        }
    }

    /// A capital's name. A capital comes before the other towns of its size.
    pub fn capital(text: &str, place: LatLon, population: f64) -> Self {
        let town = Self::town(text, place, population);
        let bonus_m = EARTH_RADIUS_M * (population / 200_000.0).clamp(0.0, 1.0).sqrt();
        Self { kind: NameKind::Capital, reach_m: town.reach_m + bonus_m as f32, ..town }
    }

    /// A summit's name. A hill reaches some kilometres, and the highest mountains round the world.
    pub fn peak(text: &str, place: LatLon, elevation_m: f64) -> Self {
        let reach_m = 20_000.0 + 0.11 * elevation_m.clamp(0.0, 9000.0).powi(2);
        Self { kind: NameKind::Peak, reach_m: reach_m as f32, ..Self::town(text, place, 0.0) }
    }

    /// An area's name. An area is named for as long as its name is not much longer than itself.
    pub fn area(text: &str, place: LatLon, kind: NameKind, width_m: f64) -> Self {
        let width_m = width_m as f32;
        Self { text: text.into(), place, kind, reach_m: (15.0 * width_m).max(10_000.0), width_m }
    }
}
