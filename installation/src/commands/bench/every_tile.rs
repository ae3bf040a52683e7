//! One JPEG that stands for every tile of every level. So all 25 levels exist everywhere, and each
//! tile is fetched, decoded, composed and uploaded as a real one would be.

use anyhow::Result;
use async_trait::async_trait;
use image::{ImageFormat, Rgb, RgbImage};
use perigon_geometry::{TILE_PX, TileId};
use perigon_tile_cache::{Backend, TileBytes, TileError, Urgency};

pub(super) struct EveryTile(TileBytes);

impl EveryTile {
    /// Blotches and grain, which compress about as well as aerial photographs do.
    pub(super) fn new() -> Result<Self> {
        let grain = |x: u32, y: u32| {
            ((x * 7919 + y * 104_729)
                .wrapping_mul(0x9e37_79b9)
                .rotate_left(9)
                .wrapping_mul(0x85eb_ca6b)
                >> 26) as u8
        };
        let pixel = |x, y| {
            Rgb([grain(x / 9, y / 7), grain(x / 5, y / 11), grain(x / 16, y / 16)]
                .map(|blotch| 2 * blotch + grain(x, y)))
        };
        let mut jpeg = std::io::Cursor::new(Vec::new());
        RgbImage::from_fn(TILE_PX, TILE_PX, pixel).write_to(&mut jpeg, ImageFormat::Jpeg)?;
        Ok(Self(jpeg.into_inner().into()))
    }
}

#[async_trait]
impl Backend for EveryTile {
    async fn read(&self, _: TileId, _: Urgency) -> Result<Option<TileBytes>, TileError> {
        Ok(Some(self.0.clone()))
    }
}
