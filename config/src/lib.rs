//! The files that people write: what they may hold, tolerant reading, and messages that point at
//! the mistake. This crate knows nothing of rendering or networking.

mod hotspot;
mod layer;
mod marks;
mod problem;
mod section;
mod site;
mod template;
mod text;
mod values;

pub use hotspot::{Hotspot, HotspotKind, read_hotspots};
pub use layer::{
    Key, Layer, Location, Manners, PRESETS, Placeholder, Preset, RowOrder, online_layers,
    parse_bounds, parse_levels,
};
pub use marks::{Mark, read_marks};
pub use problem::{Problem, Problems};
pub use site::{
    CacheSettings, Camera, Destination, DotColour, Input, Meaning, Placement, Projector, Site,
    Tracker, Visit, Wall,
};
pub use template::Template;
pub use values::{
    parse_address, parse_bytes, parse_lat_lon, parse_length_m, parse_number, parse_size,
};
