//! Places that curators mark.

use std::path::Path;

use perigon_geometry::LatLon;

use crate::Problems;
use crate::section::{Section, choice, name, number, read_file, string};

const MOST_HOTSPOTS: usize = 100_000;

/// A marked place.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hotspot {
    /// What visitors read.
    pub name: String,
    /// Where it is.
    pub place: LatLon,
    /// What it offers.
    pub kind: HotspotKind,
    /// Its picture or camera.
    pub source: Option<String>,
}

/// What a hotspot offers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum HotspotKind {
    /// Somewhere to fly to.
    #[default]
    Place,
    /// A photo that fills the ring.
    Panorama,
    /// A live picture.
    Webcam,
}

impl HotspotKind {
    const ALL: [Self; 3] = [Self::Place, Self::Panorama, Self::Webcam];

    /// The word in files.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Place => "place",
            Self::Panorama => "panorama",
            Self::Webcam => "webcam",
        }
    }
}

/// Reads a TOML file of `[[hotspot]]` tables.
pub fn read_hotspots(file: &Path) -> Result<Vec<Hotspot>, Problems> {
    read_file(file, read_all)
}

pub(crate) fn read_all(root: &mut Section<'_>) -> Vec<Hotspot> {
    root.sections("hotspot", MOST_HOTSPOTS, |section| {
        let name = section.require("name", name);
        let lat = section.require("lat", |value| number(value, -90.0..=90.0));
        let lon = section.require("lon", |value| number(value, -180.0..=180.0));
        let kind = section.get("kind", |value| {
            choice(&string(value)?, &HotspotKind::ALL.map(|kind| (kind.name(), kind)))
        });
        let source = section.get("source", string);
        Some(Hotspot {
            name: name?,
            place: LatLon::new(lat?, lon?),
            kind: kind.unwrap_or_default(),
            source,
        })
    })
}
