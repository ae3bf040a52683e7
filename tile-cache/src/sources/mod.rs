//! One interface for tiles, and a file for each back end.

mod folder;
mod http;
mod mbtiles;
mod pmtiles;

use std::io::Read;
use std::ops::RangeInclusive;
use std::path::Path;

use async_trait::async_trait;
use bytes::Bytes;
use perigon_config::{Layer, Location};
use perigon_geometry::{Bounds, MAX_LEVEL, TileId};

use crate::{OpenError, TileError};

/// A way to read tiles.
#[async_trait]
pub trait Backend: Send + Sync {
    /// The tile's bytes, or `None` if there is no such tile.
    async fn read(&self, tile: TileId) -> Result<Option<Bytes>, TileError>;

    /// Whether an answer may take long, or never come.
    fn is_remote(&self) -> bool {
        false
    }
}

/// Where a source may have tiles, and whose they are.
#[derive(Clone, Debug, PartialEq)]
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
}

/// An open layer.
pub struct Source {
    name: String,
    coverage: Coverage,
    backend: Box<dyn Backend>,
}

impl Source {
    /// A source with a back end of the caller's own.
    pub fn new(
        name: impl Into<String>,
        coverage: Coverage,
        backend: impl Backend + 'static,
    ) -> Self {
        Self { name: name.into(), coverage, backend: Box::new(backend) }
    }

    /// What messages call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Where it may have tiles.
    pub fn coverage(&self) -> &Coverage {
        &self.coverage
    }

    /// Whether an answer may take long, or never come.
    pub fn is_remote(&self) -> bool {
        self.backend.is_remote()
    }

    /// The tile's bytes, or `None` if there is no such tile.
    pub async fn fetch(&self, tile: TileId) -> Result<Option<Bytes>, TileError> {
        if self.coverage.includes(tile) { self.backend.read(tile).await } else { Ok(None) }
    }
}

/// A back end, with what its own metadata says.
type Opened = (Box<dyn Backend>, Coverage);

/// Opens a layer. What the layer states overrides the source's metadata. No request is sent.
pub async fn open(layer: &Layer) -> Result<Source, OpenError> {
    let opened = match &layer.location {
        Location::Url(template) => http::open(template, layer.rows.unwrap_or_default()),
        Location::Files(template) => {
            folder::open_template(template, layer.rows.unwrap_or_default())
        }
        Location::Path(path) if path.is_dir() => folder::open(path, layer.rows),
        Location::Path(path) => open_archive(path, layer).await,
    };
    let (backend, found) =
        opened.map_err(|cause| OpenError { layer: layer.name.clone(), cause })?;
    let coverage = Coverage {
        levels: layer.levels.clone().unwrap_or(found.levels),
        bounds: layer.bounds.unwrap_or(found.bounds),
        credit: layer
            .credit
            .clone()
            .or(found.credit.as_deref().map(plain_text))
            .filter(|credit| !credit.is_empty()),
    };
    Ok(Source { name: layer.name.clone(), coverage, backend })
}

async fn open_archive(path: &Path, layer: &Layer) -> Result<Opened, String> {
    let mut magic = Vec::new();
    std::fs::File::open(path)
        .and_then(|file| file.take(16).read_to_end(&mut magic))
        .map_err(|error| error.to_string())?;
    if magic.starts_with(b"SQLite format 3") {
        mbtiles::open(path, layer.rows)
    } else if magic.starts_with(b"PM") {
        pmtiles::open(path).await
    } else {
        Err("it is neither an MBTiles nor a PMTiles file".to_owned())
    }
}

const HOLDS_VECTORS: &str = "it holds vector tiles, and Perigon shows JPEG, PNG and WebP";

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
        ("&amp;", "&"),
    ];
    let text =
        entities.iter().fold(text, |text, (entity, character)| text.replace(entity, character));
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Runs file I/O off the caller's thread.
async fn blocking<T: Send + 'static>(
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
