//! How finished tiles reach a GPU.

use std::hash::BuildHasher;
use std::sync::Arc;

use perigon_geometry::{ExtendedTileId, Stroke, TILE_PX};

/// One GPU's connection to the imagery. No method may wait for I/O or decoding.
pub trait TileSupply: Send {
    /// Replaces the list of tiles that this GPU is waiting for, coarse first.
    fn request(&mut self, tiles: &[ExtendedTileId]);

    /// The newest answer for a requested tile, if there is one yet.
    fn delivery(&self, tile: ExtendedTileId) -> Option<Delivery>;

    /// A number that grows whenever what has been delivered may be out of date.
    fn generation(&self) -> u64 {
        0
    }

    /// Whether the site's vector layers have any lines or dots.
    fn has_strokes(&self) -> bool {
        false
    }

    /// A tile's strokes, once they have been cut. The first call for a tile starts that work.
    fn strokes(&self, _: ExtendedTileId) -> Option<Arc<[Stroke]>> {
        None
    }

    /// Another connection to the same imagery, with its own list of requested tiles.
    fn another(&self) -> Box<dyn TileSupply>;
}

/// The supply's answer for one tile.
#[derive(Clone, Debug)]
pub struct Delivery {
    /// The tile's pixels; `None` where the tile has nothing to add to its ancestors.
    pub pixels: Option<Arc<TilePixels>>,
    /// Whether a better answer may follow.
    pub finality: Finality,
}

/// Whether a better delivery may follow. The GPU keeps requesting a tile until it is final.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finality {
    /// A stand-in, made without the layers that are still on their way.
    Interim,
    /// Some layer failed, and will be tried again.
    Flawed,
    /// Nothing is missing.
    Final,
}

/// An opaque sRGB tile, with a gutter of its neighbours' texels on every side.
#[derive(Debug)]
pub struct TilePixels {
    texels: Vec<[u8; 4]>,
    digest: u64,
}

impl TilePixels {
    /// The width of the gutter, which is what a bicubic filter reaches.
    pub const GUTTER: usize = 2;
    /// The width and height, with the gutters.
    pub const SIDE: usize = TILE_PX as usize + 2 * Self::GUTTER;

    /// Takes [`Self::SIDE`]² texels, row by row from the top. Any that are missing are black.
    pub fn new(mut texels: Vec<[u8; 4]>) -> Self {
        texels.resize(Self::SIDE * Self::SIDE, [0, 0, 0, 255]);
        Self { digest: rustc_hash::FxBuildHasher.hash_one(texels.as_flattened()), texels }
    }

    /// The texels, row by row from the top.
    pub fn texels(&self) -> &[[u8; 4]] {
        &self.texels
    }

    /// A hash of the texels, which tells a changed tile from one that was only delivered again.
    pub fn digest(&self) -> u64 {
        self.digest
    }
}
