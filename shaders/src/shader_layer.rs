//! The Rust side of `entry/shader_layer.wesl`, which wraps a layer's own WGSL.

use bytemuck::{Pod, Zeroable};

use crate::shader::{Shader, linked};
use crate::warp::WarpVertex;

/// The length of the uniform array of `vec4f` that holds a shader layer's parameters.
pub const MAX_PARAMETERS: usize = 64;

const WRAPPER: Shader = linked!("entry/shader_layer");

/// A whole WGSL module around code that defines `fn shade(point: LayerPoint) -> vec4f`. That code
/// comes first, so the line numbers in a compiler's messages are its own.
pub fn shader_layer_source(wgsl: &str) -> String {
    format!("{wgsl}\n{}", WRAPPER.source)
}

/// A corner of a shader layer's piece of a warp mesh: three `vec2f` attributes and an `f32`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct ShaderLayerVertex {
    /// Where the corner is, in the projector's picture and on the wall.
    pub warp: WarpVertex,
    /// Where the corner is in the layer's rectangle, from 0 to 1.
    pub uv: [f32; 2],
    /// The layer's opacity, from 0 to 1.
    pub opacity: f32,
}
