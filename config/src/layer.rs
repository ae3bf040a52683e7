//! A layer of imagery, from a `[[layer]]` table or from one line of text.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use perigon_geometry::{Bounds, MAX_LEVEL, TileId};

use crate::Template;
use crate::section::{Section, any_number, array, choice, integer, parsed, string};
use crate::values::parse_number;

/// Where a layer's tiles are, and what the user has said of them. What is `None` is left to the
/// source's own metadata.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Layer {
    /// What messages call it. It holds no password and no key.
    pub name: String,
    /// Where the tiles are.
    pub location: Location,
    /// The levels that it has.
    pub levels: Option<RangeInclusive<u8>>,
    /// The region that it covers.
    pub bounds: Option<Bounds>,
    /// How its rows are numbered.
    pub rows: Option<RowOrder>,
    /// Who is to be named on the wall.
    pub credit: Option<String>,
}

/// Where tiles are.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Location {
    /// On a web server.
    Url(Template),
    /// In files with regular names.
    Files(Template),
    /// In an MBTiles or PMTiles file, or in a folder of `z/x/y` files.
    Path(PathBuf),
}

/// Where row 0 is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum RowOrder {
    /// In the north.
    #[default]
    Xyz,
    /// In the south.
    Tms,
}

impl RowOrder {
    /// A tile's row in this order.
    pub fn row_of(self, tile: TileId) -> u32 {
        match self {
            Self::Xyz => tile.y(),
            Self::Tms => tile.y_from_south(),
        }
    }
}

impl FromStr for RowOrder {
    type Err = String;

    fn from_str(word: &str) -> Result<Self, String> {
        choice(word, &[("xyz", Self::Xyz), ("tms", Self::Tms)])
    }
}

/// `LOCATION`, or `LOCATION#key=value&key=value` with the keys of a `[[layer]]`.
impl FromStr for Layer {
    type Err = String;

    fn from_str(spec: &str) -> Result<Self, String> {
        Self::parse(spec, Path::new(""))
    }
}

impl Layer {
    fn parse(spec: &str, folder: &Path) -> Result<Self, String> {
        // A `#` may also be part of a file's name.
        let with_options = spec
            .rsplit_once('#')
            .filter(|(_, options)| options.contains('=') && !folder.join(spec).exists());
        let (place, options) = with_options.unwrap_or((spec, ""));
        let (name, location) = (public_name(place.trim()), locate(place.trim(), folder)?);
        let mut layer =
            Self { name, location, levels: None, bounds: None, rows: None, credit: None };
        for option in options.split('&').filter(|option| !option.is_empty()) {
            let (key, value) = option.split_once('=').unwrap_or((option, ""));
            layer.set_option(key, value).map_err(|cause| format!("after `#`: {cause}"))?;
        }
        Ok(layer)
    }

    fn set_option(&mut self, key: &str, value: &str) -> Result<(), String> {
        const KEYS: [&str; 4] = ["levels", "bounds", "rows", "credit"];
        match choice(key, &KEYS.map(|key| (key, key)))? {
            "levels" => {
                let (first, last) = value.split_once('-').unwrap_or(("0", value));
                let level = |text: &str| {
                    text.trim()
                        .parse()
                        .map_err(|_| format!("expected levels such as 0-14, not `{value}`"))
                };
                self.levels = Some(levels([level(first)?, level(last)?])?);
            }
            "bounds" => {
                let edges = value.split(',').map(parse_number).collect::<Result<Vec<_>, _>>()?;
                self.bounds = Some(bounds(edges.try_into().unwrap_or_default())?);
            }
            "rows" => self.rows = Some(value.parse()?),
            _ => self.credit = Some(value.to_owned()),
        }
        Ok(())
    }

    pub(crate) fn read(section: &mut Section<'_>) -> Option<Self> {
        let folder = section.folder();
        let layer = section.require("tiles", |value| Self::parse(&string(value)?, &folder));
        let levels = section.get("levels", |value| {
            levels(array(value, |level| integer(level, 0..=MAX_LEVEL.into()))?)
        });
        let bounds = section.get("bounds", |value| bounds(array(value, any_number)?));
        let (rows, credit) = (section.get("rows", parsed), section.get("credit", string));
        layer.map(|layer| Self {
            levels: levels.or(layer.levels),
            bounds: bounds.or(layer.bounds),
            rows: rows.or(layer.rows),
            credit: credit.or(layer.credit),
            ..layer
        })
    }
}

fn locate(place: &str, folder: &Path) -> Result<Location, String> {
    let path = match place.split_once("://") {
        Some((scheme, _)) if ["http", "https"].contains(&&*scheme.to_lowercase()) => {
            return Ok(Location::Url(place.parse()?));
        }
        Some(("file", path)) => path,
        Some((scheme, _)) => {
            return Err(format!("`{scheme}://` is not supported; use http, https or a path"));
        }
        None if place.is_empty() => {
            return Err("expected a URL template, a file or a folder".to_owned());
        }
        None => place,
    };
    let joined = folder.join(path);
    if joined.exists() {
        Ok(Location::Path(joined))
    } else if path.contains('{') {
        let is_as_written = Path::new(path).is_absolute() || folder.as_os_str().is_empty();
        let prefix = if is_as_written { String::new() } else { format!("{}/", folder.display()) };
        Ok(Location::Files(path.parse::<Template>()?.prefixed(&prefix)))
    } else {
        Err(format!("there is no file or folder {}", joined.display()))
    }
}

/// An address without its user, password and query, where keys are put.
fn public_name(place: &str) -> String {
    let Some((scheme, rest)) = place.split_once("://") else { return place.to_owned() };
    let rest = rest.split('?').next().unwrap_or_default();
    let host_start =
        rest.split('/').next().and_then(|authority| authority.rfind('@')).map_or(0, |at| at + 1);
    format!("{scheme}://{}", &rest[host_start..])
}

fn levels([first, last]: [u8; 2]) -> Result<RangeInclusive<u8>, String> {
    if first <= last && last <= MAX_LEVEL {
        Ok(first..=last)
    } else {
        Err(format!("expected the coarsest level, then the finest, within 0 to {MAX_LEVEL}"))
    }
}

fn bounds(edges: [f64; 4]) -> Result<Bounds, String> {
    Bounds::new(edges).ok_or_else(|| {
        "expected west, south, east and north in degrees, with south below north".to_owned()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn options_follow_a_hash_and_secrets_stay_out_of_the_name() {
        let spec = "https://me:secret@example.org/{z}/{x}/{y}.jpg?key=secret#levels=2-14&rows=TMS&bounds=9,46,17,49&credit=A & B";
        assert!(spec.parse::<Layer>().unwrap_err().contains("after `#`"));
        let layer: Layer = spec.replace(" & ", ", ").parse().unwrap();
        assert_eq!(layer.name, "https://example.org/{z}/{x}/{y}.jpg");
        assert_eq!(
            (layer.levels, layer.rows, layer.credit),
            (Some(2..=14), Some(RowOrder::Tms), Some("A, B".to_owned()))
        );
        assert_eq!(layer.bounds, Bounds::new([9.0, 46.0, 17.0, 49.0]));
    }

    #[test]
    fn a_file_may_have_odd_characters_in_its_name() {
        let folder = tempfile::tempdir().unwrap();
        let name = "{old} #a=1.mbtiles";
        std::fs::write(folder.path().join(name), "").unwrap();
        assert_eq!(
            Layer::parse(name, folder.path()).unwrap().location,
            Location::Path(folder.path().join(name))
        );
        assert!(
            Layer::parse("gone.mbtiles", folder.path()).unwrap_err().contains("no file or folder")
        );
    }
}
