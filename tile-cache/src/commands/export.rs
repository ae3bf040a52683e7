//! `perigon-tiles export`: a source's tiles, byte for byte, in one file.
//!
//! The command reads the store's files itself. They are only ever replaced whole, so that needs no
//! lock.

use std::fs::File;
use std::io::BufWriter;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use image::ImageFormat;
use perigon_geometry::{Bounds, TileId};
use perigon_service::{print, write_atomically};
use pmtiles::{PmTilesWriter, TileType};
use serde_json::{Value, json};

use super::cli::ExportArgs;
use super::progress::progress_bar;
use crate::archive::coordinates;
use crate::decode::format_of;
use crate::store::{Catalogue, Folder, read_file};
use crate::{Coverage, TileBytes};

pub(super) fn export(ExportArgs { named, file }: &ExportArgs) -> Result<()> {
    let folder = Folder(named.dir.clone());
    let name = &named.name;
    folder.check()?;
    let ending = file.extension().unwrap_or_default().to_ascii_lowercase();
    ensure!(
        ending == "pmtiles" || ending == "mbtiles",
        "the file's name must end in .pmtiles or .mbtiles"
    );
    let mut tiles: Vec<_> = folder
        .buckets(name)
        .iter()
        .flat_map(|bucket| folder.tiles(bucket).map(|(tile, _)| tile).collect::<Vec<_>>())
        .collect();
    // In PMTiles' own order, neighbours lie together and its directory is small.
    tiles.sort_by_cached_key(|&tile| {
        coordinates(tile).map(|at| pmtiles::TileId::from(at).value()).ok()
    });

    let picture = |tile: TileId| match read_file(&folder, name, tile) {
        Some(Err(_)) => {
            bail!("the stored tile {tile} is damaged; `perigon-tiles verify` removes it")
        }
        read => Ok(read.and_then(|record| record.ok()?.picture)),
    };
    let mut formats = std::collections::HashMap::<_, u64>::new();
    let mut levels = None;
    for &tile in &tiles {
        if let Some(bytes) = picture(tile)? {
            *formats.entry(format_of(&bytes)).or_default() += 1;
            levels = Some(
                levels.map_or(tile.level(), |levels: std::ops::RangeInclusive<u8>| *levels.start())
                    ..=tile.level(),
            );
        }
    }
    let levels = levels.with_context(|| {
        format!(
            "the store has no tiles of `{name}`; its sources are: {}",
            folder.sources().join(", ")
        )
    })?;
    // Both formats name one kind of picture. With a mixture, readers go by each tile's content.
    let format = formats
        .iter()
        .max_by_key(|(_, count)| **count)
        .and_then(|(format, _)| *format)
        .unwrap_or(ImageFormat::Png);
    let description = Description {
        name,
        format,
        coverage: Coverage { levels, ..Catalogue::load(&folder, name)?.coverage },
    };

    let bar = progress_bar(tiles.len() as u64);
    let pictures = bar
        .wrap_iter(tiles.iter())
        .filter_map(|&tile| Some(picture(tile).transpose()?.map(|bytes| (tile, bytes))));
    write_atomically(file, |opened, path| {
        if ending == "pmtiles" {
            write_pmtiles(opened, &description, pictures)
        } else {
            write_mbtiles(path, &description, pictures)
        }
    })?;
    bar.finish_and_clear();
    print(format_args!("{} tiles written to {}.", formats.values().sum::<u64>(), file.display()))
}

struct Description<'a> {
    name: &'a str,
    format: ImageFormat,
    coverage: Coverage,
}

impl Description<'_> {
    fn metadata(&self) -> Value {
        let mut json = self.coverage.published(self.name);
        json["format"] = json!(self.format.extensions_str()[0]);
        json
    }

    /// West, south, east and north. Neither format allows a box across the date line, or beyond the
    /// world square.
    fn edges(&self) -> [f64; 4] {
        let [west, south, east, north] = self.coverage.bounds.edges();
        let [_, bottom, _, top] = TileId::ROOT.bounds().edges();
        let [west, _, east, _] =
            if west < east { [west, south, east, north] } else { Bounds::WORLD.edges() };
        [west, south.max(bottom), east, north.min(top)]
    }

    /// The longitude and latitude of the middle of the bounds.
    fn centre(&self) -> [f64; 2] {
        let [west, south, east, north] = self.edges();
        [west.midpoint(east), south.midpoint(north)]
    }
}

fn write_pmtiles(
    file: &mut File,
    description: &Description<'_>,
    pictures: impl Iterator<Item = Result<(TileId, TileBytes)>>,
) -> Result<()> {
    let kind = match description.format {
        ImageFormat::Jpeg => TileType::Jpeg,
        ImageFormat::WebP => TileType::Webp,
        _ => TileType::Png,
    };
    let [west, south, east, north] = description.edges();
    let levels = &description.coverage.levels;
    let mut file = BufWriter::new(file);
    let [lon, lat] = description.centre();
    let mut archive = PmTilesWriter::new(kind)
        .min_zoom(*levels.start())
        .max_zoom(*levels.end())
        .center_zoom(*levels.start())
        .bounds(west, south, east, north)
        .center(lon, lat)
        .metadata(description.metadata().to_string())
        .create(&mut file)?;
    for picture in pictures {
        let (tile, bytes) = picture?;
        archive.add_tile(coordinates(tile)?, &bytes)?;
    }
    archive.finalize()?;
    Ok(std::io::Write::flush(&mut file)?)
}

fn write_mbtiles(
    path: &Path,
    description: &Description<'_>,
    pictures: impl Iterator<Item = Result<(TileId, TileBytes)>>,
) -> Result<()> {
    let database = rusqlite::Connection::open(path)?;
    database.execute_batch(
        "PRAGMA journal_mode = OFF; PRAGMA application_id = 0x4d504258; BEGIN;
         CREATE TABLE metadata (name TEXT, value TEXT);
         CREATE TABLE tiles (zoom_level INTEGER, tile_column INTEGER, tile_row INTEGER, tile_data BLOB);
         CREATE UNIQUE INDEX tile_index ON tiles (zoom_level, tile_column, tile_row);",
    )?;
    let mut metadata = description.metadata();
    let [lon, lat] = description.centre();
    metadata["center"] = json!(format!("{lon},{lat},{}", description.coverage.levels.start()));
    metadata["bounds"] = json!(description.edges().map(|edge| edge.to_string()).join(","));
    for (key, value) in metadata.as_object().into_iter().flatten() {
        database.execute(
            "INSERT INTO metadata VALUES (?1, ?2)",
            (key, value.as_str().map_or_else(|| value.to_string(), str::to_owned)),
        )?;
    }
    for picture in pictures {
        let (tile, bytes) = picture?;
        database.prepare_cached("INSERT INTO tiles VALUES (?1, ?2, ?3, ?4)")?.execute((
            tile.level(),
            tile.x(),
            tile.y_from_south(),
            &bytes[..],
        ))?;
    }
    Ok(database.execute_batch("COMMIT")?)
}
