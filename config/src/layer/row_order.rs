//! Whether a source counts its rows of tiles from the north or from the south.

use std::str::FromStr;

use perigon_geometry::TileId;

use crate::values::choice;

/// Where row 0 is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum RowOrder {
    /// Row 0 is in the north.
    #[default]
    Xyz,
    /// Row 0 is in the south.
    Tms,
}

impl RowOrder {
    /// Each order, by its name in files and flags.
    pub(super) const NAMED: [(&str, Self); 2] = [("xyz", Self::Xyz), ("tms", Self::Tms)];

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
        choice(word, &Self::NAMED)
    }
}
