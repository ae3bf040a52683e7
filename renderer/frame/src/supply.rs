//! How finished tiles reach a GPU.

use std::hash::BuildHasher;
use std::sync::Arc;

use perigon_geometry::{ExtendedTileId, Stroke, TILE_PX};

/// One GPU's line to the imagery. No method may wait for I/O or decoding.
pub trait TileSupply: Send {
    /// Replaces the list of tiles that this GPU is waiting for, coarse first.
    fn request(&mut self, tiles: &[ExtendedTileId]);

    /// The newest answer for a tile on the list, if there is one yet.
    fn delivery(&self, tile: ExtendedTileId) -> Option<Delivery>;

    /// Grows when what has been delivered may no longer hold.
    fn generation(&self) -> u64 {
        0
    }

    /// Whether there are any lines or dots.
    fn has_strokes(&self) -> bool {
        false
    }

    /// Those of a plot, once they have been cut. Asking sets that going.
    fn strokes(&self, _: ExtendedTileId) -> Option<Arc<[Stroke]>> {
        None
    }

    /// A line to the same imagery, with a list of its own.
    fn another(&self) -> Box<dyn TileSupply>;
}

/// The supply's answer for one tile.
#[derive(Clone, Debug)]
pub struct Delivery {
    /// `None` where the tile has nothing to add to its ancestors.
    pub pixels: Option<Arc<TilePixels>>,
    /// Whether a better answer may follow.
    pub finality: Finality,
}

/// Whether a delivery is the last word. Until it is, the GPU keeps the tile on its list.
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
    /// The width of the gutter.
    pub const GUTTER: usize = 1;
    /// The width and height, with the gutters.
    pub const SIDE: usize = TILE_PX as usize + 2 * Self::GUTTER;

    /// Takes [`Self::SIDE`]² texels, row by row from the top. Any that are missing are black.
    pub fn new(mut texels: Vec<[u8; 4]>) -> Self {
        texels.resize(Self::SIDE * Self::SIDE, [0, 0, 0, 255]);
        Self { digest: rustc_hash::FxBuildHasher.hash_one(texels.as_flattened()), texels }
    }

    /// Row by row from the top.
    pub fn texels(&self) -> &[[u8; 4]] {
        &self.texels
    }

    /// Tells a tile that has changed from one that was only delivered again.
    pub fn digest(&self) -> u64 {
        self.digest
    }
}
