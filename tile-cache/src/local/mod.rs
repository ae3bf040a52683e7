//! Tiles on this machine, read where they lie: a file for each back end.

mod folder;
mod mbtiles;
mod opened;
mod pmtiles;

use std::io::Read;
use std::path::Path;

use perigon_config::{Layer, Location};

use self::opened::Opened;
use crate::Source;

/// Opens a local layer, or gives `None` if the layer is remote.
pub(crate) async fn open(layer: &Layer) -> Option<Result<Source, String>> {
    let opened = match &layer.location {
        Location::Files(template) => {
            folder::open_template(template, layer.rows.unwrap_or_default())
        }
        Location::Path(path) if path.is_dir() => folder::open(path, layer.rows),
        Location::Path(path) => open_archive(path, layer).await,
        _ => return None,
    };
    Some(
        opened
            .map(|(backend, found)| Source::new(&layer.name, found.overridden_by(layer), backend)),
    )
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
    } else if magic.starts_with(b"II") || magic.starts_with(b"MM") {
        Err("it is a TIFF; `perigon-tiles import` makes tiles of one".to_owned())
    } else {
        Err("it is neither an MBTiles nor a PMTiles file".to_owned())
    }
}
