//! What the shaders read, laid out as they expect it. The WGSL says what each field means.

use std::f64::consts::{LN_2, TAU};

use bytemuck::{Pod, Zeroable};
use perigon_geometry::{
    ExtendedTileId, LatLon, MAX_LEVEL, Panorama, PixelSize, WallPoint, WorldPoint,
};

/// The border of neighbouring texels on each side of a tile in the pool.
pub const GUTTER_PX: u32 = 1;
/// The index has a layer for each level of each hemisphere.
pub const INDEX_LAYERS: u32 = 2 * (MAX_LEVEL as u32 + 1);
/// The most tiles that an index can tell apart.
pub const MAX_SLOTS: u32 = 1 << SLOT_BITS;
pub(crate) const SLOT_BITS: u32 = 11;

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
    /// For an output with pixels of this size, a light map of so many cells, and this blend and lift
    /// in its plain part.
    pub fn new(pixel: PixelSize, light_map_size: [u32; 2], plain_light: [f32; 2]) -> Self {
        Self {
            pixel: [pixel.du as f32, pixel.dv as f32],
            light_map_size: light_map_size.map(|n| n as f32),
            plain_light,
            ..Self::zeroed()
        }
    }

    /// The same for a projector whose response has this knee, gamma and offset, with a gain for each colour.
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

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Anchor {
    pub tile: [i32; 2],
    pub fraction: [f32; 2],
    pub edges: [f32; 2],
    pub t: [f32; 2],
}

impl Anchor {
    /// A pole is infinitely far away in Mercator. A centimetre from it is not.
    pub(crate) fn world_point(place: LatLon) -> WorldPoint {
        LatLon { lat_deg: place.lat_deg.clamp(-89.999_999_9, 89.999_999_9), ..place }.into()
    }

    pub(crate) fn new(place: LatLon) -> Self {
        let world = Self::world_point(place);
        let tiles = [world.x, world.y].map(|part| part * f64::from(1u32 << MAX_LEVEL));
        let t = ((0.5 - world.y) * TAU).exp();
        Self {
            tile: tiles.map(|x| x.floor() as i32),
            fraction: tiles.map(|x| (x - x.floor()) as f32),
            edges: ExtendedTileId::Y_RANGE.map(|y| (y - world.y) as f32),
            t: [t as f32, t.recip() as f32],
        }
    }
}

/// The uniforms of one view.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Mapping {
    pub(crate) centre: Anchor,
    pub(crate) antipode: Anchor,
    pub(crate) top_log2_radius: f32,
    pub(crate) log2_span: f32,
    pub(crate) left_turns: f32,
    pub(crate) span: f32,
    pub(crate) root: [f32; 3],
    pub(crate) index_mask: u32,
}

impl Mapping {
    /// For an index whose side is a power of two.
    pub fn new(panorama: &Panorama, index_side: u32) -> Self {
        Self {
            centre: Anchor::new(panorama.view.centre),
            antipode: Anchor::new(panorama.view.centre.antipode()),
            top_log2_radius: (panorama.ln_radius_at(0.0) / LN_2) as f32,
            log2_span: (panorama.span / LN_2) as f32,
            left_turns: (panorama.view.heading_deg / 360.0).rem_euclid(1.0) as f32 - 0.5,
            span: panorama.span as f32,
            root: panorama.root().map_or([1.0, 1.0, 0.0], |root| {
                [root.turns, root.scale, root.rise].map(|x| x as f32)
            }),
            index_mask: index_side - 1,
        }
    }
}

/// A tile in the pool, as seen from a cell of the index.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TileReference {
    /// Its layer of the pool, below [`MAX_SLOTS`].
    pub slot: u16,
    /// How many levels coarser than the cell it is.
    pub levels_up: u8,
}

/// A cell of the index, in `Rg32Uint`: two tiles, and how to mix them.
///
/// The finer tile's weight is `fixed + by_level · w`, where w is the weight that the pixel's own
/// size gives to the cell's level. Level mixing, fallback and fading all fit this one form.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct IndexEntry {
    tiles: [u16; 2],
    weights: [u16; 2],
}

impl IndexEntry {
    /// The entry that mixes two tiles. The two weights are within 0..1.
    pub fn new(fine: TileReference, coarse: TileReference, fixed: f64, by_level: f64) -> Self {
        Self {
            tiles: [fine, coarse].map(|tile| tile.slot | u16::from(tile.levels_up) << SLOT_BITS),
            weights: [fixed, by_level].map(|weight| (weight * 65535.0 + 0.5) as u16),
        }
    }
}

/// A corner of a sprite's piece of a warp mesh: three `vec2f` attributes, an `f32` and a `vec4f`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct SpriteVertex {
    /// The corner.
    pub warp: WarpVertex,
    /// What it shows of its picture, in that picture's pixels.
    pub texel: [f32; 2],
    /// From 0 to 1.
    pub opacity: f32,
    /// The picture's corner on its page of the atlas, and its size.
    pub room: [[f32; 2]; 2],
}
