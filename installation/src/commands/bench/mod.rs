//! `perigon bench`: the site's rig, drawn without windows, beside its baselines.
//!
//! The imagery is one JPEG tile that stands for every tile of every level. So all 25 levels exist
//! everywhere, and each tile is fetched, decoded, composed and uploaded as a real one would be.

mod flight;
mod labels;
mod memory;
mod speed;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use anyhow::Result;
use async_trait::async_trait;
use image::{ImageFormat, Rgb, RgbImage};
use perigon_config::{Content, Site};
use perigon_geometry::{Panorama, TILE_PX, TileId, View, WallPoint};
use perigon_renderer::{
    BenchFrame, BenchStation, Graphics, Method, Stage, StationStatus, thread_cpu_ns,
};
use perigon_tile_cache::{Backend, Coverage, Source, TileBytes, TileError, Urgency};

use super::curated::Curated;
use crate::art::Timing;
use crate::cli::BenchArgs;
use crate::imagery::{Imagery, Purpose};
use crate::overlay::Overlay;
use crate::rig;
use crate::show::{Collection, Cursor, PointerId, Scene, Standing};

pub(super) fn bench(args: &BenchArgs) -> Result<()> {
    let mut site = args.site.load()?;
    site.content.vectors.extend(args.vector.iter().cloned().map(Into::into));
    let mut bench = Bench::new(&site, args.site.site.clone())?;
    let (json, text) = match args.memory {
        Some(seconds) => memory::measure(&mut bench, seconds.into())?,
        None if args.labels => labels::measure(&mut bench)?,
        None => speed::measure(&mut bench)?,
    };
    perigon_service::print(if args.json { json.to_string() } else { text })
}

struct Bench {
    site: Site,
    adapter: String,
    stage: Stage<BenchFrame>,
    overlay: Overlay,
    collection: Arc<Collection>,
    began: Instant,
    _imagery: Imagery,
}

/// What one frame took.
struct Sample {
    /// From handing it out until every GPU had finished.
    elapsed_ms: f64,
    /// Of the show's thread and all GPU threads together.
    cpu_ms: f64,
    gpus: Vec<StationStatus>,
}

impl Bench {
    fn new(site: &Site, site_file: Option<PathBuf>) -> Result<Self> {
        let curated = Curated::read(site, site_file, &[])?.without_mistakes()?;
        let source =
            Source::new("the benchmark's tile", Coverage::default(), Arc::new(EveryTile::new()?));
        let imagery = Imagery::from_sources(vec![source], Purpose::Live)?;
        imagery.draw_vectors_of(site)?;
        let (graphics, plans) =
            (Graphics::new()?, rig::GpuPlan::all(site, rig::calibrations(site)?, Vec::new()));
        let (stations, adapters): (Vec<_>, Vec<_>) = plans
            .iter()
            .map(|plan| plan.open(&graphics, imagery.supply()))
            .collect::<Result<_>>()?;
        Ok(Self {
            site: site.clone(),
            adapter: format!("{} ({})", adapters[0].name(), adapters[0].driver()),
            stage: Stage::start(
                stations.into_iter().map(BenchStation::new).collect(),
                Duration::from_secs(600),
            )?,
            overlay: curated.overlay(site, &imagery, Timing::Live),
            collection: if curated.collection.content.hotspots.is_empty() {
                stand_in_hotspots()
            } else {
                curated.collection
            },
            began: Instant::now(),
            _imagery: imagery,
        })
    }

    fn draw(&mut self, view: View, method: Method) -> Result<Sample> {
        let (started, time_s) = (Instant::now(), self.began.elapsed().as_secs_f64());
        let (started_ns, wall) = (thread_cpu_ns(), &self.site.wall);
        let panorama = Panorama { view, ..self.site.panorama(wall.pixels) };
        let cursor = Cursor {
            id: PointerId::Mouse,
            device: None,
            at: WallPoint::new(0.4, 0.5),
            standing: Standing::Steering,
            hover: None,
        };
        let frame = self.overlay.frame(
            &Scene {
                time_s,
                cursors: vec![cursor],
                ..Scene::of(panorama, self.collection.clone())
            },
            wall.pixels,
        );
        let cpu_ns = Arc::new(AtomicU64::new(thread_cpu_ns() - started_ns));
        let gpus = self.stage.show(BenchFrame { frame, method, cpu_ns: cpu_ns.clone() })?;
        Ok(Sample {
            elapsed_ms: started.elapsed().as_secs_f64() * 1e3,
            cpu_ms: cpu_ns.load(Ordering::Relaxed) as f64 / 1e6,
            gpus,
        })
    }

    /// Flies in real time at the wall's frame rate, with all the work of a frame but rasterising.
    fn fly(
        &mut self,
        seconds: f64,
        mut each_frame: impl FnMut(f64, Sample) -> Result<()>,
    ) -> Result<()> {
        let began = Instant::now();
        for frame in 0..(seconds * self.site.wall.frame_rate) as u32 {
            let time_s = f64::from(frame) / self.site.wall.frame_rate;
            flight::wait_until(began, time_s);
            each_frame(time_s, self.draw(flight::view_at(time_s), Method::WithoutRasterising)?)?;
        }
        Ok(())
    }
}

/// The capitals, for a site that has no hotspots of its own.
fn stand_in_hotspots() -> Arc<Collection> {
    let capitals = perigon_places::embedded_names("en")
        .into_iter()
        .filter(|name| name.kind == perigon_places::NameKind::Capital);
    Collection::new(
        Content::of_places(capitals.map(|name| (name.text.into(), name.place))),
        1.0,
        true,
    )
}

struct EveryTile(TileBytes);

impl EveryTile {
    /// Blotches and grain, which compress about as well as aerial photographs do.
    fn new() -> Result<Self> {
        let grain = |x: u32, y: u32| {
            ((x * 7919 + y * 104_729)
                .wrapping_mul(0x9e37_79b9)
                .rotate_left(9)
                .wrapping_mul(0x85eb_ca6b)
                >> 26) as u8
        };
        let pixel = |x, y| {
            Rgb([grain(x / 9, y / 7), grain(x / 5, y / 11), grain(x / 16, y / 16)]
                .map(|blotch| 2 * blotch + grain(x, y)))
        };
        let mut jpeg = std::io::Cursor::new(Vec::new());
        RgbImage::from_fn(TILE_PX, TILE_PX, pixel).write_to(&mut jpeg, ImageFormat::Jpeg)?;
        Ok(Self(jpeg.into_inner().into()))
    }
}

#[async_trait]
impl Backend for EveryTile {
    async fn read(&self, _: TileId, _: Urgency) -> Result<Option<TileBytes>, TileError> {
        Ok(Some(self.0.clone()))
    }
}
