//! What curators put on the wall: hotspots, tours and sounds.

mod edit;
pub(crate) mod fields;
mod hotspot;
mod media;
mod part;
mod photo;
pub(crate) mod position;
mod tags;
#[cfg(test)]
mod tests;
mod webcam;

use std::collections::HashMap;
use std::sync::Arc;

use perigon_geometry::LatLon;
use perigon_places::fold;
use serde::{Deserialize, Serialize};

pub use self::edit::{Change, Draft, Edit};
pub(crate) use self::hotspot::one_line;
pub use self::media::Media;
pub use self::part::Part;
use self::part::StopAt;
pub(crate) use self::part::TOML_KEYS;
pub use self::photo::Photo;
pub use self::webcam::Webcam;
use crate::Problem;
use crate::values::nearest;

/// Everything that a site's lists hold.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Content {
    /// In the files' order.
    pub hotspots: Vec<Arc<Hotspot>>,
    /// Each has at least one stop.
    pub tours: Vec<Arc<Tour>>,
    /// Those of hotspots and those of regions.
    #[serde(skip)]
    pub sounds: Vec<Sound>,
}

/// A marked place.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Hotspot {
    /// What visitors read.
    pub name: String,
    /// Where it is.
    pub place: LatLon,
    /// How low a flight there arrives, if the imagery allows.
    pub near_m: f64,
    /// Some sentences; may be empty.
    pub caption: String,
    /// Whose picture it is; may be empty.
    pub credit: String,
    /// What it offers.
    pub offer: Offer,
}

/// What a hotspot offers.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Offer {
    /// Somewhere to fly to, perhaps with a picture.
    Place(Option<Media>),
    /// A photo that fills the ring.
    Panorama(Photo),
    /// A live picture.
    Webcam(Webcam),
}

impl Offer {
    /// Its `kind` in files.
    pub const fn kind(&self) -> &'static str {
        match self {
            Self::Place(_) => "place",
            Self::Panorama(_) => "panorama",
            Self::Webcam(_) => "webcam",
        }
    }
}

/// A flight from stop to stop.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Tour {
    /// What visitors read on the world menu.
    pub name: String,
    /// In order.
    pub stops: Vec<Stop>,
}

/// Where a tour pauses, and shows what is offered there.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Stop {
    /// It need not be among the site's hotspots.
    pub hotspot: Arc<Hotspot>,
    /// How long to stay.
    pub pause_s: f64,
}

/// A sound that plays in a loop, at a place or all over a region.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sound {
    /// Its file.
    pub media: Media,
    /// Where it comes from.
    pub place: LatLon,
    /// Within this distance it is all around; 0 for a hotspot.
    pub radius_m: f64,
    /// How much further off, or higher up, it can be heard.
    pub reach_m: f64,
    /// From 0 to 1.
    pub volume: f64,
}

impl Content {
    /// Plain hotspots that come from no file.
    pub fn of_places(places: impl IntoIterator<Item = (String, LatLon)>) -> Self {
        let hotspot = |(name, place)| Hotspot {
            name,
            place,
            near_m: hotspot::USUAL_NEAR_M,
            caption: String::new(),
            credit: String::new(),
            offer: Offer::Place(None),
        };
        Self {
            hotspots: places.into_iter().map(hotspot).map(Arc::new).collect(),
            ..Self::default()
        }
    }

    /// Puts the files together. A stop may name a hotspot of any of them; one that names none is
    /// left out, and is a mistake.
    pub fn join<'a>(parts: impl IntoIterator<Item = &'a Part> + Clone) -> (Self, Vec<Problem>) {
        let (mut content, mut mistakes, mut tours) =
            (Self::default(), Vec::new(), Vec::<Tour>::new());
        for part in parts.clone() {
            content.hotspots.extend(part.hotspots.iter().cloned());
            content.sounds.extend(part.sounds.iter().cloned());
        }
        let by_name = std::cell::LazyCell::new(|| {
            content
                .hotspots
                .iter()
                .rev()
                .map(|hotspot| (fold(&hotspot.name), hotspot))
                .collect::<HashMap<_, _>>()
        });
        for stop in parts.into_iter().flat_map(|part| &part.stops) {
            let hotspot = match &stop.at {
                StopAt::Own(hotspot) => hotspot.clone(),
                StopAt::Named { name, caption, near_m, unknown } => {
                    let Some(&found) = by_name.get(&fold(name)) else {
                        let likely = nearest(
                            name,
                            content.hotspots.iter().take(1000).map(|hotspot| hotspot.name.as_str()),
                        );
                        mistakes.push(
                            unknown.clone().with_cure(
                                likely.map(|likely| format!("did you mean `{likely}`?")),
                            ),
                        );
                        continue;
                    };
                    let caption = caption.clone().unwrap_or_else(|| found.caption.clone());
                    Arc::new(Hotspot {
                        caption,
                        near_m: near_m.unwrap_or(found.near_m),
                        ..(**found).clone()
                    })
                }
            };
            let index = tours
                .iter()
                .position(|tour| tour.name.eq_ignore_ascii_case(&stop.tour))
                .unwrap_or(tours.len());
            tours.extend(
                (index == tours.len()).then(|| Tour { name: stop.tour.clone(), stops: Vec::new() }),
            );
            tours[index].stops.push(Stop { hotspot, pause_s: stop.pause_s });
        }
        drop(by_name);
        content.tours = tours.into_iter().map(Arc::new).collect();
        (content, mistakes)
    }
}
