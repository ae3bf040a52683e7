//! One interface for tiles, whatever lies behind it.

use std::sync::Arc;

use async_trait::async_trait;
use perigon_geometry::TileId;

use crate::{SharedCoverage, TileBytes, TileError};

/// Why a tile is asked for. The first goes before the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Urgency {
    /// The tile is on the wall.
    InView,
    /// The tile may soon be on the wall.
    Prefetch,
    /// An operator is downloading a region.
    Seed,
}

/// A way to read tiles.
#[async_trait]
pub trait Backend: Send + Sync {
    /// The tile's bytes, or `None` if there is no such tile.
    async fn read(&self, tile: TileId, urgency: Urgency) -> Result<Option<TileBytes>, TileError>;

    /// Whether an answer may take long, or never come.
    fn is_remote(&self) -> bool {
        false
    }

    /// Asks a server for its levels, bounds and credit, if it tells them and has not yet.
    async fn describe(&self) {}

    /// What is wrong with the back end just now. Asking burdens no server but a daemon of Perigon's
    /// own.
    async fn trouble(&self) -> Option<String> {
        None
    }
}

/// An open layer.
#[derive(Clone)]
pub struct Source {
    name: Arc<str>,
    coverage: SharedCoverage,
    backend: Arc<dyn Backend>,
}

impl Source {
    /// The tiles of a back end, within a coverage.
    pub fn new(name: &str, coverage: impl Into<SharedCoverage>, backend: Arc<dyn Backend>) -> Self {
        Self { name: name.into(), coverage: coverage.into(), backend }
    }

    /// What messages call the source.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Where the source may have tiles.
    pub fn coverage(&self) -> &SharedCoverage {
        &self.coverage
    }

    /// Whether an answer may take long, or never come.
    pub fn is_remote(&self) -> bool {
        self.backend.is_remote()
    }

    /// Brings the coverage up to date, if the server can be reached.
    pub async fn describe(&self) {
        self.backend.describe().await;
    }

    /// What is wrong with the source just now, as the rest of a sentence that begins with its name.
    pub async fn trouble(&self) -> Option<String> {
        self.backend.trouble().await
    }

    /// The tile's bytes, or `None` if there is no such tile.
    pub async fn fetch(
        &self,
        tile: TileId,
        urgency: Urgency,
    ) -> Result<Option<TileBytes>, TileError> {
        if self.coverage.get().includes(tile) {
            self.backend.read(tile, urgency).await
        } else {
            Ok(None)
        }
    }
}
