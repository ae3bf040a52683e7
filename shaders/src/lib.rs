//! Perigon's shaders, and the Rust side of the data that they read.
//!
//! The shaders are written in WESL, which is WGSL with imports. Each file in `wesl/` has one job, and
//! `make shaders` links each file in `wesl/entry/` into the WGSL of a [`Shader`]. Tests validate
//! every shader with naga, and compare each struct and constant here with its twin there, without a
//! GPU. This crate knows nothing of devices.

#[cfg(feature = "bench")]
#[doc(hidden)]
pub mod bench;
mod imagery;
mod lines;
mod shader;
mod shader_layer;
mod sprites;
#[cfg(test)]
mod tests;
mod tone;
mod variant;
mod view;
mod warp;

pub use imagery::{
    GUTTER_PX, MAX_SLOTS, PAGE_TABLE_LAYERS, POOL_HEIGHT_PX, PageTableEntry, SLOTS_PER_LAYER,
    TileReference,
};
pub use lines::{Placement, StrokeInstance};
pub use shader::{BACKDROP, ENLARGE, GLOBE, LINES, SPRITES, STMAP, Shader};
pub use shader_layer::{MAX_PARAMETERS, ShaderLayerVertex, shader_layer_source};
pub use sprites::SpriteVertex;
pub use tone::Tone;
pub use variant::{LightSource, Lighting, Variant};
pub use view::Mapping;
pub use warp::{Output, WarpTexel, WarpVertex, warp_map_size, warp_texel_index};
