//! A layer of imagery, from a `[[layer]]` table or from one line of text.

mod location;
mod options;
mod parse;
mod presets;
mod request_policy;
mod row_order;
#[cfg(test)]
mod tests;

use std::ops::RangeInclusive;

use perigon_geometry::Bounds;

pub use self::location::Location;
pub use self::options::{parse_bounds, parse_levels};
pub use self::presets::{PRESETS, Preset, online_layers};
pub use self::request_policy::{Key, Placeholder, RequestPolicy};
pub use self::row_order::RowOrder;

/// Where a layer's tiles are, and what the user has said of them. What is `None` is left to the
/// source's own metadata, or to a default.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Layer {
    /// What messages call the layer. The name holds no password and no key.
    pub name: String,
    /// Where the tiles are.
    pub location: Location,
    /// The levels that the layer has.
    pub levels: Option<RangeInclusive<u8>>,
    /// The region that the layer covers.
    pub bounds: Option<Bounds>,
    /// How the layer's rows are numbered.
    pub rows: Option<RowOrder>,
    /// Who is to be named on the wall.
    pub credit: Option<String>,
    /// How the layer's server is to be treated.
    pub request_policy: RequestPolicy,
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
            request_policy: RequestPolicy::default(),
        }
    }
}
