//! `[[vector]]`: a GeoJSON file that is drawn on the ground, and how.

mod features;
mod paint;

use std::path::PathBuf;

pub use self::features::Feature;
pub(crate) use self::paint::colour;
pub use self::paint::{Colour, Paint};
use crate::rules::{Rule, any_number, list, path, string};
use crate::section::Section;

const MAX_CLASSES: usize = 12;

/// One vector layer.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct VectorLayer {
    /// The GeoJSON file.
    pub file: PathBuf,
    /// The layer's style. What it sets goes before what the features say.
    pub paint: Paint,
    /// The property whose value chooses each feature's colour.
    pub colour_by: Option<String>,
    /// The colours for `colour_by`, from the least value to the greatest.
    pub colours: Vec<Colour>,
    /// The values of `colour_by` at which the colour changes, rising.
    pub breaks: Vec<f64>,
    /// The heading of the legend for `colour_by`.
    pub title: Option<String>,
    /// The attribution that the wall shows for the layer.
    pub credit: Option<String>,
}

impl From<PathBuf> for VectorLayer {
    fn from(file: PathBuf) -> Self {
        Self { file, ..Self::default() }
    }
}

impl VectorLayer {
    pub(crate) fn read(section: &mut Section<'_>) -> Option<Self> {
        let file = section.require("file", path(section.folder()), "The GeoJSON file");
        let paint = Paint::read(section);
        let colours =
            section.get("colours", per_class(colour()), "From the least value to the greatest");
        let mut breaks = section
            .get("breaks", per_class(any_number()), "The values at which the colour changes")
            .unwrap_or_default();
        breaks.sort_by(f64::total_cmp);
        let colour_by =
            section.get("colour_by", string(), "The property that chooses each feature's colour");
        let title = section.get("title", string(), "The legend's heading");
        let credit = section.get("credit", string(), "Whose data it is");
        Some(Self {
            file: file?,
            paint,
            colour_by,
            colours: colours.unwrap_or_default(),
            breaks,
            title,
            credit,
        })
    }
}

/// A list that is no longer than there may be classes.
fn per_class<'r, T: 'r>(item: Rule<'r, T>) -> Rule<'r, Vec<T>> {
    list(item).with("maxItems", MAX_CLASSES).and_then(|items| {
        if items.len() <= MAX_CLASSES {
            Ok(items)
        } else {
            Err(format!("the limit is {MAX_CLASSES} values"))
        }
    })
}
