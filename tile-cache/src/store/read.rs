//! Reading a tile, and noting that it was used.
//!
//! How much a tile is used is kept in its file's modification time, which costs no index and
//! survives a crash. A new tile is dated a week back, and each use halves how far back that is. So
//! a favourite outlasts a flood of tiles that were seen once, and still ages when it is forgotten.

use std::fs::File;
use std::io::{IoSliceMut, Read};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, SystemTime};

use perigon_geometry::TileId;
use rustix::fs::{Mode, OFlags, ResolveFlags};
use rustix::io::ReadWriteFlags;

use super::{Folder, Store, TileRecord};
use crate::tile_bytes::MAX_TILE_BYTES;

pub(super) const IDLE_WHEN_NEW: Duration = Duration::from_secs(7 * 24 * 3600);
/// A tile that is busier than this is not written to at each use.
const MIN_IDLE: Duration = Duration::from_secs(3600);
const MAX_FILE_BYTES: u64 = MAX_TILE_BYTES as u64 + 1024;

impl Store {
    /// Reads a tile, and notes its use. A damaged tile is removed, and reads as none.
    pub(crate) async fn get(self: &Arc<Self>, source: &str, tile: TileId) -> Option<TileRecord> {
        if let Some(record) =
            self.memory.get_or_read(source, tile, || self.get_without_waiting(source, tile))
        {
            return Some(record);
        }
        let store = self.clone();
        let source = source.to_owned();
        tokio::task::spawn_blocking(move || store.get_and_note_use(&source, tile)).await.ok()?
    }

    /// Reads a tile if that takes no waiting. A busy tile lies in the kernel's cache, and reading
    /// it there is far quicker than handing the job to another thread. These calls give up rather
    /// than wait for the disk.
    fn get_without_waiting(&self, source: &str, tile: TileId) -> Option<TileRecord> {
        let flags = OFlags::RDONLY | OFlags::CLOEXEC;
        let file = File::from(
            rustix::fs::openat2(
                &self.directory,
                Folder::tile(source, tile),
                flags,
                Mode::empty(),
                ResolveFlags::CACHED,
            )
            .ok()?,
        );
        let found = file
            .metadata()
            .ok()
            .filter(|found| found.len() <= MAX_FILE_BYTES && idle(found) <= MIN_IDLE)?;
        let mut bytes = vec![0; found.len() as usize];
        rustix::io::preadv2(&file, &mut [IoSliceMut::new(&mut bytes)], 0, ReadWriteFlags::NOWAIT)
            .ok()?;
        TileRecord::decode(bytes.into(), tile)
    }

    fn get_and_note_use(&self, source: &str, tile: TileId) -> Option<TileRecord> {
        let file = File::open(self.folder.0.join(Folder::tile(source, tile))).ok()?;
        let Some(record) = read_open(&file, tile) else {
            self.discard_damaged(source, tile);
            return None;
        };
        if let Some(idle) =
            file.metadata().ok().map(|found| idle(&found)).filter(|&idle| idle > MIN_IDLE)
        {
            let _ = file.set_modified(SystemTime::now() - idle.min(IDLE_WHEN_NEW) / 2);
        }
        Some(record)
    }

    /// The tile, without that counting as a use.
    pub(crate) fn peek(&self, source: &str, tile: TileId) -> Option<TileRecord> {
        read_file(&self.folder, source, tile)?.ok()
    }

    pub(super) fn discard_damaged(&self, source: &str, tile: TileId) {
        tracing::warn!("the stored tile {tile} of {source} is damaged, and has been removed");
        self.damaged.fetch_add(1, Relaxed);
        self.remove(source, tile);
    }
}

fn idle(file: &std::fs::Metadata) -> Duration {
    file.modified().ok().and_then(|modified| modified.elapsed().ok()).unwrap_or_default()
}

/// A file that fails its checksum.
pub(crate) struct Damaged;

/// Reads a tile's file, or gives `None` if there is none. This needs no lock.
pub(crate) fn read_file(
    folder: &Folder,
    source: &str,
    tile: TileId,
) -> Option<Result<TileRecord, Damaged>> {
    Some(
        read_open(&File::open(folder.0.join(Folder::tile(source, tile))).ok()?, tile)
            .ok_or(Damaged),
    )
}

fn read_open(file: &File, tile: TileId) -> Option<TileRecord> {
    let mut bytes =
        Vec::with_capacity(file.metadata().ok()?.len().min(MAX_FILE_BYTES) as usize + 1);
    file.take(MAX_FILE_BYTES).read_to_end(&mut bytes).ok()?;
    TileRecord::decode(bytes.into(), tile)
}
