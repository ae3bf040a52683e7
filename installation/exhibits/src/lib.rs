//! What visitors open in front of the Earth: a folder for each kind, and one table of them.
//!
//! A kind of exhibit has pure state ([`perigon_show::Exhibit`]), a view that turns that state into
//! layers ([`ExhibitView`]), and for hotspots a list of fields ([`HotspotExhibit`]).
//! docs/exhibits.md says how to add one. This crate knows nothing of devices, HTTP or windows.

mod caption_card;
mod card;
mod kind;
mod menu;
mod open_exhibits;
mod panorama;
mod photo;
mod table;
#[cfg(test)]
mod tests;
mod view;
mod webcam;

pub use kind::{ExhibitKind, HotspotExhibit};
pub use open_exhibits::{ExhibitLayers, OpenExhibits};
pub use table::ExhibitTable;
pub use view::{ExhibitView, ViewContext};
