//! Storing and removing tiles, within the quota.

use std::io::{ErrorKind, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::sync::atomic::Ordering::Relaxed;
use std::time::SystemTime;

use perigon_geometry::TileId;

use super::layout::Bin;
use super::read::IDLE_WHEN_NEW;
use super::{Folder, Record, Store};

/// Why a tile was not stored.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Refusal {
    #[error("the disk is full")]
    DiskFull,
    #[error("the quota is taken up by pinned, imported and coarse tiles")]
    Quota,
    #[error("the store cannot be written to: {0}")]
    Other(String),
}

impl From<std::io::Error> for Refusal {
    fn from(error: std::io::Error) -> Self {
        match error.kind() {
            ErrorKind::StorageFull | ErrorKind::QuotaExceeded => Self::DiskFull,
            kind => Self::Other(kind.to_string()),
        }
    }
}

impl Store {
    /// Stores a tile, and logs when that begins or ceases to fail.
    pub(crate) fn put(&self, source: &str, tile: TileId, record: &Record) -> Result<(), Refusal> {
        let bytes = record.encode(tile);
        let cost = self.cost(bytes.len() as u64);
        let outcome = self.promise(cost).and_then(|()| {
            let written = self.write(source, tile, &bytes);
            self.promised_bytes.fetch_sub(cost, Relaxed);
            written
        });
        match (std::mem::replace(&mut *self.refusal.lock(), outcome.clone().err()), &outcome) {
            _ if self.is_closed() => {}
            (None, Err(refusal)) => {
                tracing::warn!("{refusal}; tiles are still served, but new ones are not kept")
            }
            (Some(_), Ok(())) => tracing::info!("new tiles are being kept again"),
            _ => {}
        }
        outcome
    }

    /// Sets room aside. Upkeep makes room in good time, so this seldom has to.
    fn promise(&self, cost: u64) -> Result<(), Refusal> {
        loop {
            let ledger = self.ledger.lock();
            let taken = ledger.bytes() + self.promised_bytes.load(Relaxed);
            if taken + cost <= self.quota_bytes {
                self.promised_bytes.fetch_add(cost, Relaxed);
                return Ok(());
            }
            drop(ledger);
            if cost > self.quota_bytes / 2 || !self.make_room(cost) {
                return Err(Refusal::Quota);
            }
        }
    }

    fn write(&self, source: &str, tile: TileId, bytes: &[u8]) -> Result<(), Refusal> {
        let incoming = self.folder.0.join("incoming");
        let bin = Bin::of(source, tile);
        let mut drafts = tempfile::Builder::new();
        drafts.permissions(PermissionsExt::from_mode(0o644));
        let mut draft = in_folder(&incoming, || drafts.tempfile_in(&incoming))?;
        draft.as_file_mut().write_all(bytes)?;

        let path = self.folder.0.join(Folder::tile(source, tile));
        let mut ledger = self.ledger.lock();
        if self.is_closed() {
            return Err(Refusal::Other("it is closed".to_owned()));
        }
        let old = path.metadata().ok();
        draft.as_file().set_modified(
            old.as_ref()
                .and_then(|old| old.modified().ok())
                .unwrap_or(SystemTime::now() - IDLE_WHEN_NEW),
        )?;
        in_folder(&self.folder.bin(&bin), || std::fs::rename(draft.path(), &path))?;
        draft.disable_cleanup(true);
        self.memory.forget(source, tile);
        ledger.replace(
            &bin,
            old.map(|old| self.cost(old.len())),
            Some(self.cost(bytes.len() as u64)),
        );
        drop(ledger);
        if self.catalogue(source).is_none_or(|catalogue| !catalogue.keeps(tile)) {
            self.may_find_room.store(true, Relaxed);
        }
        Ok(())
    }

    /// Whether there was such a tile.
    pub(super) fn remove(&self, source: &str, tile: TileId) -> bool {
        let path = self.folder.0.join(Folder::tile(source, tile));
        let bin = Bin::of(source, tile);
        let mut ledger = self.ledger.lock();
        let Ok(old) = path.metadata() else { return false };
        if self.is_closed() || std::fs::remove_file(&path).is_err() {
            return false;
        }
        self.memory.forget(source, tile);
        ledger.replace(&bin, Some(self.cost(old.len())), None);
        if !ledger.bins().contains_key(&bin) {
            let _ = std::fs::remove_dir(self.folder.bin(&bin));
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
