//! PMTiles: one file with a directory of tiles, read by offset.

use std::fs::File;
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::sync::Arc;

use async_trait::async_trait;
use perigon_geometry::{Bounds, MAX_LEVEL, TileId};
use pmtiles::{
    AsyncBackend, AsyncPmTilesReader, BackendResponse, DirEntry, Directory, DirectoryCache,
    PmtResult, TileCoord, TileType,
};

use super::{HOLDS_VECTORS, Opened};
use crate::decode::MOST_TILE_BYTES;
use crate::{Backend, Coverage, TileBytes, TileError, Urgency};

/// Each lists a few thousand tiles, and takes about 100 kB.
const CACHED_DIRECTORIES: usize = 128;

/// An archive whose bytes come from `B`.
pub(crate) struct Archive<B>(AsyncPmTilesReader<B, Directories>);

pub(super) async fn open(path: &Path) -> Result<Opened, String> {
    let file = File::open(path).map_err(|error| error.to_string())?;
    let length = file.metadata().map_err(|error| error.to_string())?.len();
    let archive = Archive::open(LocalFile { file: Arc::new(file), length }).await;
    let archive = archive
        .map_err(|error| format!("it is not a readable PMTiles file of version 3: {error}"))?;
    let coverage = archive.coverage().await?;
    Ok((Arc::new(archive), coverage))
}

impl<B: AsyncBackend + Send + Sync> Archive<B> {
    pub(crate) async fn open(bytes: B) -> PmtResult<Self> {
        let directories = Directories(quick_cache::sync::Cache::new(CACHED_DIRECTORIES));
        AsyncPmTilesReader::try_from_cached_source(bytes, directories).await.map(Self)
    }

    pub(crate) async fn coverage(&self) -> Result<Coverage, &'static str> {
        let header = self.0.get_header();
        if header.tile_type == TileType::Mvt {
            return Err(HOLDS_VECTORS);
        }
        let metadata = self
            .0
            .get_metadata()
            .await
            .ok()
            .and_then(|text| serde_json::from_str::<serde_json::Value>(&text).ok());
        Ok(Coverage {
            levels: header.min_zoom..=header.max_zoom.min(MAX_LEVEL),
            bounds: Bounds::new([
                header.min_longitude,
                header.min_latitude,
                header.max_longitude,
                header.max_latitude,
            ])
            .unwrap_or(Bounds::WORLD),
            credit: metadata
                .and_then(|metadata| Some(metadata["attribution"].as_str()?.to_owned())),
        })
    }

    pub(crate) async fn tile(&self, tile: TileId) -> PmtResult<Option<TileBytes>> {
        Ok(self
            .0
            .get_tile_decompressed(TileCoord::new(tile.level(), tile.x(), tile.y())?)
            .await?
            .map(TileBytes::from))
    }
}

#[async_trait]
impl Backend for Archive<LocalFile> {
    async fn read(&self, tile: TileId, _: Urgency) -> Result<Option<TileBytes>, TileError> {
        self.tile(tile).await.map_err(TileError::damaged)
    }
}

/// Plain reads. A memory map would kill the process if the file were cut short while in use.
struct LocalFile {
    file: Arc<File>,
    length: u64,
}

impl AsyncBackend for LocalFile {
    async fn read(&self, offset: u64, length: usize) -> PmtResult<BackendResponse> {
        let length = self.length.saturating_sub(offset).min(length as u64) as usize;
        if length > MOST_TILE_BYTES {
            return Err(std::io::Error::other(TileError::oversized()).into());
        }
        let file = self.file.clone();
        let read = tokio::task::spawn_blocking(move || {
            let mut bytes = vec![0; length];
            file.read_exact_at(&mut bytes, offset).map(|()| bytes)
        });
        Ok(BackendResponse::new(read.await.map_err(std::io::Error::other)??.into()))
    }
}

/// The crate's own cache grows without bound.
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
