//! The layout of the page table and the tile pool, as `virtual_texture.wesl` reads them.

use bytemuck::{Pod, Zeroable};
use perigon_geometry::MAX_LEVEL;

/// The border of neighbouring texels on each side of a tile in the pool.
pub const GUTTER_PX: u32 = 2;
/// A page table has a layer for each level of each hemisphere.
pub const PAGE_TABLE_LAYERS: u32 = 2 * (MAX_LEVEL as u32 + 1);
/// The most tiles that a page table can tell apart.
pub const MAX_SLOTS: u32 = (1 << (SLOT_BITS - ROW_BITS)) * SLOTS_PER_LAYER;
/// A layer of the pool holds this many tiles, one below the other. Most GPUs allow only 2,048 layers.
pub const SLOTS_PER_LAYER: u32 = 15;
/// The height of the pool's layers. It is a power of two, so that texture coordinates are exact, and a
/// tile looks the same in every slot.
pub const POOL_HEIGHT_PX: u32 = 4096;
/// A page table names a slot by its layer, and in these low bits by its row.
pub(crate) const ROW_BITS: u32 = 4;
pub(crate) const SLOT_BITS: u32 = 13;
pub(crate) const LEVELS_UP_BITS: u32 = 5;
/// A weight of 1. It is a power of two, so that the shader gets exactly 1 from it.
pub(crate) const FULL_WEIGHT: u32 = 1 << 13;
const WEIGHT_SHIFT: u32 = SLOT_BITS + LEVELS_UP_BITS;

/// A tile in the pool, as seen from a cell of a page table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TileReference {
    /// The tile's place in the pool, below [`MAX_SLOTS`].
    pub slot: u16,
    /// How many levels coarser than the cell the tile is.
    pub levels_up: u8,
}

/// A cell of a page table, in `Rg32Uint`: two tiles, and how to mix them. Each word holds a tile, and
/// above it a weight.
///
/// The finer tile's weight is `fixed + by_level · w`, where w is the weight that the pixel's own
/// size gives to the cell's level. Level mixing, fallback and fading all fit this one form.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct PageTableEntry([u32; 2]);

impl PageTableEntry {
    /// The entry that mixes two tiles. The two weights are within 0..1.
    pub fn new(fine: TileReference, coarse: TileReference, fixed: f64, by_level: f64) -> Self {
        let word = |tile: TileReference, weight: f64| {
            let weight = (weight * f64::from(FULL_WEIGHT) + 0.5) as u32;
            let slot = u32::from(tile.slot);
            let place = (slot / SLOTS_PER_LAYER) << ROW_BITS | (slot % SLOTS_PER_LAYER);
            place | u32::from(tile.levels_up) << SLOT_BITS | weight << WEIGHT_SHIFT
        };
        Self([word(fine, fixed), word(coarse, by_level)])
    }
}
