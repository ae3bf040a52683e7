//! Structured light: the patterns, and what photos of them say.

#[cfg(feature = "solver")]
mod blocks;
#[cfg(feature = "solver")]
mod decode;
#[cfg(feature = "solver")]
mod levels;
mod pattern;
#[cfg(feature = "solver")]
mod photo;

pub use self::pattern::{Pattern, patterns};
#[cfg(feature = "solver")]
pub(crate) use self::{
    blocks::Sample,
    levels::{LUMA, Plain},
};
#[cfg(feature = "solver")]
pub use self::{
    decode::{Correspondences, decode},
    photo::{DecodeError, Photo},
};
