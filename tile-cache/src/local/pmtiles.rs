//! A PMTiles file on disk.

use std::fs::File;
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::sync::Arc;

use async_trait::async_trait;
use perigon_geometry::TileId;
use pmtiles::{AsyncBackend, BackendResponse, PmtResult};

use super::opened::Opened;
use crate::archive::Archive;
use crate::tile_bytes::MAX_TILE_BYTES;
use crate::{Backend, TileBytes, TileError, Urgency};

pub(super) async fn open(path: &Path) -> Result<Opened, String> {
    let file = File::open(path).map_err(|error| error.to_string())?;
    let length = file.metadata().map_err(|error| error.to_string())?.len();
    let archive = Archive::open(LocalFile { file: Arc::new(file), length }).await;
    let archive = archive
        .map_err(|error| format!("it is not a readable PMTiles file of version 3: {error}"))?;
    let coverage = archive.coverage().await?;
    Ok((Arc::new(archive), coverage))
}

#[async_trait]
impl Backend for Archive<LocalFile> {
    async fn read(&self, tile: TileId, _: Urgency) -> Result<Option<TileBytes>, TileError> {
        self.tile(tile).await.map_err(TileError::damaged)
    }
}

/// A PMTiles file, read with plain reads. A memory map would kill the process if the file were cut
/// short while in use.
struct LocalFile {
    file: Arc<File>,
    length: u64,
}

impl AsyncBackend for LocalFile {
    async fn read(&self, offset: u64, length: usize) -> PmtResult<BackendResponse> {
        let length = self.length.saturating_sub(offset).min(length as u64) as usize;
        if length > MAX_TILE_BYTES {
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
