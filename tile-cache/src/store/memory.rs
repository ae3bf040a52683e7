//! The busiest tiles, kept in memory so that serving them takes no system call.

use std::time::{Duration, Instant};

use parking_lot::RwLock;
use perigon_geometry::TileId;
use quick_cache::sync::Cache;
use quick_cache::{Equivalent, Weighter};

use super::TileRecord;

const MAX_BYTES: u64 = 96 << 20;
/// After this time a tile is read from its file again, so that its use is noted there.
const KEPT_FOR: Duration = Duration::from_secs(600);

pub(super) struct Memory {
    records: Cache<(String, TileId), (TileRecord, Instant), ByBytes>,
    /// Counts the changes to files, so that what was read before one is not remembered after it.
    changes: RwLock<u64>,
}

#[derive(Clone)]
struct ByBytes;

impl Weighter<(String, TileId), (TileRecord, Instant)> for ByBytes {
    fn weight(&self, _: &(String, TileId), (record, _): &(TileRecord, Instant)) -> u64 {
        1024 + record.picture.as_ref().map_or(0, |picture| picture.len() as u64)
    }
}

#[derive(Hash)]
struct Key<'a>(&'a str, TileId);

impl Equivalent<(String, TileId)> for Key<'_> {
    fn equivalent(&self, (source, tile): &(String, TileId)) -> bool {
        (self.0, self.1) == (source, *tile)
    }
}

impl Memory {
    pub(super) fn new() -> Self {
        Self { records: Cache::with_weighter(4096, MAX_BYTES, ByBytes), changes: RwLock::new(0) }
    }

    pub(super) fn get_or_read(
        &self,
        source: &str,
        tile: TileId,
        read: impl FnOnce() -> Option<TileRecord>,
    ) -> Option<TileRecord> {
        if let Some((record, _)) =
            self.records.get(&Key(source, tile)).filter(|(_, read_at)| read_at.elapsed() < KEPT_FOR)
        {
            return Some(record);
        }
        let before = *self.changes.read();
        let record = read()?;
        let changes = self.changes.read();
        if *changes == before {
            self.records.insert((source.to_owned(), tile), (record.clone(), Instant::now()));
        }
        Some(record)
    }

    /// Drops a tile from memory. Call this after a tile's file has changed.
    pub(super) fn forget(&self, source: &str, tile: TileId) {
        *self.changes.write() += 1;
        self.records.remove(&Key(source, tile));
    }
}
