//! Whether a frame may wait for its content.

/// Whether a frame waits for tiles, text and pictures that are not ready.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Timing {
    /// For the show. No frame waits: what is late fades in afterwards, and what failed is tried again.
    Live,
    /// For stills and films. Each frame waits until it is whole, and each tile is tried once.
    Blocking,
}
