//! What the renderer is handed: immutable values that all GPUs share.
//!
//! A [`Frame`] is a list of [`Layer`]s, back to front. Sprites show [`Picture`]s, and imagery
//! arrives through a [`TileSupply`]. This crate knows nothing of wgpu, so whatever makes frames
//! builds and is tested without a GPU.

mod colour;
mod decode;
mod encode;
mod frame;
mod layer;
mod picture;
pub mod resample;
mod supply;
mod timing;

pub use colour::{linear_from_srgb, srgb_from_linear};
pub use decode::decode_picture;
pub use encode::{PngSamples, encode_png};
pub use frame::Frame;
pub use layer::{FragmentShader, GlobeLayer, Layer, LineLayer, ShaderLayer, Sprite};
pub use picture::Picture;
pub use supply::{Delivery, Finality, TilePixels, TileSupply};
pub use timing::Timing;
