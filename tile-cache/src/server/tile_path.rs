//! Reading a tile's numbers from a request's path.

use axum::http::StatusCode;
use perigon_geometry::TileId;

use super::error::HttpError;

/// The parts of `NAME/Z/X/Y`.
pub(super) type TilePath = axum::extract::Path<(String, String, String, String)>;

/// The tile that a path names. The row may have an ending such as `.jpg`, which means nothing.
pub(super) fn parse_tile(level: &str, x: &str, y: &str) -> Result<TileId, HttpError> {
    let tile =
        || TileId::new(level.parse().ok()?, x.parse().ok()?, y.split('.').next()?.parse().ok()?);
    tile().ok_or_else(|| HttpError(StatusCode::NOT_FOUND, "no tile has these numbers".to_owned()))
}
