//! Tiles on disk: a file each, written by rename and read with a checksum.
//!
//! A tile is therefore whole or absent whenever the process dies, and it is safe the moment that it
//! is stored. After a power cut a recent one may be damaged, which the checksum shows.

mod address_file;
mod catalogue;
mod error;
mod layout;
mod maintenance;
mod memory;
mod read;
mod record;
#[cfg(test)]
mod tests;
mod usage_index;
mod write;

use std::collections::BTreeMap;
use std::fs::File;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use anyhow::{Context, Result};
use parking_lot::{Mutex, RwLock};

pub(crate) use self::address_file::{AddressFile, OwnerKind};
pub(crate) use self::catalogue::Catalogue;
pub(crate) use self::error::{InUse, WriteError};
pub(crate) use self::layout::{Folder, check_name};
pub(crate) use self::maintenance::start_maintenance;
pub(crate) use self::read::read_file;
pub use self::record::{TileRecord, Validators};
pub(crate) use self::usage_index::Usage;
use self::usage_index::UsageIndex;

pub(crate) struct Store {
    pub folder: Folder,
    pub quota_bytes: u64,
    /// How many tiles have failed their checksum since the start.
    pub damaged: AtomicU64,
    /// How many tiles have been evicted since the start.
    pub evicted: AtomicU64,
    directory: File,
    block_bytes: u64,
    memory: memory::Memory,
    /// Held while a bucket's files change or are counted.
    usage_index: Mutex<UsageIndex>,
    /// The bytes of the files that are being written.
    reserved_bytes: AtomicU64,
    catalogues: RwLock<BTreeMap<String, Arc<Catalogue>>>,
    /// Why the last write failed, if it did.
    write_error: Mutex<Option<WriteError>>,
    /// Held for a round of eviction.
    evicting: Mutex<()>,
    /// False after a round that found too little, until more becomes evictable.
    may_have_evictable: AtomicBool,
    is_counted: AtomicBool,
    is_closed: AtomicBool,
    _lock: File,
}

impl Store {
    /// Opens the store in a folder, or makes one. [`start_maintenance`] keeps it counted and within
    /// its quota.
    pub(crate) fn open(path: &Path, quota_bytes: u64) -> Result<Arc<Self>> {
        let cannot_use = || format!("cannot use {} as a tile store", path.display());
        let lock = std::fs::create_dir_all(path)
            .and_then(|()| File::options().create(true).append(true).open(path.join("lock")))
            .with_context(cannot_use)?;
        match lock.try_lock() {
            Err(std::fs::TryLockError::WouldBlock) => {
                return Err(InUse(path.display().to_string()).into());
            }
            locked => locked.with_context(cannot_use)?,
        }
        let folder = Folder(path.to_owned());
        folder.create(quota_bytes)?;
        AddressFile::remove(&folder);
        let _ = std::fs::remove_dir_all(path.join("incoming"));
        let catalogue =
            |name: String| Ok((name.clone(), Arc::new(Catalogue::load(&folder, &name)?)));
        let catalogues = folder.sources().into_iter().map(catalogue).collect::<Result<_>>()?;
        let (usage_index, is_trusted) = UsageIndex::open(&path.join("index"));
        let directory = File::open(path).with_context(cannot_use)?;
        let store = Arc::new(Self {
            block_bytes: rustix::fs::fstatvfs(&directory)
                .map_or(4096, |disk| disk.f_frsize.clamp(512, 1 << 20)),
            folder,
            quota_bytes,
            damaged: AtomicU64::new(0),
            evicted: AtomicU64::new(0),
            directory,
            memory: memory::Memory::new(),
            usage_index: Mutex::new(usage_index),
            reserved_bytes: AtomicU64::new(0),
            catalogues: RwLock::new(catalogues),
            write_error: Mutex::new(None),
            evicting: Mutex::new(()),
            may_have_evictable: AtomicBool::new(true),
            is_counted: AtomicBool::new(is_trusted),
            is_closed: AtomicBool::new(false),
            _lock: lock,
        });

        Ok(store)
    }

    /// Saves the usage index as complete, so that the next start need not count. Later writes are
    /// refused.
    pub(crate) fn close(&self) {
        AddressFile::remove(&self.folder);
        let mut usage_index = self.usage_index.lock();
        self.is_closed.store(true, Relaxed);
        usage_index.save(self.is_counted());
    }

    pub(crate) fn is_closed(&self) -> bool {
        self.is_closed.load(Relaxed)
    }

    /// All that the store takes on disk.
    pub(crate) fn bytes(&self) -> u64 {
        self.usage_index.lock().bytes()
    }

    /// False while the index is being rebuilt, and the figures are estimates.
    pub(crate) fn is_counted(&self) -> bool {
        self.is_counted.load(Relaxed)
    }

    /// Why tiles are not being stored, if they are not.
    pub(crate) fn write_error(&self) -> Option<WriteError> {
        self.write_error.lock().clone()
    }

    /// The tiles and bytes that are stored, by source and level.
    pub(crate) fn usage(&self) -> BTreeMap<String, BTreeMap<u8, Usage>> {
        let mut sources: BTreeMap<_, BTreeMap<_, _>> =
            self.catalogues.read().keys().map(|name| (name.clone(), BTreeMap::new())).collect();
        for (bucket, &usage) in self.usage_index.lock().buckets() {
            *sources.entry(bucket.source.clone()).or_default().entry(bucket.level).or_default() +=
                usage;
        }
        sources
    }

    pub(crate) fn catalogue(&self, source: &str) -> Option<Arc<Catalogue>> {
        self.catalogues.read().get(source).cloned()
    }

    pub(crate) fn change_catalogue(
        &self,
        source: &str,
        change: impl FnOnce(&mut Catalogue),
    ) -> Result<()> {
        let mut catalogues = self.catalogues.write();
        let before = catalogues.get(source);
        let mut catalogue =
            before.map_or_else(Catalogue::default, |before| Catalogue::clone(before));
        change(&mut catalogue);
        if before.is_none_or(|before| **before != catalogue) {
            catalogue.save(&self.folder, source)?;
            catalogues.insert(source.to_owned(), Arc::new(catalogue));
            self.may_have_evictable.store(true, Relaxed);
        }
        Ok(())
    }

    /// Puts everything that has been written safely on the disk.
    pub(crate) fn sync(&self) -> Result<()> {
        Ok(rustix::fs::syncfs(&self.directory)?)
    }

    /// What a file takes: whole blocks, and an entry in its folder.
    fn cost(&self, length: u64) -> u64 {
        length.next_multiple_of(self.block_bytes) + 64
    }
}
