//! A layer of imagery, from a `[[layer]]` table or from one line of text.

mod location;
mod options;
mod presets;
#[cfg(test)]
mod tests;

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::time::Duration;

use perigon_geometry::{Bounds, TileId};

pub use self::location::Location;
pub use self::options::{parse_bounds, parse_levels};
pub use self::presets::{PRESETS, Preset, online_layers};
use crate::rules::{as_text, string};
use crate::section::Section;
use crate::values::choice;

/// Where a layer's tiles are, and what the user has said of them. What is `None` is left to the
/// source's own metadata, or to a default.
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
    /// How its server is to be treated.
    pub manners: RequestPolicy,
}

/// How a tile server is to be treated.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct RequestPolicy {
    /// What stands for `{key}` in the address.
    pub key: Option<Key>,
    /// Requests at a time.
    pub connections: Option<usize>,
    /// Requests a second.
    pub rate: Option<f64>,
    /// For one request.
    pub timeout: Option<Duration>,
    /// How long a tile is fresh, whatever the server says.
    pub max_age: Option<Duration>,
    /// Instead of those in the environment.
    pub proxy: Option<String>,
    /// Added to Perigon's own name in requests.
    pub user_agent: Option<String>,
    /// Regions must not be downloaded in bulk.
    pub forbids_seeding: bool,
    /// Tiles must not be fetched before they are in view.
    pub forbids_prefetch: bool,
    /// What the server sends where it has no tile.
    pub placeholders: Vec<Placeholder>,
}

/// Where a secret is kept.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Key {
    /// In the environment variable of this name.
    Variable(String),
    /// In this file.
    File(PathBuf),
}

/// How to know a picture that only says "no data".
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Placeholder {
    /// It has the bytes of this file.
    Sample(PathBuf),
    /// It comes with this ETag.
    ETag(String),
    /// All its pixels have this colour.
    Colour([u8; 3]),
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
    fn at(name: String, location: Location) -> Self {
        Self {
            name,
            location,
            levels: None,
            bounds: None,
            rows: None,
            credit: None,
            manners: RequestPolicy::default(),
        }
    }

    fn parse(spec: &str, folder: &Path) -> Result<Self, String> {
        // A `#` may also be part of a file's name.
        let with_options = spec
            .split_once('#')
            .filter(|(_, options)| options.contains('=') && !folder.join(spec).exists());
        let (place, options) =
            with_options.map_or((spec.trim(), ""), |(place, options)| (place.trim(), options));
        let mut layer = match presets::find(place, folder)? {
            Some(preset) => preset.layer()?,
            None => Self::at(location::public_name(place), Location::parse(place, folder)?),
        };
        presets::apply_known_terms(&mut layer);
        for option in options.split('&').filter(|option| !option.is_empty()) {
            let (key, value) = option.split_once('=').unwrap_or((option, ""));
            let set = choice(key, options::ALL).map_err(|cause| format!("after `#`: {cause}"))?;
            set(&mut layer, value.trim(), folder).map_err(|cause| format!("`{key}`: {cause}"))?;
        }
        Ok(layer)
    }

    pub(crate) fn read(section: &mut Section<'_>) -> Option<Self> {
        let folder = section.folder();
        let found = section.require("tiles", |value| Self::parse(&string(value)?, &folder));
        let is_usable = found.is_some();
        // Without a location, the other keys are still read for their own mistakes.
        let mut layer =
            found.unwrap_or_else(|| Self::at(String::new(), Location::Path(folder.clone())));
        for (key, set) in options::ALL {
            section.get(key, |value| set(&mut layer, &as_text(value)?, &folder));
        }
        is_usable.then_some(layer)
    }
}
