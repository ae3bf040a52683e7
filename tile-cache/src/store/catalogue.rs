//! `source.json`: what is known of a source besides its tiles.

use std::io::ErrorKind;

use anyhow::{Result, anyhow};
use perigon_geometry::TileId;
use perigon_service::{TooNew, from_versioned_json, save};
use serde::{Deserialize, Serialize};

use super::layout::{Folder, VERSION};
use crate::Coverage;
use crate::region::Region;

/// Tiles of this level and coarser are never evicted. Every view needs them, and they are few.
const KEPT_LEVEL: u8 = 5;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Catalogue {
    version: u32,
    pub coverage: Coverage,
    /// Whether the source's tiles came from a file, and cannot be fetched again.
    pub is_imported: bool,
    pub pins: Vec<Region>,
}

impl Default for Catalogue {
    fn default() -> Self {
        Self {
            version: VERSION,
            coverage: Coverage::default(),
            is_imported: false,
            pins: Vec::new(),
        }
    }
}

impl Catalogue {
    pub(crate) fn load(folder: &Folder, source: &str) -> Result<Self> {
        let path = folder.source(source).join("source.json");
        match std::fs::read(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(Self::default()),
            read => read
                .map_err(anyhow::Error::from)
                .and_then(|json| from_versioned_json(&json, VERSION))
                .map_err(|error| {
                    let advice = if error.is::<TooNew>() {
                        "upgrade Perigon"
                    } else {
                        "restore or remove it"
                    };
                    anyhow!("cannot read {}: {error}; {advice}", path.display())
                }),
        }
    }

    pub(super) fn save(&self, folder: &Folder, source: &str) -> Result<()> {
        std::fs::create_dir_all(folder.source(source))?;
        save(&folder.source(source).join("source.json"), serde_json::to_vec(self)?)
    }

    pub(super) fn keeps_level(&self, level: u8) -> bool {
        self.is_imported || level <= KEPT_LEVEL
    }

    pub(super) fn keeps(&self, tile: TileId) -> bool {
        self.keeps_level(tile.level()) || self.pins.iter().any(|pin| pin.contains(tile))
    }
}
