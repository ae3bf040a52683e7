//! Points, lines and polygons, cut to tiles. This crate knows nothing of files, threads or GPUs.
//!
//! The two halves of a [`Drawing`] take different ways to the wall. Areas are painted into the
//! imagery's tiles (`fill`), so they are right wherever the imagery is: across every cut, and round the
//! centre, its antipode and the poles. Lines and dots must keep their width, so they stay geometry
//! (`strokes`).

mod fill;
mod legend;
mod path;
mod strokes;

use perigon_config::{Colour, Feature, VectorLayer};
use perigon_geometry::LatLon;

pub use self::fill::Fill;
use self::legend::Classes;
pub use self::legend::Legend;
use self::path::Path;

/// Pale gold shows on sea, forest and ice alike.
const USUAL_COLOUR: Colour = [255, 214, 130, 255];
const DOT_RIM: Colour = [10, 12, 16, 200];
const DOT_RIM_PX: f32 = 2.5;

/// Any number of layers, ready to be cut.
#[derive(Default)]
pub struct Drawing {
    /// Each from the bottom up.
    areas: Vec<Area>,
    lines: Vec<Line>,
    /// Of the layers that are coloured by a property.
    pub legends: Vec<Legend>,
    /// Of the layers that have one.
    pub credits: Vec<String>,
}

/// A point is inside if it is inside an odd number of the rings, whichever way they wind.
struct Area {
    rings: Vec<Path>,
    colour: Colour,
}

/// A path of one point is a dot.
struct Line {
    path: Path,
    width_px: f32,
    colour: Colour,
}

impl Drawing {
    /// Puts a layer on top.
    pub fn add(&mut self, layer: &VectorLayer, features: &[Feature]) {
        let classes =
            layer.colour_by.as_ref().map(|property| Classes::new(layer, property, features));
        for feature in features {
            let paint = layer.paint.or(feature.paint);
            let classed = classes.as_ref().map(|classes| classes.colour_of(feature));
            let (usual_fill_opacity, usual_outline) = match (classed, paint.fill) {
                // Over ice, anything less would no longer be the legend's colour.
                (Some(_), _) => (1.0, [10, 12, 16, 150]),
                (None, fill) => (fill.map_or(0.2, |_| 0.6), USUAL_COLOUR),
            };
            let own = |colour: Option<Colour>| classed.or(colour).unwrap_or(USUAL_COLOUR);
            let width_px = paint.stroke_width.unwrap_or(1.5) as f32;
            let opacity = paint.stroke_opacity.unwrap_or(1.0);
            for polygon in &feature.polygons {
                let colour =
                    faded(own(paint.fill), paint.fill_opacity.unwrap_or(usual_fill_opacity));
                self.areas
                    .extend((colour[3] > 0).then(|| Area { rings: path::rings(polygon), colour }));
                for outline in polygon.iter().flat_map(|ring| path::outlines(ring)) {
                    self.add_line(
                        &outline,
                        width_px,
                        faded(paint.stroke.unwrap_or(usual_outline), opacity),
                    );
                }
            }
            feature
                .lines
                .iter()
                .for_each(|line| self.add_line(line, width_px, faded(own(paint.stroke), opacity)));
            let size_px = paint.marker_size.unwrap_or(10.0) as f32;
            let colour = own(paint.marker_colour);
            for &point in feature.points.iter().filter(|_| size_px > 0.0 && colour[3] > 0) {
                self.add_line(&[point], size_px + DOT_RIM_PX, DOT_RIM);
                self.add_line(&[point], size_px, colour);
            }
        }
        self.legends.extend(classes.map(|classes| classes.legend));
        self.credits.extend(layer.credit.clone());
    }

    /// Whether there are any lines or dots.
    pub fn has_strokes(&self) -> bool {
        !self.lines.is_empty()
    }

    fn add_line(&mut self, places: &[LatLon], width_px: f32, colour: Colour) {
        self.lines.extend((width_px > 0.0 && colour[3] > 0 && !places.is_empty()).then(|| Line {
            path: Path::along(places),
            width_px,
            colour,
        }));
    }
}

fn faded([red, green, blue, alpha]: Colour, opacity: f64) -> Colour {
    [red, green, blue, (f64::from(alpha) * opacity).round() as u8]
}
