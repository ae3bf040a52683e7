//! What `warp.wesl` reads: the warp mesh and an output's uniforms. The shader explains each field.

use bytemuck::{Pod, Zeroable};
use perigon_geometry::{PixelSize, WallPoint};

/// A corner of a warp mesh: two `vec2f` attributes.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct WarpVertex {
    picture: [f32; 2],
    wall: [f32; 2],
}

impl WarpVertex {
    /// The corner at a point of the picture, which lands on a point of the wall.
    pub fn new(picture: [f64; 2], wall: WallPoint) -> Self {
        Self { picture: picture.map(|x| x as f32), wall: [wall.u as f32, wall.v as f32] }
    }
}

/// The uniforms of one output.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Output {
    pub(crate) pixel: [f32; 2],
    pub(crate) light_map_size: [f32; 2],
    pub(crate) plain_light: [f32; 2],
    pub(crate) knee: [f32; 2],
    pub(crate) gain: [f32; 3],
    pub(crate) offset: f32,
    pub(crate) per_gamma: f32,
    padding: [f32; 3],
}

impl Output {
    /// The uniforms of an output without tone correction. `light_map_size` is in cells, and
    /// `plain_light` is the blend and the lift in the part of the picture where they do not vary.
    pub fn new(pixel: PixelSize, light_map_size: [u32; 2], plain_light: [f32; 2]) -> Self {
        Self {
            pixel: [pixel.du as f32, pixel.dv as f32],
            light_map_size: light_map_size.map(|n| n as f32),
            plain_light,
            ..Self::zeroed()
        }
    }

    /// Adds tone correction: the knee, gamma and offset of the projector's response, and a gain for
    /// each colour.
    pub fn toned(self, knee: [f64; 2], [gamma, offset]: [f64; 2], gain: [f64; 3]) -> Self {
        Self {
            knee: knee.map(|x| x as f32),
            gain: gain.map(|x| x as f32),
            offset: offset as f32,
            per_gamma: gamma.recip() as f32,
            ..self
        }
    }
}
