//! `[sound]`, `[output]` and `[[pointer]]`: what the show gives out besides pictures.

use std::net::SocketAddr;

use crate::rules::{as_text, integer, list, number, socket_address, string};
use crate::section::Section;
use crate::values::parse_address;

const LOUDSPEAKERS: std::ops::RangeInclusive<i64> = 2..=8;
const MAX_POINTERS: usize = 32;

/// `[sound]`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SoundSettings {
    /// For each channel, the angle from the wall's middle to its loudspeaker, clockwise.
    pub loudspeakers_deg: Vec<f64>,
    /// An ALSA device.
    pub device: String,
    /// From 0 to 1.
    pub volume: f64,
}

/// Who hears from the show by OSC.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Listeners {
    /// These get the view, the speed and events.
    pub venue: Vec<SocketAddr>,
    /// The pointers' vibration motors.
    pub motors: Vec<Motor>,
}

/// A `[[pointer]]`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Motor {
    /// The number that its buttons send. With none, it hears of every pointer.
    pub number: Option<i32>,
    /// Where it listens.
    pub address: SocketAddr,
}

/// Like projectors, loudspeakers share the ring evenly from u = 0.
fn evenly(count: usize) -> Vec<f64> {
    (0..count).map(|index| (index as f64 + 0.5) * 360.0 / count as f64 - 180.0).collect()
}

impl Default for SoundSettings {
    fn default() -> Self {
        Self { loudspeakers_deg: evenly(2), device: "default".to_owned(), volume: 1.0 }
    }
}

impl SoundSettings {
    pub(super) fn read(section: &mut Section<'_>) -> Self {
        let default = Self::default();
        let loudspeakers_deg = section.get("loudspeakers", |value| match value.as_array() {
            Some(angles) if LOUDSPEAKERS.contains(&(angles.len() as i64)) => {
                list(value, |angle| number(angle, -360.0..=360.0))
            }
            Some(angles) => Err(format!("expected 2 to 8 angles, not {}", angles.len())),
            None => integer(value, LOUDSPEAKERS).map(evenly),
        });
        Self {
            loudspeakers_deg: loudspeakers_deg.unwrap_or(default.loudspeakers_deg),
            device: section.get("device", string).unwrap_or(default.device),
            volume: section
                .get("volume", |value| number(value, 0.0..=1.0))
                .unwrap_or(default.volume),
        }
    }
}

impl Listeners {
    pub(super) fn read(root: &mut Section<'_>) -> Self {
        let addresses = |text: String| text.split_terminator(',').map(parse_address).collect();
        Self {
            venue: root
                .section("output", |section| section.get("osc", |value| addresses(as_text(value)?)))
                .unwrap_or_default(),
            motors: root.sections("pointer", MAX_POINTERS, |section| {
                let number = section.get("number", |value| integer(value, 0..=i32::MAX.into()));
                Some(Motor { number, address: section.require("motor", socket_address)? })
            }),
        }
    }
}
