//! `[content]` and `[labels]`: which files hold the curators' work, and how text is shown.

use std::path::PathBuf;

use crate::rules::{boolean, number, string};
use crate::section::Section;
use crate::{VectorLayer, Words};

const MAX_VECTOR_LAYERS: usize = 32;

/// `[content]` and `[words]`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ContentSettings {
    /// Lists of hotspots, and folders of photos.
    pub hotspots: Vec<PathBuf>,
    /// A hotspot that is too near or too far for the wall has its marker on the edge.
    pub edge_markers: bool,
    /// Such as `de`.
    pub language: String,
    /// The few words that visitors see.
    pub words: Words,
    /// Fonts for what the embedded ones lack.
    pub fonts: Vec<PathBuf>,
    /// `[[vector]]`, from the bottom up.
    pub vectors: Vec<VectorLayer>,
}

/// `[labels]`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LabelSettings {
    /// Whether the embedded towns and countries are shown.
    pub embedded: bool,
    /// More names.
    pub files: Vec<PathBuf>,
    /// Whose those are.
    pub credit: Option<String>,
    /// Multiplies the size of all text and markers.
    pub size: f64,
    /// Multiplies the number of labels.
    pub density: f64,
    /// Whether the compass points are shown.
    pub compass: bool,
    /// Whether a distance scale is shown.
    pub scale: bool,
}

impl Default for ContentSettings {
    fn default() -> Self {
        Self {
            hotspots: Vec::new(),
            edge_markers: true,
            language: "en".to_owned(),
            words: Words::of("en"),
            fonts: Vec::new(),
            vectors: Vec::new(),
        }
    }
}

impl Default for LabelSettings {
    fn default() -> Self {
        Self {
            embedded: true,
            files: Vec::new(),
            credit: None,
            size: 1.0,
            density: 1.0,
            compass: false,
            scale: false,
        }
    }
}

impl ContentSettings {
    pub(super) fn read(root: &mut Section<'_>) -> Self {
        let default = Self::default();
        let settings = root.section("content", |section| Self {
            hotspots: section.paths("hotspots"),
            edge_markers: section.get("edge_markers", boolean).unwrap_or(default.edge_markers),
            language: section
                .get("language", |value| language(&string(value)?))
                .unwrap_or(default.language),
            fonts: section.paths("fonts"),
            ..default
        });
        Self {
            words: root.section("words", |section| Words::read(section, &settings.language)),
            vectors: root.sections("vector", MAX_VECTOR_LAYERS, VectorLayer::read),
            ..settings
        }
    }
}

/// The region of `de-CH` or `zh_CN` makes no difference.
fn language(text: &str) -> Result<String, String> {
    match text.split(['-', '_']).next().unwrap_or_default().to_lowercase().as_str() {
        "no" | "nn" => Ok("nb".to_owned()),
        code if (2..=3).contains(&code.len())
            && code.bytes().all(|byte| byte.is_ascii_lowercase()) =>
        {
            Ok(code.to_owned())
        }
        _ => Err(format!("expected a language's code, such as en, de or zh, not `{text}`")),
    }
}

impl LabelSettings {
    pub(super) fn read(section: &mut Section<'_>) -> Self {
        let default = Self::default();
        Self {
            embedded: section.get("embedded", boolean).unwrap_or(default.embedded),
            files: section.paths("files"),
            credit: section.get("credit", string),
            size: section.get("size", |value| number(value, 0.5..=3.0)).unwrap_or(default.size),
            density: section
                .get("density", |value| number(value, 0.2..=3.0))
                .unwrap_or(default.density),
            compass: section.get("compass", boolean).unwrap_or(default.compass),
            scale: section.get("scale", boolean).unwrap_or(default.scale),
        }
    }
}
