//! The vertex buffer of `entry/sprites.wesl`.

use bytemuck::{Pod, Zeroable};

use crate::warp::WarpVertex;

/// A corner of a sprite's piece of a warp mesh: three `vec2f` attributes, an `f32` and a `vec4f`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct SpriteVertex {
    /// Where the corner is, in the projector's picture and on the wall.
    pub warp: WarpVertex,
    /// The point of the sprite's picture that the corner shows, in that picture's pixels. With a
    /// warp map, this and the place on the wall mean what the shader's header says.
    pub texel: [f32; 2],
    /// The sprite's opacity, from 0 to 1.
    pub opacity: f32,
    /// The picture's corner on its page of the atlas, and its size.
    pub atlas_rect: [[f32; 2]; 2],
}
