//! `[wall]`: the screen, and what all its projectors share.

use perigon_geometry::{Projection, Quality, span_of_pixels};

use crate::rules::{array, integer, number, string};
use crate::section::Section;

/// The screen.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Wall {
    /// The wall's resolution, all the way round. For an arc, that of the whole ring that it is a
    /// part of.
    pub pixels: [u32; 2],
    /// The part of a turn that the wall shows, around u = ½, if its ends do not meet.
    pub arc_turns: Option<f64>,
    /// How the Earth is flattened.
    pub projection: Projection,
    /// The part of a projector's picture that it shares with each neighbour, if not calibrated.
    pub overlap: Option<f64>,
    /// A projector's black as a part of its white, in linear light.
    pub black_level: f64,
    /// Frames a second, at most.
    pub frame_rate: f64,
    /// How finely imagery is drawn; `None` leaves that to each adapter.
    pub quality: Option<Quality>,
    span: Option<f64>,
    /// The span at which shapes are true, from the wall's size in metres.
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
            quality: None,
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

    /// The part of a turn that the wall shows.
    pub fn turns(&self) -> f64 {
        self.arc_turns.unwrap_or(1.0)
    }

    /// The resolution of the part of the ring that the wall shows.
    pub fn shown_px(&self) -> [u32; 2] {
        [(f64::from(self.pixels[0]) * self.turns()).round() as u32, self.pixels[1]]
    }

    /// The whole ring's pixels, for a picture of the wall that has this width and height.
    pub fn ring_px(&self, [width, height]: [u32; 2]) -> [u32; 2] {
        [(f64::from(width) / self.turns()).round() as u32, height]
    }

    /// The screen's real shape, whatever span is shown on it.
    pub fn height_per_radius(&self) -> f64 {
        self.true_span.unwrap_or(span_of_pixels(self.pixels))
    }

    pub(super) fn read(section: &mut Section<'_>) -> Self {
        let default = Self::default();
        let pixels_rule = array(integer(1..=Self::MAX_PX.into())).with("default", default.pixels);
        let pixels = section.get("pixels", pixels_rule, "The resolution all the way round");
        let diameter_m = section.get("diameter_m", number(0.1..=1000.0), "The screen's diameter");
        let height_m = section.get("height_m", number(0.1..=1000.0), "The screen's height");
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
                .get(
                    "arc_deg",
                    number(45.0..=360.0),
                    "The bearings that a wall shows whose ends do not meet",
                )
                .map(|degrees| degrees / 360.0),
            ..default
        };
        let projection_rule = string()
            .with("enum", Projection::ALL.map(Projection::name))
            .with("default", default.projection.name())
            .and_then(|name| name.parse::<Projection>().map_err(|error| error.to_string()));
        let quality_rule = string()
            .with("enum", Quality::ALL.map(Quality::name))
            .and_then(|name| name.parse::<Quality>().map_err(|error| error.to_string()));
        Self {
            pixels: pixels.map_or(default.pixels, |pixels| arc.ring_px(pixels)),
            arc_turns: arc.arc_turns,
            span: section.get(
                "span",
                number(0.01..=50.0),
                "The height of the stripe, in natural logarithms of distance",
            ),
            true_span,
            projection: section
                .get("projection", projection_rule, "How the Earth is flattened")
                .unwrap_or(default.projection),
            overlap: section.get(
                "overlap",
                number(0.0..=0.5),
                "The part of a picture that it shares with each neighbour",
            ),
            black_level: section.get_or(
                "black_level",
                number(0.0..=0.1),
                default.black_level,
                "A projector's black as a part of its white",
            ),
            frame_rate: section.get_or(
                "frame_rate",
                number(1.0..=500.0),
                default.frame_rate,
                "Frames a second, at most",
            ),
            quality: section.get(
                "quality",
                quality_rule,
                "How finely imagery is drawn; by default `fine` on a GPU and `fast` without one",
            ),
        }
    }
}
