//! How many tiles and bytes each bucket holds: in memory, and between runs in sled.
//!
//! sled grows large and slow with a key for every tile, so it has one for every bucket. It spares a
//! start the counting of all files, and nothing else depends on it: whenever it is missing, damaged
//! or left from a crash, the buckets are counted again while tiles are already being served.

use std::collections::{BTreeMap, BTreeSet};
use std::panic::catch_unwind;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::layout::Bucket;

/// The key that holds a digest of all entries after a clean close.
const CLEAN_CLOSE_KEY: &str = "seal";
/// What a bucket's folder takes, with a share of those above it.
const BUCKET_BYTES: u64 = 8192;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Usage {
    /// The number of tiles, with the notes that there is no such tile.
    pub tiles: u64,
    pub bytes: u64,
}

impl std::ops::AddAssign for Usage {
    fn add_assign(&mut self, other: Self) {
        self.tiles += other.tiles;
        self.bytes += other.bytes;
    }
}

#[derive(Default)]
pub(super) struct UsageIndex {
    buckets: BTreeMap<Bucket, Usage>,
    tile_bytes: u64,
    changed: BTreeSet<Bucket>,
    /// The database on disk. Without one, the usage index still works until the process ends.
    index: Option<sled::Db>,
    index_bytes: u64,
}

impl UsageIndex {
    /// Opens the usage index, and says whether it can be trusted.
    pub(super) fn open(folder: &Path) -> (Self, bool) {
        // If a damaged index brings sled down, this file is still there at the next start.
        let crash_marker = folder.with_extension("opening");
        let has_failed_before = crash_marker.exists();
        let _ = std::fs::write(&crash_marker, "");
        let loaded = if has_failed_before {
            None
        } else {
            catch_unwind(|| Self::load(folder)).ok().flatten()
        };
        let opened = loaded.unwrap_or_else(|| {
            let _ = std::fs::remove_dir_all(folder).or_else(|_| std::fs::remove_file(folder));
            Self::load(folder).unwrap_or_default()
        });
        let _ = std::fs::remove_file(crash_marker);
        opened
    }

    fn load(folder: &Path) -> Option<(Self, bool)> {
        // With sled's own segments of 512 kB, the index alone would fill a small quota. sled does
        // not promise to keep this setting, but an index that it refuses is simply made again.
        let index = sled::Config::new()
            .path(folder)
            .cache_capacity(1 << 20)
            .segment_size(1 << 14)
            .flush_every_ms(None)
            .open()
            .ok()?;
        let saved_digest = index.remove(CLEAN_CLOSE_KEY).ok()?;
        let mut usage_index = Self::default();
        for entry in index.iter() {
            let (key, value) = entry.ok()?;
            usage_index
                .set(&serde_json::from_slice(&key).ok()?, serde_json::from_slice(&value).ok()?);
        }
        index.flush().ok()?;
        let is_trusted =
            saved_digest.is_some_and(|saved_digest| saved_digest == usage_index.digest());
        Some((
            Self {
                changed: BTreeSet::new(),
                index_bytes: index.size_on_disk().ok()?,
                index: Some(index),
                ..usage_index
            },
            is_trusted,
        ))
    }

    pub(super) fn buckets(&self) -> &BTreeMap<Bucket, Usage> {
        &self.buckets
    }

    /// All that the store takes on disk.
    pub(super) fn bytes(&self) -> u64 {
        // The index may grow until it is next measured, and the store has a few small files.
        const SLACK_BYTES: u64 = 64 << 10;
        self.tile_bytes + BUCKET_BYTES * self.buckets.len() as u64 + self.index_bytes + SLACK_BYTES
    }

    pub(super) fn set(&mut self, bucket: &Bucket, usage: Usage) {
        let before = if usage.tiles == 0 {
            self.buckets.remove(bucket)
        } else {
            self.buckets.insert(bucket.clone(), usage)
        };
        self.tile_bytes = self.tile_bytes + self.buckets.get(bucket).map_or(0, |now| now.bytes)
            - before.map_or(0, |before| before.bytes);
        if before.unwrap_or_default() != usage {
            self.changed.insert(bucket.clone());
        }
    }

    /// Counts a file of `new` bytes in place of one of `old` bytes. Either may be none.
    pub(super) fn replace(&mut self, bucket: &Bucket, old: Option<u64>, new: Option<u64>) {
        let Usage { tiles, bytes } = self.buckets.get(bucket).copied().unwrap_or_default();
        let tiles = (tiles + u64::from(new.is_some())).saturating_sub(old.is_some().into());
        self.set(
            bucket,
            Usage { tiles, bytes: (bytes + new.unwrap_or(0)).saturating_sub(old.unwrap_or(0)) },
        );
    }

    /// Writes what has changed. If that fails, the missing digest has the buckets counted again.
    pub(super) fn save(&mut self, is_closing: bool) {
        let Some(index) = self.index.as_ref().filter(|_| is_closing || !self.changed.is_empty())
        else {
            return;
        };
        let mut batch = sled::Batch::default();
        for bucket in std::mem::take(&mut self.changed) {
            match self.buckets.get(&bucket) {
                Some(usage) => batch.insert(json(&bucket), json(usage)),
                None => batch.remove(json(&bucket)),
            }
        }
        if is_closing {
            batch.insert(CLEAN_CLOSE_KEY, &self.digest());
        }
        match index
            .apply_batch(batch)
            .and_then(|()| index.flush())
            .and_then(|_| index.size_on_disk())
        {
            Ok(bytes) if !is_closing => self.index_bytes = bytes,
            _ => self.index = None,
        }
    }

    fn digest(&self) -> [u8; 4] {
        crc32fast::hash(&json(&self.buckets.iter().collect::<Vec<_>>())).to_le_bytes()
    }
}

fn json(value: &impl Serialize) -> Vec<u8> {
    serde_json::to_vec(value).unwrap_or_default()
}
