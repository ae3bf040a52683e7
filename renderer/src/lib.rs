//! Draws the frame that it is handed, on any number of GPUs.
//!
//! - [`Graphics`] finds the adapters and opens a [`Gpu`] on one.
//! - A [`FrameSync`] runs a thread for each [`RenderWorker`], and keeps them on the same frame.
//! - [`Still`] and [`Film`] draw frames of any size into memory.
//!
//! Frames, their layers and the supply of tiles are defined in [`perigon_frame`]. Each kind of layer
//! has a module in `layers/`. This crate knows nothing of HTTP, OSC, files, or what a button means.

#[cfg(feature = "bench")]
#[doc(hidden)]
pub mod bench;
#[cfg(feature = "bench")]
mod cpu_time;
mod error;
mod film;
mod frame_renderer;
mod frame_sync;
mod gpu;
mod layers;
mod output;
mod pass;
mod pipelines;
mod progress;
mod still;
mod surface;
mod target;
#[cfg(test)]
mod tests;
mod virtual_texture;
mod workers;

pub use error::RenderError;
pub use film::Film;
pub use frame_sync::{FrameSync, RenderWorker, WorkerStatus};
pub use gpu::{Adapter, Gpu, Graphics};
pub use progress::Progress;
pub use still::{Pattern, Still, Subject};
pub use surface::{Surface, WindowState};
pub use workers::{Pane, PreviewFrame, PreviewWorker, ProjectorWorker};
