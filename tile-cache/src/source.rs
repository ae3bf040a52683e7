//! One interface for tiles, whatever lies behind it.

use std::ops::RangeInclusive;
use std::sync::Arc;

use async_trait::async_trait;
use parking_lot::RwLock;
use perigon_config::Layer;
use perigon_geometry::{Bounds, MAX_LEVEL, TileId};
use serde::{Deserialize, Serialize};

use crate::TileBytes;
use crate::TileError;

/// Why a tile is asked for. The first goes before the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Urgency {
    /// It is on the wall.
    InView,
    /// It may soon be.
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

    /// What is wrong with it just now. This burdens no server but a daemon of Perigon's own.
    async fn trouble(&self) -> Option<String> {
        None
    }
}

/// Where a source may have tiles, and whose they are. As JSON it is a part of TileJSON.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "TileJsonFields", into = "TileJsonFields")]
pub struct Coverage {
    /// The source's own levels. A 512-pixel tile has the detail of the next.
    pub levels: RangeInclusive<u8>,
    /// Nothing is shown outside these.
    pub bounds: Bounds,
    /// Plain text.
    pub credit: Option<String>,
}

impl Default for Coverage {
    fn default() -> Self {
        Self { levels: 0..=MAX_LEVEL, bounds: Bounds::WORLD, credit: None }
    }
}

impl Coverage {
    /// Whether a tile is within the levels and the bounds.
    pub fn includes(&self, tile: TileId) -> bool {
        self.levels.contains(&tile.level())
            && (self.bounds == Bounds::WORLD || self.bounds.overlaps(&tile.bounds()))
    }

    /// What a source says of itself, overridden by what the user has said of it.
    pub(crate) fn overridden_by(self, layer: &Layer) -> Self {
        Self {
            levels: layer.levels.clone().unwrap_or(self.levels),
            bounds: layer.bounds.unwrap_or(self.bounds),
            credit: layer
                .credit
                .clone()
                .or(self.credit.as_deref().map(plain_text))
                .filter(|credit| !credit.is_empty()),
        }
    }
}

#[derive(Serialize, Deserialize)]
struct TileJsonFields {
    minzoom: Option<u8>,
    maxzoom: Option<u8>,
    bounds: Option<[f64; 4]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    attribution: Option<String>,
}

impl From<TileJsonFields> for Coverage {
    fn from(fields: TileJsonFields) -> Self {
        Self {
            levels: fields.minzoom.unwrap_or(0).min(MAX_LEVEL)
                ..=fields.maxzoom.unwrap_or(MAX_LEVEL).min(MAX_LEVEL),
            bounds: fields.bounds.and_then(Bounds::new).unwrap_or(Bounds::WORLD),
            credit: fields.attribution,
        }
    }
}

impl From<Coverage> for TileJsonFields {
    fn from(Coverage { levels, bounds, credit }: Coverage) -> Self {
        let ([west, south, east, north], [_, bottom, _, top]) =
            (bounds.edges(), TileId::ROOT.bounds().edges());
        let bounds = Some([west, south.max(bottom), east, north.min(top)]);
        Self {
            minzoom: Some(*levels.start()),
            maxzoom: Some(*levels.end()),
            bounds,
            attribution: credit,
        }
    }
}

/// A source's coverage, which a server may tell only later.
#[derive(Clone, Default)]
pub struct SharedCoverage(Arc<RwLock<Arc<Coverage>>>);

impl SharedCoverage {
    /// What is known now.
    pub fn get(&self) -> Arc<Coverage> {
        self.0.read().clone()
    }

    pub(crate) fn set(&self, coverage: Coverage) {
        *self.0.write() = Arc::new(coverage);
    }
}

impl From<Coverage> for SharedCoverage {
    fn from(coverage: Coverage) -> Self {
        Self(Arc::new(RwLock::new(Arc::new(coverage))))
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

    /// What messages call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Where it may have tiles.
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

    /// What is wrong with it just now, as the rest of a sentence that begins with its name.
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

/// Attributions are often HTML, with links.
fn plain_text(html: &str) -> String {
    let mut parts = html.split('<');
    let first = parts.next().unwrap_or_default();
    let text: String = [first]
        .into_iter()
        .chain(parts.map(|part| part.split_once('>').map_or(part, |(_, after)| after)))
        .collect();
    let entities = [
        ("&copy;", "©"),
        ("&#169;", "©"),
        ("&nbsp;", " "),
        ("&mdash;", "—"),
        ("&ndash;", "–"),
        ("&lt;", "<"),
        ("&amp;", "&"),
    ];
    let text =
        entities.iter().fold(text, |text, (entity, character)| text.replace(entity, character));
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Runs file I/O or decoding off the caller's thread.
pub(crate) async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> Result<T, TileError> + Send + 'static,
) -> Result<T, TileError> {
    tokio::task::spawn_blocking(work).await.map_err(TileError::unavailable)?
}

#[cfg(test)]
mod tests {
    #[test]
    fn an_attribution_loses_its_markup() {
        let html = "<a href=\"https://example.org\">&copy; Maps</a>\n &amp; <b>more</b>";
        assert_eq!(super::plain_text(html), "© Maps & more");
    }
}
