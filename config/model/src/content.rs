//! What curators put on the wall.

use std::sync::Arc;

use perigon_geometry::LatLon;
use serde::{Deserialize, Serialize};

use crate::hotspot_kind::HotspotKind;

/// The hotspots and tours of all a site's lists.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Content {
    /// The hotspots that have markers, in the files' order.
    pub hotspots: Vec<Arc<Hotspot>>,
    /// The tours, each of which has at least one stop.
    pub tours: Vec<Arc<Tour>>,
}

/// A marked place.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Hotspot {
    /// What visitors read.
    pub name: String,
    /// Where the marker stands.
    pub place: LatLon,
    /// How low a flight there arrives, if the imagery allows.
    pub near_m: f64,
    /// Some sentences; may be empty.
    pub caption: String,
    /// Whose picture the hotspot shows; may be empty.
    pub credit: String,
    /// The exhibit that the hotspot opens, with its settings.
    #[serde(rename = "offer")]
    pub kind: HotspotKind,
}

/// A flight from stop to stop.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Tour {
    /// What visitors read on the world menu.
    pub name: String,
    /// The stops, in order.
    pub stops: Vec<Stop>,
}

/// Where a tour pauses, and opens a hotspot's exhibit.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Stop {
    /// The hotspot to open, which need not have a marker.
    pub hotspot: Arc<Hotspot>,
    /// How long to stay.
    pub pause_s: f64,
}

impl Hotspot {
    /// How low a flight arrives where neither the list nor the gazetteer says.
    pub const DEFAULT_NEAR_M: f64 = 2000.0;

    /// A hotspot with no caption and no credit.
    pub fn new(name: impl Into<String>, place: LatLon, kind: HotspotKind) -> Self {
        Self {
            name: name.into(),
            place,
            near_m: Self::DEFAULT_NEAR_M,
            caption: String::new(),
            credit: String::new(),
            kind,
        }
    }
}

impl Content {
    /// The hotspots that have markers, and then those that tours stop at.
    pub fn all_hotspots(&self) -> impl Iterator<Item = &Arc<Hotspot>> {
        let stops = self.tours.iter().flat_map(|tour| &tour.stops);
        self.hotspots.iter().chain(stops.map(|stop| &stop.hotspot))
    }
}
