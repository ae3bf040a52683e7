//! The curators' files: read at the start, and again whenever one is saved.
//!
//! Each file stands alone. One with a mistake keeps its last good content on the wall; if it has
//! never been good, what is free of mistakes in it is shown. This crate knows nothing of rendering.

mod lists;
mod loaded;
mod names;
mod style;
mod vectors;
mod watched_file;
mod watcher;

pub use lists::{ContentFiles, ListFile, SiteContent};
pub use loaded::LoadedContent;
pub use names::Names;
pub use style::{FontFile, Style};
pub use watched_file::WatchedFile;
pub use watcher::{ContentUpdate, ContentWatcher, Overview};
