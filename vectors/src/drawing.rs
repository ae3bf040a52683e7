//! The areas, lines and dots of vector layers, in their final colours.

use perigon_config::{Colour, Feature, VectorLayer};
use perigon_geometry::LatLon;

use crate::legend::{Classes, Legend};
use crate::path::{self, Path};

/// The colour of what has none of its own. Pale gold shows on sea, forest and ice alike.
const DEFAULT_COLOUR: Colour = [255, 214, 130, 255];

const DOT_RIM: Colour = [10, 12, 16, 200];

const DOT_RIM_PX: f32 = 2.5;

/// Any number of vector layers, ready to be cut to tiles.
#[derive(Default)]
pub struct Drawing {
    /// The areas, from the bottom up.
    pub(crate) areas: Vec<Area>,
    /// The lines and dots, from the bottom up.
    pub(crate) lines: Vec<Line>,
    /// The legends of the layers that are coloured by a property.
    pub legends: Vec<Legend>,
    /// The credits of the layers that have one.
    pub credits: Vec<String>,
}

/// A filled polygon. A point is inside if it is inside an odd number of the rings, whichever way
/// they wind.
pub(crate) struct Area {
    pub rings: Vec<Path>,
    pub colour: Colour,
}

/// A stroked path. A path of one point is a dot.
pub(crate) struct Line {
    pub path: Path,
    pub width_px: f32,
    pub colour: Colour,
}

impl Drawing {
    /// Puts a layer on top.
    pub fn add(&mut self, layer: &VectorLayer, features: &[Feature]) {
        let classes =
            layer.colour_by.as_ref().map(|property| Classes::new(layer, property, features));
        for feature in features {
            let paint = layer.paint.or(feature.paint);
            let classed = classes.as_ref().map(|classes| classes.colour_of(feature));
            let (default_fill_opacity, default_outline) = match (classed, paint.fill) {
                // Over ice, anything less would no longer be the legend's colour.
                (Some(_), _) => (1.0, [10, 12, 16, 150]),
                (None, fill) => (fill.map_or(0.2, |_| 0.6), DEFAULT_COLOUR),
            };
            let own = |colour: Option<Colour>| classed.or(colour).unwrap_or(DEFAULT_COLOUR);
            let width_px = paint.stroke_width.unwrap_or(1.5) as f32;
            let opacity = paint.stroke_opacity.unwrap_or(1.0);
            for polygon in &feature.polygons {
                let colour =
                    faded(own(paint.fill), paint.fill_opacity.unwrap_or(default_fill_opacity));
                if colour[3] > 0 {
                    self.areas.push(Area { rings: path::rings(polygon), colour });
                }
                for outline in polygon.iter().flat_map(|ring| path::outlines(ring)) {
                    self.add_line(
                        &outline,
                        width_px,
                        faded(paint.stroke.unwrap_or(default_outline), opacity),
                    );
                }
            }
            for line in &feature.lines {
                self.add_line(line, width_px, faded(own(paint.stroke), opacity));
            }
            let size_px = paint.marker_size.unwrap_or(10.0) as f32;
            let colour = own(paint.marker_colour);
            for &point in feature.points.iter().filter(|_| size_px > 0.0 && colour[3] > 0) {
                self.add_line(&[point], size_px + DOT_RIM_PX, DOT_RIM);
                self.add_line(&[point], size_px, colour);
            }
        }
        if let Some(classes) = classes {
            self.legends.push(classes.legend);
        }
        if let Some(credit) = &layer.credit {
            self.credits.push(credit.clone());
        }
    }

    /// Whether there are any lines or dots.
    pub fn has_strokes(&self) -> bool {
        !self.lines.is_empty()
    }

    fn add_line(&mut self, places: &[LatLon], width_px: f32, colour: Colour) {
        if width_px > 0.0 && colour[3] > 0 && !places.is_empty() {
            self.lines.push(Line { path: Path::along(places), width_px, colour });
        }
    }
}

fn faded([red, green, blue, alpha]: Colour, opacity: f64) -> Colour {
    [red, green, blue, (f64::from(alpha) * opacity).round() as u8]
}
