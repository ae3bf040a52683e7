//! Colours and widths, as the site and simplestyle give them.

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

/// Anything that CSS takes, or hexadecimal digits alone.
pub(crate) fn colour(text: &str) -> Result<Colour, String> {
    let text = if text.trim().eq_ignore_ascii_case("none") { "transparent" } else { text };
    csscolorparser::parse(text)
        .map(|colour| colour.to_rgba8())
        .map_err(|_| format!("expected a colour such as #f2b64b or gold, not `{text}`"))
}

impl Paint {
    pub(super) const KEYS: [&str; 7] = [
        "stroke",
        "stroke_width",
        "stroke_opacity",
        "fill",
        "fill_opacity",
        "marker_colour",
        "marker_size",
    ];

    /// Takes a key of the site or of simplestyle. Any other changes nothing.
    pub(super) fn set(&mut self, key: &str, text: &str) -> Result<(), String> {
        let number =
            |most: f64| within(parse_decimal(text.trim_end_matches("px"))?, 0.0..=most).map(Some);
        match key.to_lowercase().replace('-', "_").as_str() {
            "stroke" => self.stroke = Some(colour(text)?),
            "stroke_width" => self.stroke_width = number(MAX_WIDTH_PX)?,
            "stroke_opacity" => self.stroke_opacity = number(1.0)?,
            "fill" => self.fill = Some(colour(text)?),
            "fill_opacity" => self.fill_opacity = number(1.0)?,
            "marker_colour" | "marker_color" => self.marker_colour = Some(colour(text)?),
            "marker_size" => {
                self.marker_size = number(MAX_WIDTH_PX).or_else(|_| {
                    choice(text, &[("small", 6.0), ("medium", 10.0), ("large", 16.0)]).map(Some)
                })?
            }
            _ => {}
        }
        Ok(())
    }

    /// With what it leaves open taken from another.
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
