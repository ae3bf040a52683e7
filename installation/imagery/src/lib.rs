//! From layers of imagery to the tiles that the GPUs draw.
//!
//! The renderer sees one pyramid of opaque 256-pixel tiles, however many layers there are and
//! whatever their formats. A pool of threads fetches, decodes and composes those tiles, each once
//! for all GPUs, so a layer costs nothing on the GPU and no frame waits for one.
//!
//! This crate knows nothing of the show or of wgpu.

mod cap;
mod compose;
mod credits;
mod earth;
mod faults;
mod imagery;
mod layer;
mod loader;
mod patch;
mod prefetch;
mod pyramid;
mod shared_drawing;
#[cfg(test)]
mod tests;

pub use credits::Credits;
pub use earth::world_map;
pub use faults::Faults;
pub use imagery::Imagery;
pub use layer::DECODED_BYTES;
pub use prefetch::Prefetcher;
pub use shared_drawing::{DrawingGeneration, SharedDrawing};
