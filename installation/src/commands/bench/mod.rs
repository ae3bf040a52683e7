//! `perigon bench`: the site's rig, drawn without windows, beside its baselines.

mod every_tile;
mod flight;
mod labels;
mod memory;
mod speed;
mod texels;
mod verdict;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::channel;
use std::time::{Duration, Instant};

use anyhow::Result;
use perigon_config::{Content, Site};
use perigon_geometry::{Panorama, View, WallPoint};
use perigon_renderer::{
    Adapter, BenchFrame, BenchWorker, Graphics, Method, Progress, Reading, FrameSync, thread_cpu_ms,
};
use perigon_tile_cache::{Coverage, Source};

use self::every_tile::EveryTile;
use super::loaded::LoadedContent;
use crate::art::Timing;
use crate::cli::BenchArgs;
use crate::imagery::{Imagery, Timing};
use crate::overlay::Overlay;
use crate::rig;
use perigon_show::{Collection, Cursor, PointerId, Scene, SteeringState};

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
    /// Of each of the site's GPUs.
    adapters: Vec<Adapter>,
    stage: FrameSync<BenchFrame>,
    overlay: Overlay,
    collection: Arc<Collection>,
    began: Instant,
    _imagery: Imagery,
}

/// What one frame took.
struct Sample {
    /// From making it until every GPU had finished.
    elapsed_ms: f64,
    /// Of the show's thread and all GPU threads together.
    cpu_ms: f64,
    sprites: usize,
    readings: Vec<Reading>,
    gpus: Vec<Progress>,
}

impl Bench {
    fn new(site: &Site, site_file: Option<PathBuf>) -> Result<Self> {
        let loaded = LoadedContent::read(site, site_file, &[])?.without_mistakes()?;
        let source =
            Source::new("the benchmark's tile", Coverage::default(), Arc::new(EveryTile::new()?));
        let imagery = Imagery::from_sources(vec![source], Timing::Live)?;
        imagery.draw_vectors_of(site)?;
        let (graphics, plans) =
            (Graphics::new()?, rig::GpuPlan::all(site, rig::calibrations(site)?, Vec::new()));
        let (workers, adapters): (Vec<_>, Vec<_>) = plans
            .iter()
            .map(|plan| plan.open(&graphics, imagery.supply()))
            .collect::<Result<_>>()?;
        Ok(Self {
            site: site.clone(),
            adapters,
            stage: FrameSync::start(
                workers.into_iter().map(BenchWorker::new).collect(),
                Duration::from_secs(600),
            )?,
            overlay: loaded.overlay(site, &imagery, Timing::Live),
            collection: if loaded.collection.content.hotspots.is_empty() {
                stand_in_hotspots()
            } else {
                loaded.collection
            },
            began: Instant::now(),
            _imagery: imagery,
        })
    }

    fn draw(&mut self, view: View, method: Method) -> Result<Sample> {
        let (started, time_s) = (Instant::now(), self.began.elapsed().as_secs_f64());
        let (started_ms, panorama) = (thread_cpu_ms(), self.panorama(view));
        let cursor = Cursor {
            id: PointerId::Mouse,
            device: None,
            at: WallPoint::new(0.4, 0.5),
            steering_state: SteeringState::Steering,
            hover: None,
        };
        let frame = self.overlay.frame(
            &Scene {
                time_s,
                cursors: vec![cursor],
                ..Scene::of(panorama, self.collection.clone())
            },
            self.site.wall.pixels,
        );
        let (show_ms, sprites) = (thread_cpu_ms() - started_ms, frame.sprites.len());
        let (sender, readings) = channel();
        let workers = self.stage.show(BenchFrame { frame, method, readings: sender })?;
        let readings: Vec<_> = readings.try_iter().collect();
        Ok(Sample {
            elapsed_ms: started.elapsed().as_secs_f64() * 1e3,
            cpu_ms: show_ms + readings.iter().map(|reading| reading.cpu_ms).sum::<f64>(),
            sprites,
            readings,
            gpus: workers.iter().map(|worker| worker.progress).collect(),
        })
    }

    fn panorama(&self, view: View) -> Panorama {
        Panorama { view, ..self.site.panorama(self.site.wall.pixels) }
    }

    fn adapter_name(&self) -> String {
        format!("{} ({})", self.adapters[0].name(), self.adapters[0].driver())
    }

    fn shares_an_adapter(&self) -> bool {
        (1..self.adapters.len()).any(|index| self.adapters[..index].contains(&self.adapters[index]))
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

fn percentile(values: impl IntoIterator<Item = f64>, part: f64) -> f64 {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    values[((values.len() - 1) as f64 * part).round() as usize]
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
