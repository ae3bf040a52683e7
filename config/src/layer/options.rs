//! The keys of a layer. They are read from text, so that a table and a flag mean the same.

use std::ops::RangeInclusive;
use std::path::Path;
use std::time::Duration;

use perigon_geometry::{Bounds, MAX_LEVEL};
use serde_json::{Value, json};

use super::{Key, Layer, Placeholder, RowOrder};
use crate::rules::{boolean, comma_separated, integer, number, one_of, string};
use crate::values::{beside, choice, parse_number, within};

/// What a key of a layer holds, and how that is put into the layer.
#[derive(Clone, Copy)]
pub(super) enum Setter {
    Text(fn(&mut Layer, String)),
    Switch(fn(&mut Layer, bool)),
    /// A number within a range.
    Number([f64; 2], fn(&mut Layer, f64)),
    /// A whole number within a range.
    Count([i64; 2], fn(&mut Layer, usize)),
    /// Text with a syntax of its own: its schema, and its parser. Paths are relative to the folder.
    Parsed(fn() -> Value, fn(&mut Layer, &str, &Path) -> Result<(), String>),
}

/// Each key of a layer besides `tiles`, with its help in the schema.
pub(super) const OPTIONS: [(&str, &str, Setter); 15] = [
    (
        "levels",
        "The coarsest and the finest",
        Setter::Parsed(
            || json!({ "type": ["array", "string", "integer"] }),
            |layer, text, _| parse_levels(text).map(|levels| layer.levels = Some(levels)),
        ),
    ),
    (
        "bounds",
        "West, south, east, north",
        Setter::Parsed(
            || json!({ "type": ["array", "string"] }),
            |layer, text, _| parse_bounds(text).map(|bounds| layer.bounds = Some(bounds)),
        ),
    ),
    (
        "rows",
        "Where rows count from",
        Setter::Parsed(
            || one_of(&RowOrder::NAMED).schema,
            |layer, text, _| text.parse().map(|rows| layer.rows = Some(rows)),
        ),
    ),
    ("credit", "Shown while the layer is", Setter::Text(|layer, text| layer.credit = Some(text))),
    (
        "key_env",
        "The variable that holds {key}",
        Setter::Text(|layer, name| layer.request_policy.key = Some(Key::Variable(name))),
    ),
    (
        "key_file",
        "The file that holds {key}",
        Setter::Parsed(
            || string().schema,
            |layer, text, folder| {
                layer.request_policy.key = Some(Key::File(beside(folder, text)));
                Ok(())
            },
        ),
    ),
    (
        "connections",
        "Requests at a time",
        Setter::Count([1, 256], |layer, count| layer.request_policy.connections = Some(count)),
    ),
    (
        "rate",
        "Requests a second",
        Setter::Number([0.01, 1e6], |layer, rate| layer.request_policy.rate = Some(rate)),
    ),
    (
        "timeout_s",
        "For one request",
        Setter::Number([0.1, 600.0], |layer, seconds| {
            layer.request_policy.timeout = Some(Duration::from_secs_f64(seconds))
        }),
    ),
    (
        "max_age_s",
        "How long a stored tile is fresh",
        Setter::Number([1.0, 1e10], |layer, seconds| {
            layer.request_policy.max_age = Some(Duration::from_secs_f64(seconds))
        }),
    ),
    (
        "proxy",
        "A proxy's address",
        Setter::Text(|layer, text| layer.request_policy.proxy = Some(text)),
    ),
    (
        "user_agent",
        "The venue's name",
        Setter::Text(|layer, text| layer.request_policy.user_agent = Some(text)),
    ),
    (
        "seed",
        "Whether the terms allow bulk download",
        Setter::Switch(|layer, is_allowed| layer.request_policy.forbids_seeding = !is_allowed),
    ),
    (
        "prefetch",
        "Whether the terms allow fetching ahead",
        Setter::Switch(|layer, is_allowed| layer.request_policy.forbids_prefetch = !is_allowed),
    ),
    (
        "placeholder",
        "How the server says \"no data\"",
        Setter::Parsed(
            || comma_separated().schema,
            |layer, text, folder| {
                let placeholders = text.split(',').map(|item| placeholder(item.trim(), folder));
                layer.request_policy.placeholders = placeholders.collect::<Result<_, _>>()?;
                Ok(())
            },
        ),
    ),
];

impl Setter {
    /// Puts a key's value into a layer. Paths are relative to `folder`.
    pub(super) fn set(self, layer: &mut Layer, text: &str, folder: &Path) -> Result<(), String> {
        const ANSWERS: [(&str, bool); 4] =
            [("true", true), ("false", false), ("yes", true), ("no", false)];
        match self {
            Self::Text(set) => set(layer, text.to_owned()),
            Self::Switch(set) => set(layer, choice(text, &ANSWERS)?),
            Self::Number([min, max], set) => set(layer, within(parse_number(text)?, min..=max)?),
            Self::Count([min, max], set) => {
                set(layer, within(parse_number(text)?, min as f64..=max as f64)? as usize)
            }
            Self::Parsed(_, set) => set(layer, text, folder)?,
        }
        Ok(())
    }

    /// The JSON Schema of the key's value in a `[[layer]]`.
    pub(super) fn schema(self) -> Value {
        match self {
            Self::Text(_) => string().schema,
            Self::Switch(_) => boolean().schema,
            Self::Number([min, max], _) => number(min..=max).schema,
            Self::Count([min, max], _) => integer::<usize>(min..=max).schema,
            Self::Parsed(schema, _) => schema(),
        }
    }
}

/// Reads levels as `FIRST-LAST` or `FIRST,LAST`; a lone level is the last, from 0.
pub fn parse_levels(text: &str) -> Result<RangeInclusive<u8>, String> {
    let (first, last) = text.split_once(['-', '–', ',']).unwrap_or(("0", text));
    match [first, last].map(|level| level.trim().parse::<u8>()) {
        [Ok(first), Ok(last)] if first <= last && last <= MAX_LEVEL => Ok(first..=last),
        _ => Err(format!(
            "expected the coarsest level and the finest, within 0 to {MAX_LEVEL}, not `{text}`"
        )),
    }
}

/// Reads a box as `WEST,SOUTH,EAST,NORTH` in degrees.
pub fn parse_bounds(text: &str) -> Result<Bounds, String> {
    let edges = text.split(',').map(parse_number).collect::<Result<Vec<_>, _>>()?;
    let bounds = edges.try_into().ok().and_then(Bounds::new);
    bounds.ok_or_else(|| {
        "expected west, south, east and north in degrees, with south below north".to_owned()
    })
}

fn placeholder(text: &str, folder: &Path) -> Result<Placeholder, String> {
    match text.split_once(':') {
        Some(("etag", tag)) => Ok(Placeholder::ETag(tag.trim_matches('"').to_owned())),
        Some(("colour" | "color", hex)) => {
            match u32::from_str_radix(hex.trim_start_matches('#'), 16).map(u32::to_be_bytes) {
                Ok([0, r, g, b]) if hex.trim_start_matches('#').len() == 6 => {
                    Ok(Placeholder::Colour([r, g, b]))
                }
                _ => Err(format!("expected a colour such as colour:ffffff, not `{text}`")),
            }
        }
        _ if beside(folder, text).is_file() => Ok(Placeholder::Sample(beside(folder, text))),
        _ => Err(format!("`{text}` is not a file, nor `etag:TAG` or `colour:RRGGBB`")),
    }
}
