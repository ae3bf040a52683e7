//! Named places.
//!
//! - The gazetteer is embedded: [`embedded_names`] lists it, and [`geocode()`] looks a name up.
//! - A [`PlaceTree`] finds what matters in a view, in a time that hardly depends on how much it holds.
//! - A [`Layout`] decides from frame to frame which names stand on the wall.
//!
//! This crate knows nothing of files, fonts or GPUs.

mod gazetteer;
mod geocode;
mod layout;
mod name;
mod tree;

pub use gazetteer::{CREDIT, count_known_words, embedded_names};
pub use geocode::{GeocodeError, Match, fold, geocode};
pub use layout::{Footprint, Label, Layout, Lettering, Shape};
pub use name::{Name, NameKind};
pub use tree::{Branch, PlaceTree};
