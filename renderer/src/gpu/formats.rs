//! The formats of the textures that shaders read.

use wgpu::TextureFormat;

/// The format of tiles, sprites and pictures in memory. Filtering and blending see linear light.
pub(crate) const COLOUR_FORMAT: TextureFormat = TextureFormat::Rgba8UnormSrgb;
/// The format of the tile pool, which shaders also see as [`COLOUR_FORMAT`].
pub(crate) const POOL_FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;
/// The format of a light map: the blend and the lift, in 16 bits each.
pub(crate) const LIGHT_FORMAT: TextureFormat = TextureFormat::R32Uint;
/// The format of a warp map: a [`perigon_shaders::WarpTexel`] to a texel.
pub(crate) const WARP_MAP_FORMAT: TextureFormat = TextureFormat::Rgba32Uint;
/// The format of a page table: a [`perigon_shaders::PageTableEntry`] to a texel.
pub(crate) const PAGE_TABLE_FORMAT: TextureFormat = TextureFormat::Rg32Uint;
/// The format of the table that leads from the wall to an output's picture.
pub(crate) const INVERSE_WARP_FORMAT: TextureFormat = TextureFormat::Rgba32Float;
