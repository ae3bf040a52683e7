//! `[wall]`: the screen, and what all its projectors share.

use perigon_geometry::{Projection, span_of_pixels};

use crate::rules::{array, integer, number, parsed};
use crate::section::Section;

/// The screen.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Wall {
    /// Its resolution, all the way round. For an arc, that of the whole ring that it is a part of.
    pub pixels: [u32; 2],
    /// The part of a turn that it shows, around u = ½, if its ends do not meet.
    pub arc_turns: Option<f64>,
    /// How the Earth is flattened.
    pub projection: Projection,
    /// The part of a projector's picture that it shares with each neighbour, if not calibrated.
    pub overlap: Option<f64>,
    /// A projector's black as a part of its white, in linear light.
    pub black_level: f64,
    /// Frames a second, at most.
    pub frame_rate: f64,
    span: Option<f64>,
    /// From the size in metres.
    true_span: Option<f64>,
}

impl Default for Wall {
    fn default() -> Self {
        Self {
            pixels: [8192, 928],
            arc_turns: None,
            projection: Projection::default(),
            overlap: None,
            black_level: 0.0,
            frame_rate: 60.0,
            span: None,
            true_span: None,
        }
    }
}

impl Wall {
    /// The longest side of a wall, or of a picture of one.
    pub const MAX_PX: u32 = 65_536;

    /// The height of the stripe in ln ρ, for a picture of the whole wall with so many pixels.
    pub fn span(&self, pixels: [u32; 2]) -> f64 {
        self.span.or(self.true_span).unwrap_or(span_of_pixels(pixels))
    }

    /// The part of a turn that it shows.
    pub fn turns(&self) -> f64 {
        self.arc_turns.unwrap_or(1.0)
    }

    /// The pixels that are there.
    pub fn shown_px(&self) -> [u32; 2] {
        [(f64::from(self.pixels[0]) * self.turns()).round() as u32, self.pixels[1]]
    }

    /// The whole ring's pixels, for a picture of the wall with so many.
    pub fn ring_px(&self, [width, height]: [u32; 2]) -> [u32; 2] {
        [(f64::from(width) / self.turns()).round() as u32, height]
    }

    /// The screen's real shape, whatever span is shown on it.
    pub fn height_per_radius(&self) -> f64 {
        self.true_span.unwrap_or(span_of_pixels(self.pixels))
    }

    pub(super) fn read(section: &mut Section<'_>) -> Self {
        let default = Self::default();
        let pixels = section
            .get("pixels", |value| array(value, |side| integer(side, 1..=Self::MAX_PX.into())));
        let diameter_m = section.get("diameter_m", |value| number(value, 0.1..=1000.0));
        let height_m = section.get("height_m", |value| number(value, 0.1..=1000.0));
        for (given, missing) in [("diameter_m", "height_m"), ("height_m", "diameter_m")] {
            if section.has(given) && !section.has(missing) {
                section.complain(
                    given,
                    format!("`{given}` says nothing without `{missing}`"),
                    "give both, or neither",
                );
            }
        }
        let true_span =
            diameter_m.zip(height_m).map(|(diameter_m, height_m)| height_m / (diameter_m / 2.0));
        let arc = Self {
            arc_turns: section
                .get("arc_deg", |value| number(value, 45.0..=360.0))
                .map(|degrees| degrees / 360.0),
            ..default
        };
        Self {
            pixels: pixels.map_or(default.pixels, |pixels| arc.ring_px(pixels)),
            arc_turns: arc.arc_turns,
            span: section.get("span", |value| number(value, 0.01..=50.0)),
            true_span,
            projection: section.get("projection", parsed).unwrap_or(default.projection),
            overlap: section.get("overlap", |value| number(value, 0.0..=0.5)),
            black_level: section
                .get("black_level", |value| number(value, 0.0..=0.1))
                .unwrap_or(default.black_level),
            frame_rate: section
                .get("frame_rate", |value| number(value, 1.0..=500.0))
                .unwrap_or(default.frame_rate),
        }
    }
}
