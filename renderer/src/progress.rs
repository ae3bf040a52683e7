//! What a GPU reports after each frame.

/// The state of a GPU's imagery and memory after a frame.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Progress {
    /// No tile is on its way or fading in.
    pub is_sharp: bool,
    /// The tiles that the GPU's outputs need, in all views.
    pub tiles_needed: usize,
    /// The needed tiles that are still on their way.
    pub tiles_awaited: usize,
    /// How many tiles have gone into the GPU's pool so far.
    pub tiles_uploaded: u64,
    /// What the GPU's textures and buffers take.
    pub memory_bytes: u64,
    /// The worker has no device at present, and drew nothing.
    pub is_lost: bool,
}
