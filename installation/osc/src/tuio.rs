//! TUIO 1.1 cursors: `source`, `alive`, `set` and `fseq`, from any number of trackers.

use std::collections::BTreeMap;
use std::net::IpAddr;

use perigon_geometry::WallPoint;
use perigon_show::{Event, PointerId};
use rosc::OscType;

use crate::packet::{Dropped, number};

const MAX_SOURCES: usize = 16;
const MAX_CURSORS: usize = 64;
/// A frame that is further behind than this means that the tracker has restarted.
const MAX_BEHIND: i64 = 100;
/// A frame that comes after so much silence means that the tracker has restarted.
const SILENCE_MS: u64 = 1000;

#[derive(Default)]
pub(crate) struct Tuio {
    sources: BTreeMap<(IpAddr, String), Source>,
    next_number: u32,
}

struct Source {
    number: u32,
    frame: i64,
    heard_ms: u64,
    cursors: BTreeMap<i32, WallPoint>,
}

/// The messages of one packet.
#[derive(Default)]
pub(crate) struct Bundle {
    source: String,
    alive: Option<Vec<i32>>,
    sets: Vec<(i32, WallPoint)>,
    frame: Option<i64>,
}

impl Bundle {
    pub(crate) fn add(&mut self, arguments: &[OscType]) -> Result<(), Dropped> {
        let [OscType::String(command), rest @ ..] = arguments else {
            return Err(Dropped::Malformed);
        };
        let numbers =
            || rest.iter().map(number).collect::<Option<Vec<_>>>().ok_or(Dropped::Malformed);
        match (command.as_str(), rest) {
            ("source", [OscType::String(name), ..]) => {
                self.source = name.chars().take(100).collect()
            }
            ("alive", _) => self.alive = Some(numbers()?.into_iter().map(|id| id as i32).collect()),
            ("set", _) => match numbers()?[..] {
                [id, u, v, ..] if (-1.0..=2.0).contains(&u) && (-1.0..=2.0).contains(&v) => {
                    self.sets.push((id as i32, WallPoint::new(u.rem_euclid(1.0), v)))
                }
                _ => return Err(Dropped::Malformed),
            },
            ("fseq", _) => {
                self.frame = Some(*numbers()?.first().ok_or(Dropped::Malformed)? as i32 as i64)
            }
            _ => {}
        }
        Ok(())
    }
}

impl Tuio {
    /// Turns a bundle into events. Every cursor that is alive is reported, even if it has not
    /// moved, which keeps it alive.
    pub(crate) fn take(
        &mut self,
        sender: IpAddr,
        bundle: Bundle,
        now_ms: u64,
        events: &mut Vec<Event>,
    ) -> Result<(), Dropped> {
        let key = (sender, bundle.source);
        if !self.sources.contains_key(&key) {
            self.sources.retain(|_, source| now_ms < source.heard_ms + 5 * SILENCE_MS);
            if self.sources.len() >= MAX_SOURCES {
                return Err(Dropped::Flood);
            }
            self.next_number = self.next_number.wrapping_add(1);
        }
        let source = self.sources.entry(key).or_insert(Source {
            number: self.next_number,
            frame: 0,
            heard_ms: now_ms,
            cursors: BTreeMap::new(),
        });
        // −1 marks a repeat, and an equal number is more of the same frame.
        if let Some(frame) = bundle.frame.filter(|&frame| frame > 0) {
            if (1..=MAX_BEHIND).contains(&(source.frame - frame))
                && now_ms < source.heard_ms + SILENCE_MS
            {
                return Ok(());
            }
            source.frame = frame;
        }
        source.heard_ms = now_ms;
        let is_alive = |id: &i32| bundle.alive.as_ref().is_none_or(|alive| alive.contains(id));
        let tracker = source.number;
        events.extend(
            source
                .cursors
                .keys()
                .filter(|id| !is_alive(id))
                .map(|&id| Event::Leave(PointerId::Dot(tracker, id))),
        );
        source.cursors.retain(|id, _| is_alive(id));
        for &(id, at) in bundle.sets.iter().filter(|(id, _)| is_alive(id)) {
            if source.cursors.len() < MAX_CURSORS || source.cursors.contains_key(&id) {
                source.cursors.insert(id, at);
            }
        }
        let is_reported =
            |id: i32| bundle.alive.is_some() || bundle.sets.iter().any(|set| set.0 == id);
        events.extend(
            source
                .cursors
                .iter()
                .filter(|(id, _)| is_reported(**id))
                .map(|(&id, &at)| Event::Point(PointerId::Dot(tracker, id), at)),
        );
        Ok(())
    }
}
