//! What a site's files mean to the show, as plain data: hotspots, tours and the rules of a visit.
//!
//! `perigon-config` reads files into these types. They are a crate of their own so that the show can
//! use them without depending on anything that does I/O. Recordings store them, so their serialised
//! names never change.

mod content;
mod hotspot_kind;
mod visit;

pub use content::{Content, Hotspot, Stop, Tour};
pub use hotspot_kind::HotspotKind;
pub use visit::{Destination, Visit};
