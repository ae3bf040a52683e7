//! `perigon-tiles import`: a picture becomes a source that is never evicted.

use anyhow::{Context, Result, ensure};
use futures_util::stream::{self, StreamExt, TryStreamExt};
use image::DynamicImage;
use image::codecs::jpeg::JpegEncoder;
use perigon_config::Layer;
use perigon_geometry::TileId;
use perigon_service::print;
use reqwest::Method;

use super::admin_client::AdminClient;
use super::cli::{ImportArgs, SourceArgs};
use super::gdal;
use super::progress::progress_bar;
use crate::blocking::blocking;
use crate::decode::decode_unresized;
use crate::region::Region;
use crate::{Cache, Coverage, Source, TileError, Urgency};

const JPEG_QUALITY: u8 = 92;
const CONCURRENT_REQUESTS: usize = 8;

pub(super) async fn import(args: &ImportArgs) -> Result<()> {
    let name = &args.named.name;
    let admin = AdminClient::of(&args.named.dir, &SourceArgs::default()).await?;
    let is_taken = admin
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
    admin
        .ask(Method::PUT, &format!("/admin/sources/{name}"), |request| request.json(&coverage))
        .await?;

    let region = Region::of_box(coverage.bounds, coverage.levels.clone());
    let bar = progress_bar(region.count());
    let copy = async |tile| {
        bar.inc(1);
        let Some(picture) = read(&tiles, tile, args.lossless)
            .await
            .with_context(|| format!("GDAL's tile {tile}"))?
        else {
            return Ok(0);
        };
        admin
            .ask(Method::PUT, &format!("/admin/tiles/{name}/{tile}"), |request| {
                request.body(picture.clone())
            })
            .await
            .map(|_| 1)
    };
    let copies = stream::iter(region.tiles()).map(copy).buffer_unordered(CONCURRENT_REQUESTS);
    let count: u64 = copies
        .try_fold(0, async |sum, one| Ok(sum + one))
        .await
        .with_context(|| format!("`{name}` is incomplete; remove it with `purge {name} --all`"))?;
    admin.ask(Method::POST, "/admin/sync", |request| request).await?;
    bar.finish_and_clear();
    print(format_args!(
        "{count} tiles of levels {} to {} are stored as `{name}`.",
        coverage.levels.start(),
        coverage.levels.end()
    ))
}

/// Reads one of GDAL's tiles, and makes it a JPEG if it may be one. Only the tiles at the picture's
/// edge need PNG's alpha.
async fn read(
    tiles: &Source,
    tile: TileId,
    is_lossless: bool,
) -> Result<Option<Vec<u8>>, TileError> {
    let Some(png) = tiles.fetch(tile, Urgency::InView).await? else { return Ok(None) };
    blocking(move || {
        let pixels = decode_unresized(&png)?;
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
