//! What `warp.wesl` reads: the warp mesh, the warp map and an output's uniforms. The shader
//! explains each field.

use bytemuck::{Pod, Zeroable};
use perigon_geometry::{PixelSize, Sector, WallPoint};

use crate::tone::Tone;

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

/// The width of a warp map's strips, each of which is a layer of its texture.
pub(crate) const WARP_MAP_STRIP_PX: u32 = 64;
/// The largest pixel that a warp map can hold, as a multiple of the mean one.
pub(crate) const MAX_PIXEL_SCALE: f64 = 8.0;
/// How far above or below the wall a warp map puts the pixels that miss it.
const BEYOND_EDGE: f64 = 1e-5;

/// The width, height and layers of the warp map's texture for a picture of this size.
pub fn warp_map_size([width, height]: [u32; 2]) -> [u32; 3] {
    [WARP_MAP_STRIP_PX, height.next_multiple_of(4), width.div_ceil(WARP_MAP_STRIP_PX)]
}

/// Where a pixel lies among the texels of a warp map whose texture has this height.
#[inline]
pub fn warp_texel_index([x, y]: [u32; 2], texture_height: u32) -> usize {
    let band = (x / WARP_MAP_STRIP_PX * texture_height + y / 4 * 4) * WARP_MAP_STRIP_PX;
    (band + x % WARP_MAP_STRIP_PX / 4 * 16 + y % 4 * 4 + x % 4) as usize
}

/// One pixel of a warp map, in `Rgba32Uint`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct WarpTexel {
    wall: [f32; 2],
    light: [u16; 2],
    scale: [u16; 2],
}

impl WarpTexel {
    /// A pixel that the mesh does not cover. It lies above the wall, and stays black.
    pub const DARK: Self =
        Self { wall: [0.0, -BEYOND_EDGE as f32], light: [0; 2], scale: [u16::MAX; 2] };

    /// A pixel that lands on a point of the wall, with its cell of the light map. `scale` is
    /// from [`Self::scale`].
    pub fn new(wall: WallPoint, light: [u16; 2], scale: [u16; 2]) -> Self {
        // What spills over the wall is black. Moved to just beyond the edge, it reads no texels of its own.
        let v = wall.v.clamp(-BEYOND_EDGE, 1.0 + BEYOND_EDGE);
        Self { wall: [wall.u as f32, v as f32], light, scale }
    }

    /// Encodes the size of a pixel of an output that shows `sector`. The shader never gets a size
    /// below the sector's least, for which the tiles are requested.
    pub fn scale(pixel: PixelSize, sector: &Sector) -> [u16; 2] {
        let Sector { pixel: mean, min_pixel: min, .. } = sector;
        [pixel.du.max(min.du) / mean.du, pixel.dv.max(min.dv) / mean.dv]
            .map(|scale| (scale / MAX_PIXEL_SCALE * 65535.0 + 0.5) as u16)
    }
}

/// The uniforms of one output.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Output {
    pub(crate) pixel: [f32; 2],
    pub(crate) size_px: [f32; 2],
    pub(crate) light_map_size: [f32; 2],
    pub(crate) plain_light: [f32; 2],
    pub(crate) tone: Tone,
}

impl Output {
    /// The uniforms of an output of `size_px` pixels. `light_map_size` is in cells, and `plain_light`
    /// is the blend and the lift in the part of the picture where they do not vary.
    pub fn new(
        pixel: PixelSize,
        size_px: [u32; 2],
        light_map_size: [u32; 2],
        plain_light: [f32; 2],
        tone: Tone,
    ) -> Self {
        Self {
            pixel: [pixel.du as f32, pixel.dv as f32],
            size_px: size_px.map(|n| n as f32),
            light_map_size: light_map_size.map(|n| n as f32),
            plain_light,
            tone,
        }
    }
}
