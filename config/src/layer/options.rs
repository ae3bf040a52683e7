//! The keys of a layer. They are read from text, so that a table and a flag mean the same.

use std::ops::RangeInclusive;
use std::path::Path;
use std::time::Duration;

use perigon_geometry::{Bounds, MAX_LEVEL};

use super::{Key, Layer, Placeholder};
use crate::section::beside;
use crate::values::{choice, parse_number, within};

/// Sets one key. Paths are relative to the folder.
pub(super) type Setter = fn(&mut Layer, &str, &Path) -> Result<(), String>;

pub(super) const ALL: &[(&str, Setter)] = &[
    ("levels", |layer, text, _| some(&mut layer.levels, parse_levels(text)?)),
    ("bounds", |layer, text, _| some(&mut layer.bounds, parse_bounds(text)?)),
    ("rows", |layer, text, _| some(&mut layer.rows, text.parse()?)),
    ("credit", |layer, text, _| some(&mut layer.credit, text.to_owned())),
    ("key_env", |layer, text, _| some(&mut layer.manners.key, Key::Variable(text.to_owned()))),
    ("key_file", |layer, text, folder| {
        some(&mut layer.manners.key, Key::File(beside(folder, text)))
    }),
    ("connections", |layer, text, _| {
        some(&mut layer.manners.connections, number(text, 1.0..=256.0)? as usize)
    }),
    ("rate", |layer, text, _| some(&mut layer.manners.rate, number(text, 0.01..=1e6)?)),
    ("timeout_s", |layer, text, _| {
        some(&mut layer.manners.timeout, Duration::from_secs_f64(number(text, 0.1..=600.0)?))
    }),
    ("max_age_s", |layer, text, _| {
        some(&mut layer.manners.max_age, Duration::from_secs_f64(number(text, 1.0..=1e10)?))
    }),
    ("proxy", |layer, text, _| some(&mut layer.manners.proxy, text.to_owned())),
    ("user_agent", |layer, text, _| some(&mut layer.manners.user_agent, text.to_owned())),
    ("seed", |layer, text, _| {
        yes(text).map(|is_allowed| layer.manners.forbids_seeding = !is_allowed)
    }),
    ("prefetch", |layer, text, _| {
        yes(text).map(|is_allowed| layer.manners.forbids_prefetch = !is_allowed)
    }),
    ("placeholder", |layer, text, folder| {
        layer.manners.placeholders = text
            .split(',')
            .map(|item| placeholder(item.trim(), folder))
            .collect::<Result<_, _>>()?;
        Ok(())
    }),
];

fn some<T>(field: &mut Option<T>, value: T) -> Result<(), String> {
    *field = Some(value);
    Ok(())
}

fn number(text: &str, range: RangeInclusive<f64>) -> Result<f64, String> {
    within(parse_number(text)?, range)
}

fn yes(text: &str) -> Result<bool, String> {
    choice(text, &[("true", true), ("false", false), ("yes", true), ("no", false)])
}

/// `FIRST-LAST` or `FIRST,LAST`; a lone level is the last, from 0.
pub fn parse_levels(text: &str) -> Result<RangeInclusive<u8>, String> {
    let (first, last) = text.split_once(['-', '–', ',']).unwrap_or(("0", text));
    match [first, last].map(|level| level.trim().parse::<u8>()) {
        [Ok(first), Ok(last)] if first <= last && last <= MAX_LEVEL => Ok(first..=last),
        _ => Err(format!(
            "expected the coarsest level and the finest, within 0 to {MAX_LEVEL}, not `{text}`"
        )),
    }
}

/// `WEST,SOUTH,EAST,NORTH` in degrees.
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
