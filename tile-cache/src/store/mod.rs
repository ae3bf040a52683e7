//! Tiles on disk: a file each, written by rename and read with a checksum.
//!
//! A tile is therefore whole or absent whenever the process dies, and it is safe the moment that it
//! is stored. After a power cut a recent one may be damaged, which the checksum shows.

mod catalogue;
mod doorplate;
mod layout;
mod ledger;
mod memory;
mod read;
mod record;
#[cfg(test)]
mod tests;
mod upkeep;
mod write;

use std::collections::BTreeMap;
use std::fs::File;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use anyhow::{Context, Result};
use parking_lot::{Mutex, RwLock};

pub(crate) use self::catalogue::Catalogue;
pub(crate) use self::doorplate::{Doorplate, Tenure};
pub(crate) use self::layout::{Folder, check_name};
use self::ledger::Ledger;
pub(crate) use self::ledger::Usage;
pub(crate) use self::read::read_file;
pub(crate) use self::record::{Record, Validators};
pub(crate) use self::write::Refusal;

/// Another process has the folder.
#[derive(Debug, thiserror::Error)]
#[error("another process is using the tile store in {0}; stop it, or choose another folder")]
pub(crate) struct InUse(String);

pub(crate) struct Store {
    pub folder: Folder,
    pub quota_bytes: u64,
    /// Tiles that failed their checksum, and tiles that made room, since the start.
    pub damaged: AtomicU64,
    pub evicted: AtomicU64,
    directory: File,
    block_bytes: u64,
    memory: memory::Memory,
    /// Held while a bin's files change or are counted.
    ledger: Mutex<Ledger>,
    /// The bytes of the files that are being written.
    promised_bytes: AtomicU64,
    catalogues: RwLock<BTreeMap<String, Arc<Catalogue>>>,
    /// Why the last write failed, if it did.
    refusal: Mutex<Option<Refusal>>,
    /// Held for a round of eviction.
    evicting: Mutex<()>,
    /// False after a round that found too little, until more becomes evictable.
    may_find_room: AtomicBool,
    is_counted: AtomicBool,
    is_closed: AtomicBool,
    _lock: File,
}

impl Store {
    /// Opens the store in a folder, or makes one, and starts its upkeep.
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
        Doorplate::take_down(&folder);
        let _ = std::fs::remove_dir_all(path.join("incoming"));
        let catalogue =
            |name: String| Ok((name.clone(), Arc::new(Catalogue::load(&folder, &name)?)));
        let catalogues = folder.sources().into_iter().map(catalogue).collect::<Result<_>>()?;
        let (ledger, is_trusted) = Ledger::open(&path.join("index"));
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
            ledger: Mutex::new(ledger),
            promised_bytes: AtomicU64::new(0),
            catalogues: RwLock::new(catalogues),
            refusal: Mutex::new(None),
            evicting: Mutex::new(()),
            may_find_room: AtomicBool::new(true),
            is_counted: AtomicBool::new(is_trusted),
            is_closed: AtomicBool::new(false),
            _lock: lock,
        });
        upkeep::start(&store)?;
        Ok(store)
    }

    /// Seals the index, so that the next start need not count. Later writes are refused.
    pub(crate) fn close(&self) {
        Doorplate::take_down(&self.folder);
        let mut ledger = self.ledger.lock();
        self.is_closed.store(true, Relaxed);
        ledger.save(self.is_counted());
    }

    pub(crate) fn is_closed(&self) -> bool {
        self.is_closed.load(Relaxed)
    }

    /// All that it takes on disk.
    pub(crate) fn bytes(&self) -> u64 {
        self.ledger.lock().bytes()
    }

    /// False while the index is being rebuilt, and the figures are estimates.
    pub(crate) fn is_counted(&self) -> bool {
        self.is_counted.load(Relaxed)
    }

    /// Why tiles are not being stored, if they are not.
    pub(crate) fn refusal(&self) -> Option<Refusal> {
        self.refusal.lock().clone()
    }

    /// By source and level.
    pub(crate) fn usage(&self) -> BTreeMap<String, BTreeMap<u8, Usage>> {
        let mut sources: BTreeMap<_, BTreeMap<_, _>> =
            self.catalogues.read().keys().map(|name| (name.clone(), BTreeMap::new())).collect();
        for (bin, &usage) in self.ledger.lock().bins() {
            *sources.entry(bin.source.clone()).or_default().entry(bin.level).or_default() += usage;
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
            self.may_find_room.store(true, Relaxed);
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
