//! A store and the sources that fill it. The daemon and the show each have one.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use anyhow::Result;
use async_trait::async_trait;
use parking_lot::RwLock;
use perigon_config::Layer;
use perigon_geometry::TileId;

use crate::remote::{self, Remote, StoredSource};
use crate::store::{Store, check_name, start_maintenance};
use crate::{Backend, OpenError, Source, TileBytes, TileError, Urgency, local};

/// The disk space that a store may take unless it is told otherwise.
pub const DEFAULT_QUOTA_BYTES: u64 = 20_000_000_000;

/// Opens layers, and keeps the tiles of the remote ones. The default keeps nothing.
#[derive(Clone, Default)]
pub struct Cache {
    pub(crate) store: Option<Arc<Store>>,
    is_offline: bool,
    sources: Arc<RwLock<BTreeMap<String, Entry>>>,
}

/// A source under the name that routes and commands know it by.
#[derive(Clone)]
pub(crate) struct Entry {
    pub source: Source,
    pub remote: Option<Arc<Remote>>,
}

impl Cache {
    /// Opens the store in a folder, and starts its maintenance.
    pub(crate) fn open(folder: &Path, quota_bytes: u64, is_offline: bool) -> Result<Self> {
        let store = Store::open(folder, quota_bytes)?;
        start_maintenance(&store)?;
        let cache = Self { store: Some(store.clone()), is_offline, ..Self::default() };
        store.folder.sources().iter().for_each(|name| cache.serve_stored(name));
        Ok(cache)
    }

    /// Opens a layer, without sending any request.
    pub async fn open_layer(&self, layer: &Layer) -> Result<Source, OpenError> {
        // A preset is stored under its name, and another layer under its host and a digest.
        let host = layer
            .name
            .split('/')
            .nth(2)
            .unwrap_or_default()
            .chars()
            .filter(|c| c.is_ascii_alphanumeric() || *c == '.');
        let name = check_name(&layer.name).unwrap_or_else(|_| {
            format!(
                "{}-{:08x}",
                host.take(60).collect::<String>().trim_start_matches('.'),
                remote::digest(layer)
            )
        });
        self.open_as(&name, layer).await
    }

    pub(crate) async fn open_as(&self, name: &str, layer: &Layer) -> Result<Source, OpenError> {
        let failed = |cause| OpenError { layer: layer.name.clone(), cause };
        let entry = match local::open(layer).await {
            Some(source) => Entry { source: source.map_err(failed)?, remote: None },
            None => {
                if self
                    .store
                    .as_ref()
                    .and_then(|store| store.catalogue(name))
                    .is_some_and(|catalogue| catalogue.is_imported)
                {
                    return Err(failed(format!(
                        "the store has imported tiles under the name `{name}`; choose another"
                    )));
                }
                let stored =
                    self.store.clone().map(|store| StoredSource { store, name: name.to_owned() });
                let remote = Remote::new(layer, stored, self.is_offline).map_err(failed)?;
                Entry {
                    source: Source::new(
                        &layer.name,
                        remote.coverage.clone(),
                        Arc::new(remote.clone()),
                    ),
                    remote: Some(remote),
                }
            }
        };
        self.sources.write().insert(name.to_owned(), entry.clone());
        Ok(entry.source)
    }

    /// Marks the store as cleanly closed, which spares the next start a count of its tiles.
    pub fn close(&self) {
        if let Some(store) = &self.store {
            store.close();
        }
    }

    /// Serves what is stored under a name that no layer has, if it was imported or the cache is
    /// offline; or else withdraws it.
    pub(crate) fn serve_stored(&self, name: &str) {
        let Some(store) = self.store.clone() else { return };
        let Some(catalogue) = store.catalogue(name) else { return };
        let mut sources = self.sources.write();
        if catalogue.is_imported || self.is_offline {
            let backend = StoreBackend {
                stored: StoredSource { store, name: name.to_owned() },
                is_complete: catalogue.is_imported,
            };
            sources.insert(
                name.to_owned(),
                Entry {
                    source: Source::new(name, catalogue.coverage.clone(), Arc::new(backend)),
                    remote: None,
                },
            );
        } else {
            sources.remove(name);
        }
    }

    pub(crate) fn entry(&self, name: &str) -> Option<Entry> {
        self.sources.read().get(name).cloned()
    }

    pub(crate) fn entries(&self) -> BTreeMap<String, Entry> {
        self.sources.read().clone()
    }
}

/// Tiles with no server behind them.
struct StoreBackend {
    stored: StoredSource,
    is_complete: bool,
}

#[async_trait]
impl Backend for StoreBackend {
    async fn read(&self, tile: TileId, _: Urgency) -> Result<Option<TileBytes>, TileError> {
        match self.stored.store.get(&self.stored.name, tile).await {
            None if !self.is_complete => Err(TileError::Withheld("the cache is offline")),
            record => Ok(record.and_then(|record| record.picture)),
        }
    }
}
