//! Pictures for the console: the ring, the curator's map, and the cameras.

use std::time::Duration;

use axum::extract::{Path, State};
use image::{RgbImage, imageops};
use perigon_frame::TilePixels;
use perigon_geometry::{MAX_LEVEL, TILE_PX, TileId};
use schemars::JsonSchema;
use serde::Deserialize;

use crate::context::{Shared, run_blocking};
use crate::error::{ApiError, ApiResult};
use crate::jpeg::Jpeg;

const TILE_TIMEOUT: Duration = Duration::from_secs(10);

pub(crate) async fn ring(State(context): Shared) -> ApiResult<Jpeg> {
    let mut ring = context.pictures.ring.clone().lock_owned().await;
    if let Some(recent) = ring.recent() {
        return Ok(recent);
    }
    run_blocking(move || {
        let status = context.status.lock().clone();
        let drawn = ring.draw(&status, context.site.wall.turns(), context.pictures.supply());
        drawn.map_err(|error| ApiError::unavailable(format!("{error:#}")))
    })
    .await
}

#[derive(Deserialize, JsonSchema)]
pub(crate) struct TilePath {
    #[schemars(range(max = MAX_LEVEL))]
    level: u8,
    x: u32,
    y: u32,
}

/// The wall's own imagery. Where that ends, its best ancestor is enlarged.
pub(crate) async fn map_tile(
    State(context): Shared,
    Path(TilePath { level, x, y }): Path<TilePath>,
) -> ApiResult<Jpeg> {
    let tile =
        TileId::new(level, x, y).ok_or_else(|| ApiError::missing("no tile has these numbers"))?;
    let mut supply = context.pictures.supply();
    let best = async {
        for ancestor in std::iter::successors(Some(tile), |tile| tile.parent()) {
            supply.request(&[ancestor.into()]);
            while supply.delivery(ancestor.into()).is_none() {
                tokio::time::sleep(Duration::from_millis(3)).await;
            }
            if let Some(pixels) =
                supply.delivery(ancestor.into()).and_then(|delivery| delivery.pixels)
            {
                return Some((ancestor, pixels));
            }
        }
        None
    };
    let (ancestor, pixels) = tokio::time::timeout(TILE_TIMEOUT, best)
        .await
        .ok()
        .flatten()
        .ok_or_else(|| ApiError::unavailable("the imagery is slow"))?;
    run_blocking(move || {
        Ok(Jpeg::encode(&enlarge_from_ancestor(&pixels, tile, tile.level() - ancestor.level()))?)
    })
    .await
}

fn enlarge_from_ancestor(pixels: &TilePixels, tile: TileId, levels_up: u8) -> RgbImage {
    let side = TilePixels::SIDE as u32;
    let scale = 1 << levels_up;
    let whole = RgbImage::from_fn(side, side, |x, y| {
        image::Rgb(std::array::from_fn(|colour| pixels.texels()[(y * side + x) as usize][colour]))
    });
    let texel = |number: u32, px: u32| {
        ((number % scale) as f32 * TILE_PX as f32 + px as f32 + 0.5) / scale as f32
            + TilePixels::GUTTER as f32
            - 0.5
    };
    RgbImage::from_fn(TILE_PX, TILE_PX, |x, y| {
        imageops::interpolate_bilinear(&whole, texel(tile.x(), x), texel(tile.y(), y))
            .unwrap_or([0; 3].into())
    })
}

#[derive(Deserialize, JsonSchema)]
pub(crate) struct CameraPath {
    id: String,
}

pub(crate) async fn camera(
    State(context): Shared,
    Path(CameraPath { id }): Path<CameraPath>,
) -> ApiResult<Jpeg> {
    let is_id = id.chars().all(|letter| letter.is_alphanumeric() || "-_".contains(letter));
    let tracker = context.pictures.tracker.as_ref().filter(|_| is_id).ok_or_else(|| {
        ApiError::missing("there is no such camera, or the site's [tracker] has no `listen`")
    })?;
    let picture = async { tracker.get(&format!("/cameras/{id}.jpg")).await?.bytes().await };
    picture
        .await
        .map(Jpeg)
        .map_err(|_| ApiError::unavailable(format!("camera {id} gives no picture")))
}
