//! The layout of the page table and the tile pool, as `imagery.wesl` reads them.

use bytemuck::{Pod, Zeroable};
use perigon_geometry::MAX_LEVEL;

/// The border of neighbouring texels on each side of a tile in the pool.
pub const GUTTER_PX: u32 = 1;
/// A page table has a layer for each level of each hemisphere.
pub const PAGE_TABLE_LAYERS: u32 = 2 * (MAX_LEVEL as u32 + 1);
/// The most tiles that a page table can tell apart.
pub const MAX_SLOTS: u32 = 1 << SLOT_BITS;
pub(crate) const SLOT_BITS: u32 = 11;

/// A tile in the pool, as seen from a cell of a page table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TileReference {
    /// The tile's layer of the pool, below [`MAX_SLOTS`].
    pub slot: u16,
    /// How many levels coarser than the cell the tile is.
    pub levels_up: u8,
}

/// A cell of a page table, in `Rg32Uint`: two tiles, and how to mix them.
///
/// The finer tile's weight is `fixed + by_level · w`, where w is the weight that the pixel's own
/// size gives to the cell's level. Level mixing, fallback and fading all fit this one form.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct PageTableEntry {
    tiles: [u16; 2],
    weights: [u16; 2],
}

impl PageTableEntry {
    /// The entry that mixes two tiles. The two weights are within 0..1.
    pub fn new(fine: TileReference, coarse: TileReference, fixed: f64, by_level: f64) -> Self {
        Self {
            tiles: [fine, coarse].map(|tile| tile.slot | u16::from(tile.levels_up) << SLOT_BITS),
            weights: [fixed, by_level].map(|weight| (weight * 65535.0 + 0.5) as u16),
        }
    }
}
