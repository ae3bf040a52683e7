//! Colours and widths, as the site and simplestyle give them.

use serde_json::json;

use crate::rules::{Rule, flag_text, string};
use crate::section::Section;
use crate::values::{choice, parse_decimal, within};

const MAX_WIDTH_PX: f64 = 32.0;

/// sRGB, with straight alpha.
pub type Colour = [u8; 4];

/// How something is drawn, as far as that has been said.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
#[allow(
    missing_docs,
    reason = "they are simplestyle's, with widths and sizes in pixels of the wall"
)]
pub struct Paint {
    pub stroke: Option<Colour>,
    pub stroke_width: Option<f64>,
    pub stroke_opacity: Option<f64>,
    pub fill: Option<Colour>,
    pub fill_opacity: Option<f64>,
    pub marker_colour: Option<Colour>,
    pub marker_size: Option<f64>,
}

/// Reads a colour: anything that CSS takes, or hexadecimal digits alone.
fn parse_colour(text: &str) -> Result<Colour, String> {
    let text = if text.trim().eq_ignore_ascii_case("none") { "transparent" } else { text };
    csscolorparser::parse(text)
        .map(|colour| colour.to_rgba8())
        .map_err(|_| format!("expected a colour such as #f2b64b or gold, not `{text}`"))
}

/// A colour in the site file.
pub(crate) fn colour<'r>() -> Rule<'r, Colour> {
    string().and_then(|text| parse_colour(&text))
}

/// What a key of [`Paint`] holds, and the field that it goes to.
#[derive(Clone, Copy)]
enum Slot {
    Colour(fn(&mut Paint) -> &mut Option<Colour>),
    /// A number from 0 to this maximum.
    Number(f64, fn(&mut Paint) -> &mut Option<f64>),
    /// A width, or one of [`MARKER_SIZES_PX`].
    MarkerSize,
}

const MARKER_SIZES_PX: [(&str, f64); 3] = [("small", 6.0), ("medium", 10.0), ("large", 16.0)];

/// Each key of the site, with its help in the schema.
const KEYS: [(&str, Slot, &str); 7] = [
    ("stroke", Slot::Colour(|paint| &mut paint.stroke), "The colour of lines and outlines"),
    (
        "stroke_width",
        Slot::Number(MAX_WIDTH_PX, |paint| &mut paint.stroke_width),
        "In pixels of the wall, up to 32",
    ),
    ("stroke_opacity", Slot::Number(1.0, |paint| &mut paint.stroke_opacity), "From 0 to 1"),
    ("fill", Slot::Colour(|paint| &mut paint.fill), "The colour of polygons"),
    ("fill_opacity", Slot::Number(1.0, |paint| &mut paint.fill_opacity), "From 0 to 1"),
    ("marker_colour", Slot::Colour(|paint| &mut paint.marker_colour), "The colour of points"),
    ("marker_size", Slot::MarkerSize, "In pixels, or small, medium or large"),
];

impl Paint {
    /// Reads the style keys of a `[[vector]]`.
    pub(super) fn read(section: &mut Section<'_>) -> Self {
        let mut paint = Self::default();
        for (key, slot, help) in KEYS {
            let schema = match slot {
                Slot::Colour(_) => colour().schema,
                Slot::Number(max, _) => json!({ "type": "number", "minimum": 0, "maximum": max }),
                Slot::MarkerSize => {
                    json!({ "type": ["number", "string"], "minimum": 0, "maximum": MAX_WIDTH_PX })
                }
            };
            section.get(key, flag_text(schema).and_then(|text| paint.fill_slot(slot, &text)), help);
        }
        paint
    }

    /// Takes a key of the site or of simplestyle. Any other changes nothing.
    pub(super) fn set(&mut self, key: &str, text: &str) -> Result<(), String> {
        let key = key.to_lowercase().replace('-', "_");
        let key = if key == "marker_color" { "marker_colour" } else { &key };
        match KEYS.iter().find(|(name, ..)| *name == key) {
            Some(&(_, slot, _)) => self.fill_slot(slot, text),
            None => Ok(()),
        }
    }

    fn fill_slot(&mut self, slot: Slot, text: &str) -> Result<(), String> {
        let number = |max: f64| within(parse_decimal(text.trim_end_matches("px"))?, 0.0..=max);
        match slot {
            Slot::Colour(field) => *field(self) = Some(parse_colour(text)?),
            Slot::Number(max, field) => *field(self) = Some(number(max)?),
            Slot::MarkerSize => {
                let size_px = number(MAX_WIDTH_PX).or_else(|_| choice(text, &MARKER_SIZES_PX))?;
                self.marker_size = Some(size_px);
            }
        }
        Ok(())
    }

    /// This paint, with what it leaves open taken from another.
    pub fn or(self, other: Self) -> Self {
        Self {
            stroke: self.stroke.or(other.stroke),
            stroke_width: self.stroke_width.or(other.stroke_width),
            stroke_opacity: self.stroke_opacity.or(other.stroke_opacity),
            fill: self.fill.or(other.fill),
            fill_opacity: self.fill_opacity.or(other.fill_opacity),
            marker_colour: self.marker_colour.or(other.marker_colour),
            marker_size: self.marker_size.or(other.marker_size),
        }
    }
}
