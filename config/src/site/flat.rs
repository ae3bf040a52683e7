//! `[plane]`: a flat world in place of the Earth.

use std::path::{Path, PathBuf};

use glam::DVec2;
use perigon_geometry::{Plane, View};
use serde_json::Value;

use crate::records::Element;
use crate::section::{Section, array, integer, number, string};
use crate::vector::{Colour, colour};
use crate::{Photo, text};

const MOST_DESCRIPTOR_BYTES: u64 = 1 << 20;
const TILE_SIDES: std::ops::RangeInclusive<u32> = 16..=8192;

/// A picture, a drawing, or one on the other.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Flat {
    /// Its size.
    pub plane: Plane,
    /// What lies on it.
    pub picture: Option<Pyramid>,
    /// What lies under and around that.
    pub background: Colour,
    /// Whose it is.
    pub credit: Option<String>,
}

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

impl Flat {
    pub(super) fn read(section: &mut Section<'_>) -> Option<Self> {
        let folder = section.folder();
        let picture = section
            .get("picture", |value| Pyramid::open(&folder.join(string(value)?.replace('\\', "/"))));
        let size = section
            .get("size", |value| array(value, |side| integer(side, 1..=Plane::MOST_SIDE.into())));
        let (background, credit) = (
            section.get("background", |value| colour(&string(value)?)),
            section.get("credit", string),
        );
        if section.has("picture") && section.has("size") {
            section.complain("size", "a picture has its own size", "leave `size` out");
        } else if (background.is_some() || credit.is_some())
            && !section.has("picture")
            && !section.has("size")
        {
            section.complain("size", "a plane needs a `picture` or a `size`", "");
        }
        let (picture, own_size) = picture.unzip();
        Some(Self {
            plane: Plane { size: own_size.or(size)? },
            picture,
            background: background.unwrap_or([14, 17, 22, 255]),
            credit,
        })
    }

    pub(super) fn refuse_view(section: &mut Section<'_>) {
        section.refuse(
            ["x", "y", "near"],
            "is for a [plane]; on the Earth, give `lat`, `lon` and `near_m`",
        );
    }

    /// A view by `x`, `y` and `near`, in the plane's units. By default it is from the middle.
    pub(super) fn read_view(plane: Plane, section: &mut Section<'_>) -> View {
        let extent = plane.extent();
        let [x, y] = [("x", extent.x), ("y", extent.y)].map(|(key, side)| {
            section.get(key, |value| number(value, 0.0..=side)).unwrap_or(side / 2.0)
        });
        let near = section.get("near", |value| {
            number(value, View::MIN_NEAR_M / plane.unit_m()..=10.0 * extent.max_element())
        });
        View {
            centre: plane.place(DVec2::new(x, y)),
            near_m: near.unwrap_or(0.22 * extent.min_element()) * plane.unit_m(),
            heading_deg: 0.0,
        }
    }
}

impl Pyramid {
    /// With the picture's size.
    fn open(path: &Path) -> Result<(Self, [u32; 2]), String> {
        let file = if path.is_dir() { path.join("info.json") } else { path.to_owned() };
        let text = || {
            text::read_bytes(&file, MOST_DESCRIPTOR_BYTES)
                .map(|bytes| text::decode(&bytes))
                .map_err(|problem| problem.to_string())
        };
        let lacking = |kind: &str| {
            format!(
                "{} does not give the size of {kind} pyramid, or its tiles are not beside it",
                file.display()
            )
        };
        let found = match file
            .extension()
            .unwrap_or_default()
            .to_string_lossy()
            .to_lowercase()
            .as_str()
        {
            "dzi" | "xml" => {
                Self::deep_zoom(&file, &text()?).ok_or_else(|| lacking("a Deep Zoom"))?
            }
            "json" => Self::iiif(&file, &text()?).ok_or_else(|| lacking("an IIIF"))?,
            _ => {
                let media = crate::Media::of_file(&file);
                let size = media.size().map_err(|cause| format!("{} {cause}. `vips dzsave` makes a pyramid of any picture, also of over {} million pixels", file.display(), Photo::MOST_PIXELS / 1_000_000))?;
                (Self::Whole(file.clone()), size)
            }
        };
        let fits = found.1.iter().all(|side| (1..=Plane::MOST_SIDE).contains(side));
        fits.then_some(found)
            .ok_or_else(|| format!("a picture may have 1 to {} pixels a side", Plane::MOST_SIDE))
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
        let (tiles, number) =
            (&info["tiles"][0], |value: &Value| u32::try_from(value.as_u64()?).ok());
        let tile_px =
            [number(&tiles["width"])?, number(&tiles["height"]).or(number(&tiles["width"]))?];
        let reductions: Vec<_> =
            tiles["scaleFactors"].as_array()?.iter().filter_map(number).collect();
        let is_whole =
            reductions.contains(&1) && tile_px.iter().all(|side| TILE_SIDES.contains(side));
        is_whole.then_some((
            Self::Iiif { folder: file.with_file_name(""), tile_px, reductions },
            [number(&info["width"])?, number(&info["height"])?],
        ))
    }
}
