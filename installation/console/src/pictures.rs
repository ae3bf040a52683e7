//! Pictures for the console: the ring, the curator's map, and the cameras.

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use axum::body::Bytes;
use axum::extract::{Path, State};
use axum::http::header::{CACHE_CONTROL, CONTENT_TYPE};
use axum::response::{IntoResponse, Response};
use image::{RgbImage, imageops};
use perigon_geometry::{TILE_PX, TileId};
use perigon_renderer::{Film, Frame, Graphics, TilePixels, TileSupply};
use tokio::sync::Mutex;

use super::{ApiResult, ApiError, Shared, ConsoleContext, aside};
use crate::supervisor::probes::Tracker;

const RING_PX: [u32; 2] = [2048, 1024];
/// However many consoles ask, the ring is drawn at most so often.
const RING_EVERY: Duration = Duration::from_millis(500);
const RING_PATIENCE: Duration = Duration::from_millis(300);
const UNWATCHED: Duration = Duration::from_secs(60);
const TILE_PATIENCE: Duration = Duration::from_secs(10);

pub struct Pictures {
    supply: parking_lot::Mutex<Box<dyn TileSupply>>,
    tracker: Option<Tracker>,
    ring: Arc<Mutex<Ring>>,
}

/// The ring is drawn on a device of its own, so that it can neither delay nor harm a projector's.
#[derive(Default)]
struct Ring {
    film: Option<Film>,
    last: Option<(Instant, Bytes)>,
    /// What that picture shows, if it is sharp.
    of: Option<(Frame, u64)>,
}

impl Pictures {
    pub fn new(supply: Box<dyn TileSupply>, tracker: Option<Tracker>) -> Self {
        Self { supply: supply.into(), tracker, ring: Arc::default() }
    }
}

pub(crate) fn jpeg(picture: &RgbImage) -> Result<Bytes> {
    let mut bytes = Vec::new();
    image::codecs::jpeg::JpegEncoder::new_with_quality(&mut bytes, 85).encode_image(picture)?;
    Ok(bytes.into())
}

pub(crate) fn as_jpeg(bytes: Bytes) -> Response {
    ([(CONTENT_TYPE, "image/jpeg"), (CACHE_CONTROL, "no-store")], bytes).into_response()
}

pub(crate) async fn ring(State(context): Shared) -> ApiResult<Response> {
    let mut ring = context.pictures.ring.clone().lock_owned().await;
    if let Some((_, bytes)) = ring.last.as_ref().filter(|last| last.0.elapsed() < RING_EVERY) {
        return Ok(as_jpeg(bytes.clone()));
    }
    aside(move || {
        ring.draw(&context).map(as_jpeg).map_err(|error| ApiError::unavailable(format!("{error:#}")))
    })
    .await
}

impl Ring {
    fn draw(&mut self, context: &ConsoleContext) -> Result<Bytes> {
        let frame = context.status.lock().shown.clone().context("the show is starting")?;
        let generation = context.pictures.supply.lock().generation();
        let is_same = self.of.as_ref().is_some_and(|of| {
            (of.0.panorama, &of.0.sprites, of.1) == (frame.panorama, &frame.sprites, generation)
        });
        if let Some(last) = self.last.as_mut().filter(|_| is_same) {
            last.0 = Instant::now();
            return Ok(last.1.clone());
        }
        let turns = context.site.wall.turns();
        let height = f64::from(RING_PX[0]) * frame.panorama.span / std::f64::consts::TAU / turns;
        let size = [RING_PX[0], (height as u32).clamp(1, RING_PX[1])];
        let open = || {
            anyhow::Ok(Film::new(
                &Graphics::new()?.default_for(0).open()?,
                size,
                turns,
                context.pictures.supply.lock().another(),
            )?)
        };
        // A film that fails, or that has another shape, is not put back.
        let mut film = self.film.take().filter(|film| film.size() == size).map_or_else(open, Ok)?;
        let (rgb, is_sharp) = film.draw_within(&frame, RING_PATIENCE)?;
        let bytes =
            jpeg(&RgbImage::from_raw(size[0], size[1], rgb).context("the picture is cut short")?)?;
        *self = Self {
            film: Some(film),
            last: Some((Instant::now(), bytes.clone())),
            of: is_sharp.then_some((frame, generation)),
        };
        Ok(bytes)
    }
}

/// Gives the ring's device back while no console is open.
pub(crate) async fn rest_when_unwatched(context: Arc<ConsoleContext>) {
    loop {
        tokio::time::sleep(UNWATCHED).await;
        let mut ring = context.pictures.ring.lock().await;
        if ring.last.as_ref().is_some_and(|last| last.0.elapsed() > UNWATCHED) {
            let unused = std::mem::take(&mut *ring);
            tokio::task::spawn_blocking(move || drop(unused));
        }
    }
}

/// The wall's own imagery. Where that ends, its best ancestor is enlarged.
pub(crate) async fn map_tile(
    State(context): Shared,
    Path((level, x, y)): Path<(u8, u32, u32)>,
) -> ApiResult<Response> {
    let tile =
        TileId::new(level, x, y).ok_or_else(|| ApiError::missing("no tile has these numbers"))?;
    let mut supply = context.pictures.supply.lock().another();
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
    let (ancestor, pixels) = tokio::time::timeout(TILE_PATIENCE, best)
        .await
        .ok()
        .flatten()
        .ok_or_else(|| ApiError::unavailable("the imagery is slow"))?;
    aside(move || Ok(as_jpeg(jpeg(&part_of(&pixels, tile, tile.level() - ancestor.level()))?)))
        .await
}

fn part_of(pixels: &TilePixels, tile: TileId, levels_up: u8) -> RgbImage {
    let (side, scale) = (TilePixels::SIDE as u32, 1 << levels_up);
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

pub(crate) async fn camera(State(context): Shared, Path(id): Path<String>) -> ApiResult<Response> {
    let is_id = id.chars().all(|letter| letter.is_alphanumeric() || "-_".contains(letter));
    let tracker = context.pictures.tracker.as_ref().filter(|_| is_id).ok_or_else(|| {
        ApiError::missing("there is no such camera, or the site's [tracker] has no `listen`")
    })?;
    let picture = async { tracker.get(&format!("/cameras/{id}.jpg")).await?.bytes().await };
    picture
        .await
        .map(as_jpeg)
        .map_err(|_| ApiError::unavailable(format!("camera {id} gives no picture")))
}
