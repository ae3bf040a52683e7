//! Nothing is kept that is not a whole picture, or that the layer has declared a placeholder.

use perigon_config::Placeholder;

use crate::TileError;
use crate::decode::decode_unresized;

#[derive(Default)]
pub(super) struct TileFilter {
    samples: Vec<Vec<u8>>,
    etags: Vec<String>,
    colours: Vec<[u8; 3]>,
}

impl TileFilter {
    pub(super) fn new(placeholders: &[Placeholder]) -> Result<Self, String> {
        let mut tile_filter = Self::default();
        for placeholder in placeholders {
            match placeholder {
                Placeholder::Sample(path) => tile_filter.samples.push(
                    std::fs::read(path)
                        .map_err(|error| format!("cannot read {}: {error}", path.display()))?,
                ),
                Placeholder::ETag(tag) => tile_filter.etags.push(tag.clone()),
                Placeholder::Colour(colour) => tile_filter.colours.push(*colour),
            }
        }
        Ok(tile_filter)
    }

    /// Whether a picture is a real tile. Open ocean and ice are plain too, so a plain picture is a
    /// placeholder only in a colour that was declared.
    pub(super) fn passes(&self, bytes: &[u8], etag: &[u8]) -> Result<bool, TileError> {
        let etag = String::from_utf8_lossy(etag);
        if self.samples.iter().any(|sample| sample == bytes)
            || self.etags.iter().any(|tag| tag == etag.trim_start_matches("W/").trim_matches('"'))
        {
            return Ok(false);
        }
        let picture = decode_unresized(bytes)?;
        let fills_it = |colour: &[u8; 3]| {
            picture.pixels().all(|pixel| (0..3).all(|c| pixel[c].abs_diff(colour[c]) <= 1))
        };
        Ok(!self.colours.iter().any(fills_it))
    }
}
