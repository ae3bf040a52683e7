//! Storing and removing tiles, within the quota.

use std::io::{ErrorKind, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::sync::atomic::Ordering::Relaxed;
use std::time::SystemTime;

use perigon_geometry::TileId;

use super::layout::Bucket;
use super::read::IDLE_WHEN_NEW;
use super::{Folder, Store, TileRecord, WriteError};

impl Store {
    /// Stores a tile, and logs when that begins or ceases to fail.
    pub(crate) fn put(
        &self,
        source: &str,
        tile: TileId,
        record: &TileRecord,
    ) -> Result<(), WriteError> {
        let bytes = record.encode(tile);
        let cost = self.cost(bytes.len() as u64);
        let outcome = self.reserve(cost).and_then(|()| {
            let written = self.write(source, tile, &bytes);
            self.reserved_bytes.fetch_sub(cost, Relaxed);
            written
        });
        match (std::mem::replace(&mut *self.write_error.lock(), outcome.clone().err()), &outcome) {
            _ if self.is_closed() => {}
            (None, Err(write_error)) => {
                tracing::warn!("{write_error}; tiles are still served, but new ones are not kept")
            }
            (Some(_), Ok(())) => tracing::info!("new tiles are being kept again"),
            _ => {}
        }
        outcome
    }

    /// Sets room aside. Maintenance makes room in good time, so this seldom has to evict.
    fn reserve(&self, cost: u64) -> Result<(), WriteError> {
        loop {
            let usage_index = self.usage_index.lock();
            let taken = usage_index.bytes() + self.reserved_bytes.load(Relaxed);
            if taken + cost <= self.quota_bytes {
                self.reserved_bytes.fetch_add(cost, Relaxed);
                return Ok(());
            }
            drop(usage_index);
            if cost > self.quota_bytes / 2 || !self.evict(cost) {
                return Err(WriteError::Quota);
            }
        }
    }

    fn write(&self, source: &str, tile: TileId, bytes: &[u8]) -> Result<(), WriteError> {
        let incoming = self.folder.0.join("incoming");
        let bucket = Bucket::of(source, tile);
        let mut drafts = tempfile::Builder::new();
        drafts.permissions(PermissionsExt::from_mode(0o644));
        let mut draft = in_folder(&incoming, || drafts.tempfile_in(&incoming))?;
        draft.as_file_mut().write_all(bytes)?;

        let path = self.folder.0.join(Folder::tile(source, tile));
        let mut usage_index = self.usage_index.lock();
        if self.is_closed() {
            return Err(WriteError::Other("it is closed".to_owned()));
        }
        let old = path.metadata().ok();
        draft.as_file().set_modified(
            old.as_ref()
                .and_then(|old| old.modified().ok())
                .unwrap_or(SystemTime::now() - IDLE_WHEN_NEW),
        )?;
        in_folder(&self.folder.bucket(&bucket), || std::fs::rename(draft.path(), &path))?;
        draft.disable_cleanup(true);
        self.memory.forget(source, tile);
        usage_index.replace(
            &bucket,
            old.map(|old| self.cost(old.len())),
            Some(self.cost(bytes.len() as u64)),
        );
        drop(usage_index);
        if self.catalogue(source).is_none_or(|catalogue| !catalogue.keeps(tile)) {
            self.may_have_evictable.store(true, Relaxed);
        }
        Ok(())
    }

    /// Removes a tile, and says whether there was such a tile.
    pub(super) fn remove(&self, source: &str, tile: TileId) -> bool {
        let path = self.folder.0.join(Folder::tile(source, tile));
        let bucket = Bucket::of(source, tile);
        let mut usage_index = self.usage_index.lock();
        let Ok(old) = path.metadata() else { return false };
        if self.is_closed() || std::fs::remove_file(&path).is_err() {
            return false;
        }
        self.memory.forget(source, tile);
        usage_index.replace(&bucket, Some(self.cost(old.len())), None);
        if !usage_index.buckets().contains_key(&bucket) {
            let _ = std::fs::remove_dir(self.folder.bucket(&bucket));
        }
        true
    }
}

/// Runs `attempt`, and again after making the folder if that was missing.
fn in_folder<T>(folder: &Path, attempt: impl Fn() -> std::io::Result<T>) -> std::io::Result<T> {
    match attempt() {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            std::fs::create_dir_all(folder).and_then(|()| attempt())
        }
        done => done,
    }
}
