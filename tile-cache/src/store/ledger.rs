//! How many tiles and bytes each bin holds: in memory, and between runs in sled.
//!
//! sled grows large and slow with a key for every tile, so it has one for every bin. It spares a
//! start the counting of all files, and nothing else depends on it: whenever it is missing, damaged
//! or left from a crash, the bins are counted again while tiles are already being served.

use std::collections::{BTreeMap, BTreeSet};
use std::panic::catch_unwind;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::layout::Bin;

/// Holds a digest of all entries after a clean close.
const SEAL: &str = "seal";
/// What a bin's folder takes, with a share of those above it.
const BIN_BYTES: u64 = 8192;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Usage {
    /// With the notes that there is no such tile.
    pub tiles: u64,
    pub bytes: u64,
}

impl std::ops::AddAssign for Usage {
    fn add_assign(&mut self, other: Self) {
        self.tiles = self.tiles + other.tiles;
        self.bytes = self.bytes + other.bytes;
    }
}

#[derive(Default)]
pub(super) struct Ledger {
    bins: BTreeMap<Bin, Usage>,
    tile_bytes: u64,
    changed: BTreeSet<Bin>,
    /// Without one, the ledger still works until the process ends.
    index: Option<sled::Db>,
    index_bytes: u64,
}

impl Ledger {
    /// The ledger, and whether it can be trusted.
    pub(super) fn open(folder: &Path) -> (Self, bool) {
        // If a damaged index brings sled down, this file is still there at the next start.
        let warning = folder.with_extension("opening");
        let has_failed_before = warning.exists();
        let _ = std::fs::write(&warning, "");
        let loaded = if has_failed_before {
            None
        } else {
            catch_unwind(|| Self::load(folder)).ok().flatten()
        };
        let opened = loaded.unwrap_or_else(|| {
            let _ = std::fs::remove_dir_all(folder).or_else(|_| std::fs::remove_file(folder));
            Self::load(folder).unwrap_or_default()
        });
        let _ = std::fs::remove_file(warning);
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
        let seal = index.remove(SEAL).ok()?;
        let mut ledger = Self::default();
        for entry in index.iter() {
            let (key, value) = entry.ok()?;
            ledger.set(&serde_json::from_slice(&key).ok()?, serde_json::from_slice(&value).ok()?);
        }
        index.flush().ok()?;
        let is_trusted = seal.is_some_and(|seal| seal == ledger.digest());
        Some((
            Self {
                changed: BTreeSet::new(),
                index_bytes: index.size_on_disk().ok()?,
                index: Some(index),
                ..ledger
            },
            is_trusted,
        ))
    }

    pub(super) fn bins(&self) -> &BTreeMap<Bin, Usage> {
        &self.bins
    }

    /// All that the store takes on disk.
    pub(super) fn bytes(&self) -> u64 {
        // The index may grow until it is next measured, and the store has a few small files.
        const SLACK_BYTES: u64 = 64 << 10;
        self.tile_bytes + BIN_BYTES * self.bins.len() as u64 + self.index_bytes + SLACK_BYTES
    }

    pub(super) fn set(&mut self, bin: &Bin, usage: Usage) {
        let before = if usage.tiles == 0 {
            self.bins.remove(bin)
        } else {
            self.bins.insert(bin.clone(), usage)
        };
        self.tile_bytes = self.tile_bytes + self.bins.get(bin).map_or(0, |now| now.bytes)
            - before.map_or(0, |before| before.bytes);
        if before.unwrap_or_default() != usage {
            self.changed.insert(bin.clone());
        }
    }

    /// Books a file of `new` bytes in place of one of `old` bytes. Either may be none.
    pub(super) fn replace(&mut self, bin: &Bin, old: Option<u64>, new: Option<u64>) {
        let Usage { tiles, bytes } = self.bins.get(bin).copied().unwrap_or_default();
        let tiles = (tiles + u64::from(new.is_some())).saturating_sub(old.is_some().into());
        self.set(
            bin,
            Usage { tiles, bytes: (bytes + new.unwrap_or(0)).saturating_sub(old.unwrap_or(0)) },
        );
    }

    /// Writes what has changed. If that fails, the missing seal has the bins counted again.
    pub(super) fn save(&mut self, is_closing: bool) {
        let Some(index) = self.index.as_ref().filter(|_| is_closing || !self.changed.is_empty())
        else {
            return;
        };
        let mut batch = sled::Batch::default();
        for bin in std::mem::take(&mut self.changed) {
            match self.bins.get(&bin) {
                Some(usage) => batch.insert(json(&bin), json(usage)),
                None => batch.remove(json(&bin)),
            }
        }
        if is_closing {
            batch.insert(SEAL, &self.digest());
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
        crc32fast::hash(&json(&self.bins.iter().collect::<Vec<_>>())).to_le_bytes()
    }
}

fn json(value: &impl Serialize) -> Vec<u8> {
    serde_json::to_vec(value).unwrap_or_default()
}
