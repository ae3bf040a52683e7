//! Putting a site's lists together.

use std::cell::LazyCell;
use std::collections::HashMap;
use std::sync::Arc;

use perigon_model::{Content, Hotspot, Stop, Tour};
use perigon_places::fold;

use super::list::{HotspotList, StopAt};
use super::sound::Sound;
use crate::Problem;
use crate::values::nearest;

/// Everything that a site's lists hold.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Joined {
    /// The hotspots and the tours.
    pub content: Content,
    /// The sounds of hotspots and of regions.
    pub sounds: Vec<Sound>,
}

impl Joined {
    /// Joins lists. A tour's stop may name a hotspot of any of them. A stop that names none is left
    /// out, and is returned as a mistake.
    pub fn of<'a>(
        lists: impl IntoIterator<Item = &'a HotspotList> + Clone,
    ) -> (Self, Vec<Problem>) {
        let mut hotspots = Vec::new();
        let mut sounds = Vec::new();
        for list in lists.clone() {
            hotspots.extend(list.hotspots().iter().map(|listed| listed.hotspot.clone()));
            sounds.extend(list.sounds.iter().cloned());
        }
        let by_name = LazyCell::new(|| {
            let first_wins = hotspots.iter().rev();
            first_wins.map(|hotspot| (fold(&hotspot.name), hotspot)).collect::<HashMap<_, _>>()
        });
        let mut mistakes = Vec::new();
        let mut tours = Vec::<Tour>::new();
        for planned in lists.into_iter().flat_map(|list| &list.stops) {
            let hotspot = match &planned.at {
                StopAt::Own(hotspot) => hotspot.clone(),
                StopAt::Named { name, caption, near_m, unknown } => {
                    let Some(&found) = by_name.get(&fold(name)) else {
                        let names = hotspots.iter().take(1000).map(|other| other.name.as_str());
                        let cure =
                            nearest(name, names).map(|likely| format!("did you mean `{likely}`?"));
                        mistakes.push(unknown.clone().with_cure(cure));
                        continue;
                    };
                    Arc::new(Hotspot {
                        caption: caption.clone().unwrap_or_else(|| found.caption.clone()),
                        near_m: near_m.unwrap_or(found.near_m),
                        ..(**found).clone()
                    })
                }
            };
            let stop = Stop { hotspot, pause_s: planned.pause_s };
            match tours.iter_mut().find(|tour| tour.name.eq_ignore_ascii_case(&planned.tour)) {
                Some(tour) => tour.stops.push(stop),
                None => tours.push(Tour { name: planned.tour.clone(), stops: vec![stop] }),
            }
        }
        drop(by_name);
        let content = Content { hotspots, tours: tours.into_iter().map(Arc::new).collect() };
        (Self { content, sounds }, mistakes)
    }
}
