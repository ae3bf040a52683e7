//! Draws the frame that it is handed, on any number of GPUs.
//!
//! - [`Graphics`] finds the adapters and opens a [`Gpu`] on one.
//! - A [`FrameSync`] runs a thread for each [`RenderWorker`], and keeps them on the same [`Frame`].
//! - [`Still`] draws one frame of any size into memory.
//! - Imagery arrives through a [`TileSupply`].
//!
//! This crate knows nothing of HTTP, OSC, files, or what a button means.

mod adapters;
mod belt;
mod colour;
mod courier;
mod error;
mod frame;
mod gpu;
mod output;
mod painter;
mod pass;
mod pipelines;
mod readback;
mod sprites;
mod stage;
mod stations;
mod still;
mod strokes;
mod target;
mod tiles;
mod vertices;

pub use adapters::{Adapter, Graphics};
pub use colour::{linear_from_srgb, srgb_from_linear};
pub use error::RenderError;
pub use frame::{Frame, Picture, Sprite};
pub use gpu::Gpu;
pub use stage::{Progress, FrameSync, RenderWorker, WorkerStatus};
pub use stations::bench::{BenchFrame, BenchWorker, Method, Reading, thread_cpu_ms};
pub use stations::preview::{Pane, PreviewFrame, PreviewWorker};
pub use stations::projectors::ProjectorWorker;
pub use still::{Film, Pattern, Still, Subject};
pub use target::{Surface, WindowState};
pub use tiles::{Delivery, Finality, TilePixels, TileSupply};
