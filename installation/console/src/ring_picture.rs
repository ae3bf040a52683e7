//! The console's picture of the ring. It is drawn on a device of its own, so that it can neither
//! delay nor harm a projector's.

use std::f64::consts::TAU;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use image::RgbImage;
use perigon_frame::{Layer, TileSupply};
use perigon_renderer::{Film, Graphics};
use perigon_supervisor::probes::TrackerClient;
use tokio::sync::Mutex;

use crate::jpeg::Jpeg;
use crate::status::Status;

const WIDTH_PX: u32 = 2048;
const MAX_HEIGHT_PX: u32 = 1024;
/// However many consoles ask, the ring is drawn at most so often.
const DRAW_EVERY: Duration = Duration::from_millis(500);
/// How long a picture waits for its tiles.
const TILE_TIMEOUT: Duration = Duration::from_millis(300);
/// The device is given back when nobody has asked for so long.
const IDLE_TIMEOUT: Duration = Duration::from_secs(60);

/// Where the console's pictures come from: the imagery, and the tracker's cameras.
pub struct PictureSources {
    supply: parking_lot::Mutex<Box<dyn TileSupply>>,
    pub(crate) tracker: Option<TrackerClient>,
    pub(crate) ring: Arc<Mutex<RingPicture>>,
}

#[derive(Default)]
pub(crate) struct RingPicture {
    film: Option<Film>,
    /// The last picture, and when it was last found to be current.
    last: Option<(Instant, Jpeg)>,
    /// The layers and the generation of imagery that the last picture shows, if it is sharp.
    shows: Option<(Vec<Layer>, u64)>,
}

impl PictureSources {
    /// No device is opened until a console asks for the ring.
    pub fn new(supply: Box<dyn TileSupply>, tracker: Option<TrackerClient>) -> Self {
        Self { supply: supply.into(), tracker, ring: Arc::default() }
    }

    pub(crate) fn supply(&self) -> Box<dyn TileSupply> {
        self.supply.lock().another()
    }

    /// A task that gives the ring's device back whenever no console is open.
    pub(crate) fn release_when_idle(&self) -> impl Future<Output = ()> + use<> {
        let ring = self.ring.clone();
        async move {
            loop {
                tokio::time::sleep(IDLE_TIMEOUT).await;
                let mut ring = ring.lock().await;
                if ring.last.as_ref().is_some_and(|(at, _)| at.elapsed() > IDLE_TIMEOUT) {
                    let unused = std::mem::take(&mut *ring);
                    tokio::task::spawn_blocking(move || drop(unused));
                }
            }
        }
    }
}

impl RingPicture {
    /// The last picture, unless it is time for another.
    pub(crate) fn recent(&self) -> Option<Jpeg> {
        let (at, picture) = self.last.as_ref()?;
        (at.elapsed() < DRAW_EVERY).then(|| picture.clone())
    }

    /// The last frame on a wall of so many turns. It is drawn only if it differs from the last.
    pub(crate) fn draw(
        &mut self,
        status: &Status,
        turns: f64,
        supply: Box<dyn TileSupply>,
    ) -> Result<Jpeg> {
        let frame = status.shown.as_ref().context("the show is starting")?;
        let shows = Some((frame.layers.clone(), supply.generation()));
        if self.shows == shows
            && let Some((at, picture)) = &mut self.last
        {
            *at = Instant::now();
            return Ok(picture.clone());
        }
        let height = f64::from(WIDTH_PX) * status.scene.panorama.span / TAU / turns;
        let size = [WIDTH_PX, (height as u32).clamp(1, MAX_HEIGHT_PX)];
        // A film that fails, or that has another shape, is not put back.
        let mut film = match self.film.take().filter(|film| film.size() == size) {
            Some(film) => film,
            None => Film::new(&Graphics::new()?.default_for(0).open()?, size, turns, supply)?,
        };
        let (rgb, is_sharp) = film.draw_within(frame, TILE_TIMEOUT)?;
        let picture = Jpeg::encode(
            &RgbImage::from_raw(size[0], size[1], rgb).context("the picture is cut short")?,
        )?;
        *self = Self {
            film: Some(film),
            last: Some((Instant::now(), picture.clone())),
            shows: shows.filter(|_| is_sharp),
        };
        Ok(picture)
    }
}
