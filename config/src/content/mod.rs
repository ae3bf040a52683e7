//! What curators put on the wall: hotspots, tours and sounds.
//!
//! This module knows no kind of hotspot. Its caller brings a [`KindTable`], in which each kind lists
//! its [`Field`]s, and reads them through a [`FieldReader`].

pub(crate) mod columns;
mod common_fields;
mod edit;
mod field;
mod field_reader;
mod hotspot;
mod join;
mod kind;
mod list;
mod media;
mod photo;
pub(crate) mod position;
mod sound;
mod tags;
#[cfg(test)]
pub(crate) mod test_kinds;
#[cfg(test)]
mod tests;
mod webcam;

pub use self::columns::SOURCE as SOURCE_NAMES;
pub use self::edit::{Change, Draft, Edit};
pub use self::field::{Field, FieldType};
pub use self::field_reader::{FieldReader, TaggedPicture};
pub use self::hotspot::ListedHotspot;
pub use self::join::Joined;
pub use self::kind::{KindDefinition, KindTable};
pub use self::list::HotspotList;
pub(crate) use self::list::TOML_KEYS;
pub use self::media::Media;
pub use self::photo::{Photo, PhotoOverrides};
pub use self::sound::Sound;
pub use self::webcam::Webcam;
