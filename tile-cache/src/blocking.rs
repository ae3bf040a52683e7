//! Keeping slow work off the threads that answer requests.

use crate::TileError;

/// Runs file I/O or decoding on a thread that may wait.
pub(crate) async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> Result<T, TileError> + Send + 'static,
) -> Result<T, TileError> {
    tokio::task::spawn_blocking(work).await.map_err(TileError::unavailable)?
}
