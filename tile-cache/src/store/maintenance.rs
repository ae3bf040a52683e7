//! The jobs that walk over all tiles: counting, evicting, verifying and purging.

use std::collections::{BTreeSet, BinaryHeap};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use anyhow::Result;
use perigon_geometry::TileId;

use super::layout::Bucket;
use super::{Store, Usage, read_file};
use crate::region::Region;

/// Eviction begins at the first part of the quota, and goes down to the second. The gap makes
/// rounds rare, since each looks at every tile.
const WATERMARKS: [f64; 2] = [0.95, 0.88];
const TICK: Duration = Duration::from_secs(1);
const TICKS_A_SAVE: u32 = 10;

/// Starts the thread that counts a store's tiles if need be, evicts in good time, and saves the
/// usage index. The thread ends when the store is closed or dropped.
pub(crate) fn start_maintenance(store: &Arc<Store>) -> std::io::Result<()> {
    let store = Arc::downgrade(store);
    let maintenance = move || {
        for tick in 1u32.. {
            let Some(store) = store.upgrade().filter(|store| !store.is_closed()) else {
                return;
            };
            if !store.is_counted() {
                store.count();
            }
            if store.bytes() as f64 > store.quota_bytes as f64 * WATERMARKS[0] {
                store.evict(0);
            }
            if tick.is_multiple_of(TICKS_A_SAVE) {
                store.usage_index.lock().save(false);
            }
            drop(store);
            std::thread::sleep(TICK);
        }
    };
    std::thread::Builder::new().name("maintenance".to_owned()).spawn(maintenance).map(drop)
}

impl Store {
    fn all_buckets(&self) -> Vec<Bucket> {
        self.folder.sources().iter().flat_map(|source| self.folder.buckets(source)).collect()
    }

    /// Rebuilds the index from the files, a bucket at a time, while tiles come and go.
    fn count(&self) {
        let mut buckets: BTreeSet<_> = self.usage_index.lock().buckets().keys().cloned().collect();
        buckets.extend(self.all_buckets());
        for bucket in &buckets {
            let mut usage_index = self.usage_index.lock();
            let mut usage = Usage::default();
            for found in self.folder.tiles(bucket).filter_map(|(_, file)| file.metadata().ok()) {
                usage += Usage { tiles: 1, bytes: self.cost(found.len()) };
            }
            usage_index.set(bucket, usage);
            parking_lot::MutexGuard::unlock_fair(usage_index);
        }
        let mut usage_index = self.usage_index.lock();
        usage_index.save(false);
        self.is_counted.store(true, Relaxed);
        if !buckets.is_empty() {
            tracing::info!(
                "the index has been rebuilt: {} tiles",
                usage_index.buckets().values().map(|usage| usage.tiles).sum::<u64>()
            );
        }
    }

    /// Evicts the least used tiles until `extra_bytes` more fit easily. False if nothing could go.
    pub(super) fn evict(&self, extra_bytes: u64) -> bool {
        let _round = self.evicting.lock();
        let taken = self.bytes() + self.reserved_bytes.load(Relaxed) + extra_bytes;
        let [high_watermark, low_watermark] =
            WATERMARKS.map(|part| (self.quota_bytes as f64 * part) as u64);
        if taken <= high_watermark {
            return true;
        }
        if !self.may_have_evictable.swap(false, Relaxed) {
            return false;
        }
        // Just enough of the least used so far, with the most used of them on top.
        let mut chosen = BinaryHeap::new();
        let mut chosen_bytes = 0;
        let excess = taken - low_watermark;
        let buckets = self.all_buckets();
        for bucket in &buckets {
            let catalogue = self.catalogue(&bucket.source).unwrap_or_default();
            let evictable = self
                .folder
                .tiles(bucket)
                .take_while(|_| !catalogue.keeps_level(bucket.level))
                .filter(|(tile, _)| !catalogue.keeps(*tile));
            for (tile, found) in
                evictable.filter_map(|(tile, file)| Some((tile, file.metadata().ok()?)))
            {
                chosen.push((found.modified().ok(), tile, &bucket.source, self.cost(found.len())));
                chosen_bytes += self.cost(found.len());
                while let Some(&(.., bytes)) =
                    chosen.peek().filter(|(.., bytes)| chosen_bytes - bytes >= excess)
                {
                    chosen.pop();
                    chosen_bytes -= bytes;
                }
            }
        }
        self.may_have_evictable.fetch_or(chosen_bytes >= excess, Relaxed);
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
        for bucket in self.all_buckets() {
            for (tile, _) in self.folder.tiles(&bucket) {
                checked += 1;
                if read_file(&self.folder, &bucket.source, tile).is_some_and(|read| read.is_err()) {
                    self.discard_damaged(&bucket.source, tile);
                    damaged.push((bucket.source.clone(), tile));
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
        for bucket in self.folder.buckets(source) {
            let to_remove: Vec<_> = self
                .folder
                .tiles(&bucket)
                .map(|(tile, _)| tile)
                .filter(|&tile| region.is_none_or(|region| region.contains(tile)))
                .collect();
            removed +=
                to_remove.into_iter().filter(|&tile| self.remove(source, tile)).count() as u64;
        }
        if region.is_none() {
            self.change_catalogue(source, |catalogue| {
                catalogue.pins.clear();
                catalogue.is_imported = false;
            })?;
        }
        Ok(removed)
    }
}
