//! How text is shown: the site's settings, and its fonts.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use perigon_config::{ContentSettings, LabelSettings, Site};
use perigon_geometry::Plane;

const MAX_FONT_BYTES: u64 = 64 << 20;

/// The part of a site that says how text is shown. It takes effect when the site is saved.
pub struct Style {
    /// The site's `[content]` and `[words]`.
    pub content: ContentSettings,
    /// The site's `[labels]`.
    pub labels: LabelSettings,
    /// Fonts for the letters that the embedded ones lack.
    pub fonts: Vec<FontFile>,
    /// The flat world, if the site has one.
    pub plane: Option<Plane>,
}

/// The bytes of a TrueType or OpenType font.
pub type FontFile = Arc<Vec<u8>>;

impl Style {
    /// A site's style. This reads its fonts.
    pub fn of(site: &Site) -> Result<Arc<Self>> {
        let fonts = site.content.fonts.iter().map(|file| {
            read_font(file).with_context(|| format!("cannot use the font {}", file.display()))
        });
        Ok(Arc::new(Self {
            content: site.content.clone(),
            labels: site.labels.clone(),
            fonts: fonts.collect::<Result<_>>()?,
            plane: site.plane(),
        }))
    }
}

fn read_font(file: &Path) -> Result<FontFile> {
    ensure!(
        file.metadata()?.len() <= MAX_FONT_BYTES,
        "it is larger than the limit of {} MiB",
        MAX_FONT_BYTES >> 20
    );
    let bytes = Arc::new(std::fs::read(file)?);
    let faces = fontdb::Database::new().load_font_source(fontdb::Source::Binary(bytes.clone()));
    ensure!(!faces.is_empty(), "it is no TrueType or OpenType font");
    Ok(bytes)
}
