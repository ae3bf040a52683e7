//! `[content]` and `[labels]`: which files hold the curators' work, and how text is shown.

use std::path::PathBuf;

use crate::rules::{boolean, number, paths, string};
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
    /// The code of the language that visitors read, such as `de`.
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
    /// Files with more names.
    pub files: Vec<PathBuf>,
    /// The attribution for the names in `files`.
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
        let folder = root.folder();
        let settings = root.section("content", "The curators' files", |section| Self {
            hotspots: section.get_or(
                "hotspots",
                paths(folder),
                default.hotspots,
                "Lists of hotspots, and folders of photos",
            ),
            edge_markers: section.get_or(
                "edge_markers",
                boolean(),
                default.edge_markers,
                "Show hotspots that are too near or too far on the edge of the wall",
            ),
            language: section.get_or(
                "language",
                string().and_then(|text| language(&text)),
                default.language,
                "Such as \"de\"",
            ),
            fonts: section.get_or(
                "fonts",
                paths(folder),
                default.fonts,
                "Fonts for what the embedded ones lack",
            ),
            ..default
        });
        Self {
            words: root.section(
                "words",
                "The few words that visitors see, in place of the language's",
                |section| Words::read(section, &settings.language),
            ),
            vectors: root.sections(
                "vector",
                MAX_VECTOR_LAYERS,
                "GeoJSON that is drawn on the ground",
                VectorLayer::read,
            ),
            ..settings
        }
    }
}

/// Reads a language's code. The region of `de-CH` or `zh_CN` makes no difference.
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
            embedded: section.get_or(
                "embedded",
                boolean(),
                default.embedded,
                "Show the embedded towns and countries",
            ),
            files: section.get_or(
                "files",
                paths(section.folder()),
                default.files,
                "More names: GeoNames dumps, GeoJSON or tables",
            ),
            credit: section.get("credit", string(), "Whose those are"),
            size: section.get_or(
                "size",
                number(0.5..=3.0),
                default.size,
                "Multiplies the size of text and markers",
            ),
            density: section.get_or(
                "density",
                number(0.2..=3.0),
                default.density,
                "Multiplies the number of labels",
            ),
            compass: section.get_or(
                "compass",
                boolean(),
                default.compass,
                "Show the compass points",
            ),
            scale: section.get_or("scale", boolean(), default.scale, "Show a scale of distances"),
        }
    }
}
