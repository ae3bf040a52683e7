//! `[sound]`, `[output]` and `[[pointer]]`: what the show gives out besides pictures.

use std::net::SocketAddr;

use serde_json::json;

use crate::rules::{Rule, comma_separated, integer, list, number, socket_address, string};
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
    /// The volume of all sound, from 0 to 1.
    pub volume: f64,
}

/// Who hears from the show by OSC.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Listeners {
    /// The addresses that get the view, the speed and events.
    pub venue: Vec<SocketAddr>,
    /// The pointers' vibration motors.
    pub motors: Vec<Motor>,
}

/// A `[[pointer]]`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Motor {
    /// The number that the pointer's buttons send. With none, the motor hears of every pointer.
    pub number: Option<i32>,
    /// Where the motor listens.
    pub address: SocketAddr,
}

/// The angles of evenly spaced loudspeakers. Like projectors, loudspeakers share the ring evenly
/// from u = 0.
fn evenly(count: usize) -> Vec<f64> {
    (0..count).map(|index| (index as f64 + 0.5) * 360.0 / count as f64 - 180.0).collect()
}

/// A number of evenly spaced loudspeakers, or the angle of each.
fn loudspeakers<'r>() -> Rule<'r, Vec<f64>> {
    let (min, max) = LOUDSPEAKERS.into_inner();
    let mut count = integer(LOUDSPEAKERS).map(evenly);
    let mut angles = list(number(-360.0..=360.0)).with("minItems", min).with("maxItems", max);
    Rule::new(json!({ "anyOf": [count.schema, angles.schema] }), move |value| {
        match value.as_array() {
            Some(items) if LOUDSPEAKERS.contains(&(items.len() as i64)) => angles.read(value),
            Some(items) => Err(format!("expected {min} to {max} angles, not {}", items.len())),
            None => count.read(value),
        }
    })
}

impl Default for SoundSettings {
    fn default() -> Self {
        Self { loudspeakers_deg: evenly(2), device: "default".to_owned(), volume: 1.0 }
    }
}

impl SoundSettings {
    pub(super) fn read(section: &mut Section<'_>) -> Self {
        let default = Self::default();
        Self {
            loudspeakers_deg: section.get_or(
                "loudspeakers",
                loudspeakers(),
                default.loudspeakers_deg,
                "How many there are, or each channel's angle from the wall's middle",
            ),
            device: section.get_or("device", string(), default.device, "An ALSA device"),
            volume: section.get_or("volume", number(0.0..=1.0), default.volume, "From 0 to 1"),
        }
    }
}

impl Listeners {
    pub(super) fn read(root: &mut Section<'_>) -> Self {
        // A port alone needs no quotation marks.
        let addresses_rule = comma_separated()
            .with("type", ["string", "integer", "array"])
            .with("items", socket_address().schema)
            .and_then(|text| text.split_terminator(',').map(parse_address).collect());
        Self {
            venue: root.section("output", "OSC that goes out", |section| {
                section.get_or(
                    "osc",
                    addresses_rule,
                    Vec::new(),
                    "Who gets the view, the speed and events",
                )
            }),
            motors: root.sections(
                "pointer",
                MAX_POINTERS,
                "A pointer's vibration motor",
                |section| {
                    let number = section.get(
                        "number",
                        integer(0..=i32::MAX.into()),
                        "The number that its buttons send",
                    );
                    Some(Motor {
                        number,
                        address: section.require("motor", socket_address(), "Its UDP address")?,
                    })
                },
            ),
        }
    }
}
