//! A PMTiles archive, wherever its bytes come from: one file with a directory of tiles.

use std::io::Read;
use std::sync::Arc;

use flate2::read::GzDecoder;
use perigon_geometry::{Bounds, MAX_LEVEL, TileId};
use pmtiles::{
    AsyncBackend, AsyncPmTilesReader, Compression, DirEntry, Directory, DirectoryCache, PmtResult,
    TileCoord, TileType,
};

use crate::error::{HOLDS_AVIF, HOLDS_VECTORS};
use crate::tile_bytes::MAX_TILE_BYTES;
use crate::{Coverage, TileBytes, TileError};

/// How many of an archive's directories are kept. Each lists a few thousand tiles, and takes about
/// 100 kB.
const CACHED_DIRECTORIES: usize = 128;

pub(crate) struct Archive<B>(AsyncPmTilesReader<B, Directories>);

impl<B: AsyncBackend + Send + Sync> Archive<B> {
    pub(crate) async fn open(bytes: B) -> PmtResult<Self> {
        let directories = Directories(quick_cache::sync::Cache::new(CACHED_DIRECTORIES));
        AsyncPmTilesReader::try_from_cached_source(bytes, directories).await.map(Self)
    }

    /// The levels, bounds and credit of the archive. The error says why its tiles are of no use.
    pub(crate) async fn coverage(&self) -> Result<Coverage, &'static str> {
        let header = self.0.get_header();
        match (header.tile_type, header.tile_compression) {
            (TileType::Mvt | TileType::Mlt, _) => return Err(HOLDS_VECTORS),
            (TileType::Avif, _) => return Err(HOLDS_AVIF),
            (_, Compression::Brotli | Compression::Zstd) => {
                return Err("its tiles are compressed with Brotli or Zstandard, and not with gzip");
            }
            _ => {}
        }
        let metadata = self.0.get_metadata().await.unwrap_or_default();
        let metadata: serde_json::Value = serde_json::from_str(&metadata).unwrap_or_default();
        let edges =
            [header.min_longitude, header.min_latitude, header.max_longitude, header.max_latitude];
        Ok(Coverage {
            levels: header.min_zoom..=header.max_zoom.min(MAX_LEVEL),
            bounds: Bounds::new(edges).unwrap_or(Bounds::WORLD),
            credit: metadata["attribution"].as_str().map(str::to_owned),
        })
    }

    /// Reads a tile, and inflates it if need be. The `pmtiles` crate would inflate a tile without
    /// limit, and refuse one whose compression the header leaves unknown, as the format allows. So
    /// gzip is known by its first bytes.
    pub(crate) async fn tile(&self, tile: TileId) -> PmtResult<Option<TileBytes>> {
        let bytes = match self.0.get_tile(coordinates(tile)?).await? {
            Some(bytes) if bytes.starts_with(&[0x1f, 0x8b]) => bytes,
            plain => return Ok(plain.map(TileBytes::from)),
        };
        let mut inflated = Vec::new();
        let limit = MAX_TILE_BYTES as u64 + 1;
        if GzDecoder::new(&bytes[..]).take(limit).read_to_end(&mut inflated)? > MAX_TILE_BYTES {
            return Err(std::io::Error::other(TileError::oversized()).into());
        }
        Ok(Some(inflated.into()))
    }
}

pub(crate) fn coordinates(tile: TileId) -> PmtResult<TileCoord> {
    TileCoord::new(tile.level(), tile.x(), tile.y())
}

/// A bounded cache of directories. The `pmtiles` crate's own cache grows without bound.
struct Directories(quick_cache::sync::Cache<u64, Arc<Directory>>);

impl DirectoryCache for Directories {
    async fn get_dir_entry_or_insert(
        &self,
        offset: u64,
        tile: pmtiles::TileId,
        fetcher: impl Future<Output = PmtResult<Directory>> + Send,
    ) -> PmtResult<Option<DirEntry>> {
        let directory =
            self.0.get_or_insert_async(&offset, async { fetcher.await.map(Arc::new) }).await?;
        Ok(directory.find_tile_id(tile).cloned())
    }
}
