//! Where tiles come from, and where they are kept. This crate knows nothing of GPUs.
//!
//! A [`Cache`] opens each layer of a site as a [`Source`]. Local ones are read where they lie
//! (`local`). Remote ones go through a rate-limited queue (`remote`) and are kept on disk
//! (`store`). The daemon is the same cache behind HTTP routes (`server`), which its `commands` use
//! too. [`decode()`] turns a tile's bytes into pixels, or says why they are no tile.

mod archive;
mod blocking;
mod cache;
mod commands;
mod coverage;
mod decode;
mod error;
mod local;
mod protocol;
mod region;
mod remote;
mod server;
mod source;
mod store;
mod tile_bytes;

pub use cache::{Cache, DEFAULT_QUOTA_BYTES};
pub use commands::command_line;
pub use coverage::{Coverage, SharedCoverage};
pub use decode::{TileImage, decode};
pub use error::{OpenError, TileError};
pub use source::{Backend, Source, Urgency};
pub use store::{TileRecord, Validators};
pub use tile_bytes::TileBytes;
