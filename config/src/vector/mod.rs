//! `[[vector]]`: a GeoJSON file that is drawn on the ground, and how.

mod features;
mod paint;

use std::path::PathBuf;

pub use self::features::Feature;
pub(crate) use self::paint::colour;
pub use self::paint::{Colour, Paint};
use crate::rules::{any_number, as_text, list, string};
use crate::section::{Section, beside};

const MAX_CLASSES: usize = 12;

/// One vector layer.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct VectorLayer {
    /// GeoJSON.
    pub file: PathBuf,
    /// What is set here goes before what the features say.
    pub paint: Paint,
    /// The property whose value chooses each feature's colour.
    pub colour_by: Option<String>,
    /// For that: the colours from the least value to the greatest,
    pub colours: Vec<Colour>,
    /// the values at which they change, rising,
    pub breaks: Vec<f64>,
    /// and the legend's heading.
    pub title: Option<String>,
    /// Whose data it is.
    pub credit: Option<String>,
}

impl From<PathBuf> for VectorLayer {
    fn from(file: PathBuf) -> Self {
        Self { file, ..Self::default() }
    }
}

impl VectorLayer {
    pub(crate) fn read(section: &mut Section<'_>) -> Option<Self> {
        let file = section.require("file", string).map(|path| beside(&section.folder(), &path));
        let mut paint = Paint::default();
        for key in Paint::KEYS {
            section.get(key, |value| paint.set(key, &as_text(value)?));
        }
        let few = |count: usize| {
            (count <= MAX_CLASSES).then_some(()).ok_or(format!("the limit is {MAX_CLASSES} values"))
        };
        let colours = section.get("colours", |value| {
            list(value, |item| colour(&string(item)?)).and_then(|all| few(all.len()).map(|()| all))
        });
        let mut breaks = section
            .get("breaks", |value| {
                list(value, any_number).and_then(|all| few(all.len()).map(|()| all))
            })
            .unwrap_or_default();
        breaks.sort_by(f64::total_cmp);
        let [colour_by, title, credit] =
            ["colour_by", "title", "credit"].map(|key| section.get(key, string));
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
