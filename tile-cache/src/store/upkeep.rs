//! The jobs that walk over all tiles: counting, evicting, verifying and purging.

use std::collections::{BTreeSet, BinaryHeap};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use anyhow::Result;
use perigon_geometry::TileId;

use super::layout::Bin;
use super::{Store, Usage, read_file};
use crate::region::Region;

/// Eviction begins at the first part of the quota, and goes down to the second. The gap makes
/// rounds rare, since each looks at every tile.
const FULL_AND_ROOMY: [f64; 2] = [0.95, 0.88];
const TICK: Duration = Duration::from_secs(1);
const TICKS_A_SAVE: u32 = 10;

pub(super) fn start(store: &Arc<Store>) -> std::io::Result<()> {
    let store = Arc::downgrade(store);
    let upkeep = move || {
        for tick in 1u32.. {
            let Some(store) = store.upgrade().filter(|store| !store.is_closed()) else {
                return;
            };
            if !store.is_counted() {
                store.count();
            }
            if store.bytes() as f64 > store.quota_bytes as f64 * FULL_AND_ROOMY[0] {
                store.make_room(0);
            }
            if tick.is_multiple_of(TICKS_A_SAVE) {
                store.ledger.lock().save(false);
            }
            drop(store);
            std::thread::sleep(TICK);
        }
    };
    std::thread::Builder::new().name("upkeep".to_owned()).spawn(upkeep).map(drop)
}

impl Store {
    fn all_bins(&self) -> Vec<Bin> {
        self.folder.sources().iter().flat_map(|source| self.folder.bins(source)).collect()
    }

    /// Rebuilds the index from the files, a bin at a time, while tiles come and go.
    fn count(&self) {
        let mut bins: BTreeSet<_> = self.ledger.lock().bins().keys().cloned().collect();
        bins.extend(self.all_bins());
        for bin in &bins {
            let mut ledger = self.ledger.lock();
            let mut usage = Usage::default();
            for found in self.folder.tiles(bin).filter_map(|(_, file)| file.metadata().ok()) {
                usage += Usage { tiles: 1, bytes: self.cost(found.len()) };
            }
            ledger.set(bin, usage);
            parking_lot::MutexGuard::unlock_fair(ledger);
        }
        let mut ledger = self.ledger.lock();
        ledger.save(false);
        self.is_counted.store(true, Relaxed);
        if !bins.is_empty() {
            tracing::info!(
                "the index has been rebuilt: {} tiles",
                ledger.bins().values().map(|usage| usage.tiles).sum::<u64>()
            );
        }
    }

    /// Evicts the least used tiles until `extra_bytes` more fit easily. False if nothing could go.
    pub(super) fn make_room(&self, extra_bytes: u64) -> bool {
        let _round = self.evicting.lock();
        let taken = self.bytes() + self.promised_bytes.load(Relaxed) + extra_bytes;
        let [full, roomy] = FULL_AND_ROOMY.map(|part| (self.quota_bytes as f64 * part) as u64);
        if taken <= full {
            return true;
        }
        if !self.may_find_room.swap(false, Relaxed) {
            return false;
        }
        // Just enough of the least used so far, with the most used of them on top.
        let mut chosen = BinaryHeap::new();
        let mut chosen_bytes = 0;
        let excess = taken - roomy;
        let bins = self.all_bins();
        for bin in &bins {
            let catalogue = self.catalogue(&bin.source).unwrap_or_default();
            let evictable = self
                .folder
                .tiles(bin)
                .take_while(|_| !catalogue.keeps_level(bin.level))
                .filter(|(tile, _)| !catalogue.keeps(*tile));
            for (tile, found) in
                evictable.filter_map(|(tile, file)| Some((tile, file.metadata().ok()?)))
            {
                chosen.push((found.modified().ok(), tile, &bin.source, self.cost(found.len())));
                chosen_bytes += self.cost(found.len());
                while let Some(&(.., bytes)) =
                    chosen.peek().filter(|(.., bytes)| chosen_bytes - bytes >= excess)
                {
                    chosen.pop();
                    chosen_bytes -= bytes;
                }
            }
        }
        self.may_find_room.fetch_or(chosen_bytes >= excess, Relaxed);
        let evicted =
            chosen.into_iter().filter(|&(_, tile, source, _)| self.remove(source, tile)).count();
        self.evicted.fetch_add(evicted as u64, Relaxed);
        evicted > 0
    }

    /// Checks every tile, removes the damaged ones and counts the rest afresh. Gives the number
    /// checked, and those removed.
    pub(crate) fn verify(&self) -> (u64, Vec<(String, TileId)>) {
        let mut checked = 0;
        let mut damaged = Vec::new();
        for bin in self.all_bins() {
            for (tile, _) in self.folder.tiles(&bin) {
                checked += 1;
                if read_file(&self.folder, &bin.source, tile).is_some_and(|read| read.is_err()) {
                    self.discard_damaged(&bin.source, tile);
                    damaged.push((bin.source.clone(), tile));
                }
            }
        }
        self.count();
        (checked, damaged)
    }

    /// Removes a source's tiles in a region, pinned or not; with no region, all of them and the
    /// pins too. Gives the number removed.
    pub(crate) fn purge(&self, source: &str, region: Option<&Region>) -> Result<u64> {
        let mut removed = 0;
        for bin in self.folder.bins(source) {
            let doomed: Vec<_> = self
                .folder
                .tiles(&bin)
                .map(|(tile, _)| tile)
                .filter(|&tile| region.is_none_or(|region| region.contains(tile)))
                .collect();
            removed += doomed.into_iter().filter(|&tile| self.remove(source, tile)).count() as u64;
        }
        if region.is_none() {
            self.change_catalogue(source, |catalogue| {
                (catalogue.pins, catalogue.is_imported) = (Vec::new(), false)
            })?;
        }
        Ok(removed)
    }
}
