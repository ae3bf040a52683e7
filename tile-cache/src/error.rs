//! What can be wrong with a layer, and with one tile.

pub(crate) const HOLDS_VECTORS: &str =
    "it holds vector tiles, and Perigon shows JPEG, PNG and WebP";
pub(crate) const HOLDS_AVIF: &str = "it holds AVIF tiles, and Perigon shows JPEG, PNG and WebP";

/// A layer that cannot be used at all.
#[derive(Debug, thiserror::Error)]
#[error("cannot open the layer {layer}: {cause}")]
pub struct OpenError {
    pub(crate) layer: String,
    pub(crate) cause: String,
}

/// Why one tile cannot be shown. The text holds no address, and so no key.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum TileError {
    /// The source did not answer, or not with a tile. It may do so later.
    #[error("could not be had: {0}")]
    Unavailable(String),
    /// The source gave something that is not a whole picture.
    #[error("is damaged: {0}")]
    Damaged(String),
    /// The tile is not stored, and may not be fetched.
    #[error("is not stored, and {0}")]
    Withheld(&'static str),
}

impl TileError {
    pub(crate) fn unavailable(cause: impl std::fmt::Display) -> Self {
        Self::Unavailable(cause.to_string())
    }

    pub(crate) fn damaged(cause: impl std::fmt::Display) -> Self {
        Self::Damaged(cause.to_string().trim().to_owned())
    }

    pub(crate) fn oversized() -> Self {
        Self::damaged(format_args!(
            "it is larger than the limit of {} MiB",
            crate::tile_bytes::MAX_TILE_BYTES >> 20
        ))
    }
}
