//! The site's rig without windows, and what one frame on it takes.

use std::sync::Arc;
use std::sync::mpsc::channel;
use std::time::{Duration, Instant};

use anyhow::Result;
use perigon_config::{Content, Hotspot, HotspotKind, Site};
use perigon_content::{ContentFiles, LoadedContent};
use perigon_exhibits::ExhibitTable;
use perigon_frame::Timing;
use perigon_geometry::{Panorama, Quality, View, WallPoint};
use perigon_imagery::Imagery;
use perigon_renderer::bench::{BenchFrame, BenchWorker, Method, Reading, thread_cpu_ms};
use perigon_renderer::{Adapter, FrameSync, Graphics, Progress};
use perigon_rig::{GpuPlan, load_calibrations};
use perigon_show::{Collection, Cursor, PointerId, Scene, SteeringState};
use perigon_tile_cache::{Coverage, Source};

use super::every_tile::EveryTile;
use super::flight;
use crate::compositor::Compositor;

pub(super) struct Bench {
    pub site: Site,
    /// The adapter of each of the site's GPUs.
    pub adapters: Vec<Adapter>,
    frame_sync: FrameSync<BenchFrame>,
    pub compositor: Compositor,
    collection: Arc<Collection>,
    began: Instant,
    _imagery: Imagery,
}

/// What one frame took.
pub(super) struct Sample {
    /// The time from making the frame until every GPU had finished.
    pub elapsed_ms: f64,
    /// The CPU time of the show's thread and all GPU threads together.
    pub cpu_ms: f64,
    pub sprites: usize,
    pub readings: Vec<Reading>,
    pub gpus: Vec<Progress>,
}

impl Bench {
    pub(super) fn new(site: &Site, files: ContentFiles, exhibits: &ExhibitTable) -> Result<Self> {
        let loaded = LoadedContent::read(site, files)?.without_mistakes()?;
        let source =
            Source::new("the benchmark's tile", Coverage::default(), Arc::new(EveryTile::new()?));
        let imagery = Imagery::from_sources(vec![source], Timing::Live)?;
        imagery.draw_vectors_of(site)?;
        let graphics = Graphics::new()?;
        let plans = GpuPlan::all(site, load_calibrations(site)?, Vec::new());
        let (workers, adapters): (Vec<_>, Vec<_>) = plans
            .iter()
            .map(|plan| plan.open(&graphics, imagery.supply()))
            .collect::<Result<_>>()?;
        Ok(Self {
            site: site.clone(),
            adapters,
            frame_sync: FrameSync::start(
                workers.into_iter().map(BenchWorker::new).collect(),
                Duration::from_secs(600),
            )?,
            compositor: Compositor::for_loaded(site, &loaded, &imagery, exhibits, Timing::Live),
            collection: if loaded.collection.content.hotspots.is_empty() {
                stand_in_hotspots(exhibits.kinds().default_kind().name)
            } else {
                loaded.collection
            },
            began: Instant::now(),
            _imagery: imagery,
        })
    }

    pub(super) fn draw(&mut self, view: View, method: Method) -> Result<Sample> {
        let started = Instant::now();
        let time_s = self.began.elapsed().as_secs_f64();
        let started_ms = thread_cpu_ms();
        let panorama = self.panorama(view);
        let cursor = Cursor {
            id: PointerId::Mouse,
            device: None,
            at: WallPoint::new(0.4, 0.5),
            steering_state: SteeringState::Steering,
            hover: None,
        };
        let frame = self.compositor.frame(
            &Scene {
                time_s,
                cursors: vec![cursor],
                ..Scene::of(panorama, self.collection.clone())
            },
            self.site.wall.pixels,
        );
        let show_ms = thread_cpu_ms() - started_ms;
        let sprites = frame.layers.iter().map(|layer| layer.sprites().len()).sum();
        let (sender, readings) = channel();
        let workers = self.frame_sync.show(BenchFrame { frame, method, readings: sender })?;
        let readings: Vec<_> = readings.try_iter().collect();
        Ok(Sample {
            elapsed_ms: started.elapsed().as_secs_f64() * 1e3,
            cpu_ms: show_ms + readings.iter().map(|reading| reading.cpu_ms).sum::<f64>(),
            sprites,
            readings,
            gpus: workers.iter().map(|worker| worker.progress).collect(),
        })
    }

    pub(super) fn panorama(&self, view: View) -> Panorama {
        Panorama { view, ..self.site.panorama(self.site.wall.pixels) }
    }

    /// The quality in which the first GPU draws.
    pub(super) fn quality(&self) -> Quality {
        self.site.wall.quality.unwrap_or(self.adapters[0].default_quality())
    }

    pub(super) fn adapter_name(&self) -> String {
        format!("{} ({})", self.adapters[0].name(), self.adapters[0].driver())
    }

    pub(super) fn shares_an_adapter(&self) -> bool {
        (1..self.adapters.len()).any(|index| self.adapters[..index].contains(&self.adapters[index]))
    }

    /// Flies in real time at the wall's frame rate, with all the work of a frame but rasterising.
    pub(super) fn fly(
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

pub(super) fn percentile(values: impl IntoIterator<Item = f64>, fraction: f64) -> f64 {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    values[((values.len() - 1) as f64 * fraction).round() as usize]
}

/// The capitals, for a site that has no hotspots of its own.
fn stand_in_hotspots(kind: &'static str) -> Arc<Collection> {
    let capitals = perigon_places::embedded_names("en")
        .into_iter()
        .filter(|name| name.kind == perigon_places::NameKind::Capital);
    let hotspots =
        capitals.map(|name| Hotspot::new(name.text, name.place, HotspotKind::new(kind, ())).into());
    Collection::new(Content { hotspots: hotspots.collect(), tours: Vec::new() }, 1.0, true)
}
