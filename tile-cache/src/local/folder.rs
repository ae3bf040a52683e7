//! Tiles as files: a folder of `z/x/y.ext`, or paths that follow a template.

use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use async_trait::async_trait;
use perigon_config::{RowOrder, Template};
use perigon_geometry::{MAX_LEVEL, TileId};

use super::opened::Opened;
use crate::blocking::blocking;
use crate::tile_bytes::MAX_TILE_BYTES;
use crate::{Backend, Coverage, TileBytes, TileError, Urgency};

const ENDINGS: [&str; 9] = ["jpg", "png", "webp", "jpeg", "JPG", "PNG", "WEBP", "JPEG", ""];

/// A back end of files. Its function gives the paths at which a tile may be.
struct Files<F>(F);

pub(super) fn open(folder: &Path, rows: Option<RowOrder>) -> Result<Opened, String> {
    let levels: Vec<u8> =
        (0..=MAX_LEVEL).filter(|level| folder.join(level.to_string()).is_dir()).collect();
    let (Some(&first), Some(&last)) = (levels.first(), levels.last()) else {
        return Err("it holds no folders named after levels; tiles are expected at z/x/y.jpg, .png or .webp".to_owned());
    };
    // gdal2tiles writes this file unless it is told to count rows from the north.
    let is_tms = folder.join("tilemapresource.xml").exists();
    let rows = rows.unwrap_or(if is_tms { RowOrder::Tms } else { RowOrder::Xyz });
    let folder = folder.to_owned();
    let paths = move |tile: TileId| {
        let stem = folder.join(format!("{}/{}/{}", tile.level(), tile.x(), rows.row_of(tile)));
        ENDINGS.map(|ending| stem.with_extension(ending)).into()
    };
    Ok((Arc::new(Files(paths)), Coverage { levels: first..=last, ..Coverage::default() }))
}

pub(super) fn open_template(template: &Template, rows: RowOrder) -> Result<Opened, String> {
    if let Some((folder, _)) = template
        .prefix()
        .rsplit_once('/')
        .filter(|(folder, _)| !folder.is_empty() && !Path::new(folder).is_dir())
    {
        return Err(format!("there is no folder {folder}"));
    }
    let coverage = Coverage { levels: template.first_level()..=MAX_LEVEL, ..Coverage::default() };
    let template = template.clone();
    Ok((Arc::new(Files(move |tile| vec![template.expand(tile, rows, "").into()])), coverage))
}

#[async_trait]
impl<F: Fn(TileId) -> Vec<PathBuf> + Send + Sync> Backend for Files<F> {
    async fn read(&self, tile: TileId, _: Urgency) -> Result<Option<TileBytes>, TileError> {
        let paths = (self.0)(tile);
        blocking(move || paths.iter().find_map(|path| read_file(path).transpose()).transpose())
            .await
    }
}

fn read_file(path: &Path) -> Result<Option<TileBytes>, TileError> {
    let mut bytes = Vec::new();
    match std::fs::File::open(path)
        .and_then(|file| file.take(MAX_TILE_BYTES as u64 + 1).read_to_end(&mut bytes))
    {
        Ok(length) if length > MAX_TILE_BYTES => Err(TileError::oversized()),
        Ok(_) => Ok(Some(bytes.into())),
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        Err(error) => Err(TileError::unavailable(error)),
    }
}
