//! Where tiles come from. This crate knows nothing of GPUs.
//!
//! [`open`] turns a layer of a site into a [`Source`], and [`decode`] turns what that gives into
//! pixels, or says why it is no tile.

mod decode;
mod error;
mod sources;

pub use decode::{TileImage, decode};
pub use error::{OpenError, TileError};
pub use sources::{Backend, Coverage, Source, open};
