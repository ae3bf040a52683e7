//! The files that describe a large picture: Deep Zoom's `.dzi`, and IIIF's `info.json`.

use std::path::{Path, PathBuf};

use perigon_geometry::Plane;
use serde_json::Value;

use crate::records::Element;
use crate::{Media, Photo, text};

const MAX_DESCRIPTOR_BYTES: u64 = 1 << 20;
const TILE_SIDES: std::ops::RangeInclusive<u32> = 16..=8192;

/// How a large picture is stored.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs, reason = "the fields' names say it")]
pub enum Pyramid {
    /// `folder/LEVEL/COLUMN_ROW.ending`, where each level has half the size of the next.
    DeepZoom { folder: PathBuf, finest_level: u32, tile_px: u32, overlap_px: u32, ending: String },
    /// `folder/REGION/SIZE/0/default.*`, for each reduction that is stored.
    Iiif { folder: PathBuf, tile_px: [u32; 2], reductions: Vec<u32> },
    /// One JPEG, PNG or WebP file.
    Whole(PathBuf),
}

impl Pyramid {
    /// Finds how the picture at `path` is stored, and its size.
    pub(super) fn open(path: &Path) -> Result<(Self, [u32; 2]), String> {
        let file = if path.is_dir() { path.join("info.json") } else { path.to_owned() };
        let text = || {
            text::read_bytes(&file, MAX_DESCRIPTOR_BYTES)
                .map(|bytes| text::decode(&bytes))
                .map_err(|problem| problem.to_string())
        };
        let lacking = |kind: &str| {
            format!(
                "{} does not give the size of {kind} pyramid, or its tiles are not beside it",
                file.display()
            )
        };
        let ending = file.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let found = match ending.as_str() {
            "dzi" | "xml" => {
                Self::deep_zoom(&file, &text()?).ok_or_else(|| lacking("a Deep Zoom"))?
            }
            "json" => Self::iiif(&file, &text()?).ok_or_else(|| lacking("an IIIF"))?,
            _ => {
                let size = Media::of_file(&file).size().map_err(|cause| {
                    format!(
                        "{} {cause}. `vips dzsave` makes a pyramid of any picture, \
                         also of over {} million pixels",
                        file.display(),
                        Photo::MAX_PIXELS / 1_000_000
                    )
                })?;
                (Self::Whole(file.clone()), size)
            }
        };
        let fits = found.1.iter().all(|side| (1..=Plane::MAX_SIDE).contains(side));
        fits.then_some(found)
            .ok_or_else(|| format!("a picture may have 1 to {} pixels a side", Plane::MAX_SIDE))
    }

    fn deep_zoom(file: &Path, text: &str) -> Option<(Self, [u32; 2])> {
        let root = Element::parse(text).ok()?;
        let attribute = |name: &str| root.descendants().find_map(|element| element.attribute(name));
        let number = |name: &str| attribute(name)?.trim().parse::<u32>().ok();
        let folder = file.with_file_name(format!("{}_files", file.file_stem()?.to_str()?));
        // Level 0 should be one pixel, but libvips may begin with any size.
        let levels = std::fs::read_dir(&folder).into_iter().flatten().flatten();
        let pyramid = Self::DeepZoom {
            finest_level: levels
                .filter_map(|level| level.file_name().to_str()?.parse().ok())
                .max()?,
            folder,
            tile_px: number("TileSize").filter(|side| TILE_SIDES.contains(side))?,
            overlap_px: number("Overlap").unwrap_or(0).min(*TILE_SIDES.end()),
            ending: attribute("Format")
                .filter(|ending| ending.chars().all(char::is_alphanumeric))?
                .to_owned(),
        };
        Some((pyramid, [number("Width")?, number("Height")?]))
    }

    fn iiif(file: &Path, text: &str) -> Option<(Self, [u32; 2])> {
        let info: Value = serde_json::from_str(text).ok()?;
        let number = |value: &Value| u32::try_from(value.as_u64()?).ok();
        // There may be tiles of several sizes, each for some of the reductions.
        let tiles = info["tiles"].as_array()?.iter().find(|tiles| {
            tiles["scaleFactors"].as_array().is_some_and(|factors| factors.contains(&1.into()))
        })?;
        let tile_px =
            [number(&tiles["width"])?, number(&tiles["height"]).or(number(&tiles["width"]))?];
        let reductions: Vec<_> =
            tiles["scaleFactors"].as_array()?.iter().filter_map(number).collect();
        tile_px.iter().all(|side| TILE_SIDES.contains(side)).then_some((
            Self::Iiif { folder: file.with_file_name(""), tile_px, reductions },
            [number(&info["width"])?, number(&info["height"])?],
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn of_several_sizes_of_iiif_tiles_the_one_with_every_pixel_is_taken() {
        let info = r#"{"width": 6000, "height": 4000, "tiles": [
            {"width": 1024, "scaleFactors": [8, 16]},
            {"width": 512, "height": 256, "scaleFactors": [1, 2, 4]}]}"#;
        let expected =
            Pyramid::Iiif { folder: "a/".into(), tile_px: [512, 256], reductions: vec![1, 2, 4] };
        assert_eq!(Pyramid::iiif("a/info.json".as_ref(), info), Some((expected, [6000, 4000])));
    }
}
