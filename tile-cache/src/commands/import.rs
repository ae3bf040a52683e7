//! `perigon-tiles import`: a picture becomes a source that is never evicted.

use anyhow::{Context, Result, ensure};
use futures_util::stream::{self, StreamExt, TryStreamExt};
use image::DynamicImage;
use image::codecs::jpeg::JpegEncoder;
use perigon_config::Layer;
use perigon_geometry::TileId;
use perigon_service::print;
use reqwest::Method;

use super::cli::{ImportArgs, SourceArgs};
use super::gdal;
use super::owner::Owner;
use crate::blocking::blocking;
use crate::decode::decode_as_it_is;
use crate::region::Region;
use crate::{Cache, Coverage, Source, TileError, Urgency};

const JPEG_QUALITY: u8 = 92;
const AT_ONCE: usize = 8;

pub(super) async fn import(args: &ImportArgs) -> Result<()> {
    let name = &args.named.name;
    let owner = Owner::of(&args.named.dir, &SourceArgs::default()).await?;
    let is_taken = owner
        .stats()
        .await?
        .sources
        .get(name)
        .is_some_and(|source| source.remote || source.usage.tiles > 0);
    ensure!(
        !is_taken,
        "the store already has a source `{name}`; choose another name, or remove it with `purge {name} --all`"
    );

    // Beside the store, since a temporary folder may be too small.
    let work = tempfile::Builder::new().prefix("import-").tempdir_in(&args.named.dir)?;
    print("GDAL is cutting the picture into tiles.")?;
    gdal::cut_into_tiles(&args.file, work.path())?;
    let layer: Layer =
        work.path().join("tiles.mbtiles").to_string_lossy().parse().map_err(anyhow::Error::msg)?;
    let tiles = Cache::default().open_layer(&layer).await?;
    let coverage =
        Coverage { credit: args.credit.clone(), ..Coverage::clone(&tiles.coverage().get()) };
    owner
        .ask(Method::PUT, &format!("/admin/sources/{name}"), |request| request.json(&coverage))
        .await?;

    let region = Region::of_box(coverage.bounds, coverage.levels.clone());
    let bar = super::progress_bar(region.count());
    let copy = async |tile| {
        bar.inc(1);
        let Some(picture) = read(&tiles, tile, args.lossless)
            .await
            .with_context(|| format!("GDAL's tile {tile}"))?
        else {
            return Ok(0);
        };
        owner
            .ask(Method::PUT, &format!("/admin/tiles/{name}/{tile}"), |request| {
                request.body(picture.clone())
            })
            .await
            .map(|_| 1)
    };
    let copies = stream::iter(region.tiles()).map(copy).buffer_unordered(AT_ONCE);
    let count: u64 = copies
        .try_fold(0, async |sum, one| Ok(sum + one))
        .await
        .with_context(|| format!("`{name}` is incomplete; remove it with `purge {name} --all`"))?;
    owner.ask(Method::POST, "/admin/sync", |request| request).await?;
    bar.finish_and_clear();
    print(format_args!(
        "{count} tiles of levels {} to {} are stored as `{name}`.",
        coverage.levels.start(),
        coverage.levels.end()
    ))
}

/// Only the tiles at the picture's edge need PNG's alpha.
async fn read(
    tiles: &Source,
    tile: TileId,
    is_lossless: bool,
) -> Result<Option<Vec<u8>>, TileError> {
    let Some(png) = tiles.fetch(tile, Urgency::InView).await? else { return Ok(None) };
    blocking(move || {
        let pixels = decode_as_it_is(&png)?;
        if is_lossless || pixels.pixels().any(|pixel| pixel[3] < u8::MAX) {
            return Ok(Some(png.to_vec()));
        }
        let mut jpeg = Vec::new();
        JpegEncoder::new_with_quality(&mut jpeg, JPEG_QUALITY)
            .encode_image(&DynamicImage::from(pixels).into_rgb8())
            .map_err(TileError::damaged)?;
        Ok(Some(jpeg))
    })
    .await
}
