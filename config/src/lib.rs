//! The files that people write: what they may hold, tolerant reading, and messages that point at
//! the mistake. This crate knows nothing of rendering or networking.

mod content;
mod coordinates;
mod document;
mod layer;
mod marks;
mod names;
mod problem;
mod records;
mod rules;
mod schema;
mod section;
mod site;
mod template;
mod text;
mod values;
mod vector;
mod words;

pub use content::{
    Change, Draft, Edit, Field, FieldReader, FieldType, HotspotList, Joined, KindDefinition,
    KindTable, ListedHotspot, Media, Photo, PhotoOverrides, SOURCE_NAMES, Sound, TaggedPicture,
    Webcam,
};
pub use coordinates::{Angle, Axis, parse_angle, parse_pair};
pub use layer::{
    Key, Layer, Location, PRESETS, Placeholder, Preset, RequestPolicy, RowOrder, online_layers,
    parse_bounds, parse_levels,
};
pub use marks::{Mark, read_marks};
pub use names::read_names;
pub use perigon_model::{Content, Destination, Hotspot, HotspotKind, Stop, Tour, Visit};
pub use problem::{Problem, Problems};
pub use records::{Element, RecordError, as_spreadsheet_text};
pub use schema::site_schema;
pub use site::{
    CacheSettings, Camera, ContentSettings, DotColour, Flat, Hours, Input, LabelSettings,
    Listeners, Meaning, Motor, PjLink, Placement, Projector, Pyramid, Site, SoundSettings, Tracker,
    Wall, WarpFile,
};
pub use template::Template;
pub use text::decode as decode_text;
pub use values::{
    parse_address, parse_bytes, parse_decimal, parse_lat_lon, parse_length_m, parse_number,
    parse_size,
};
pub use vector::{Colour, Feature, Paint, VectorLayer};
pub use words::Words;
