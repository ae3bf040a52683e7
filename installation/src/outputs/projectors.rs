//! The site's projectors: a window each, or none at all.

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Result;
use perigon_calibration::Calibration;
use perigon_config::{Site, Wall};
use perigon_frame::Frame;
use perigon_imagery::Imagery;
use perigon_renderer::{Adapter, FrameSync, Graphics, Surface, WindowState, WorkerStatus};
use perigon_rig::{Calibrations, GpuPlan, GpuReport, RecoveringWorker};
use perigon_show::Event;
use perigon_supervisor::{PartKind, Supervisor};

use super::backend::OutputBackend;
use super::bindings::events_for;
use crate::desktop::WindowInput;

/// How long a GPU may take over a frame.
struct Timeouts {
    /// How long the other GPUs wait for this one.
    sync: Duration,
    /// After how long without a frame the GPU is reported as stalled.
    stall: Duration,
}

const TIMEOUTS: Timeouts =
    Timeouts { sync: Duration::from_millis(100), stall: Duration::from_secs(3) };
const TIMEOUTS_IN_SOFTWARE: Timeouts =
    Timeouts { sync: Duration::from_secs(1), stall: Duration::from_secs(8) };
const REPORT_EVERY: Duration = Duration::from_millis(200);

pub(crate) struct Projectors {
    wall: Wall,
    windows: Vec<(WindowState, Arc<Calibration>)>,
    frame_sync: FrameSync<Frame>,
    supervisor: Arc<Supervisor>,
    ids: Vec<String>,
    gpus: Vec<WatchedGpu>,
    stalled_after: Duration,
    reported: Option<Instant>,
}

/// What is known of a GPU, and when its frame's number last changed.
struct WatchedGpu {
    plan: GpuPlan,
    report: GpuReport,
    frame: (u64, Instant),
}

impl Projectors {
    /// `surfaces` has a window for each projector in order, or is empty. In an unattended show a
    /// GPU that cannot be opened is no error, but is waited for.
    pub(crate) fn new(
        site: &Site,
        calibrations: Calibrations,
        graphics: &Graphics,
        imagery: &Imagery,
        surfaces: Vec<Surface>,
        supervisor: Arc<Supervisor>,
    ) -> Result<Self> {
        let windows = surfaces.iter().map(Surface::state).zip(calibrations.clone()).collect();
        let mut workers = Vec::new();
        let mut gpus = Vec::new();
        let mut is_software = false;
        for plan in GpuPlan::all(site, calibrations, surfaces) {
            let opened = plan.open(graphics, imagery.supply());
            let opened = if supervisor.is_unattended { opened } else { Ok(opened?) };
            is_software |= opened.as_ref().is_ok_and(|(_, adapter)| Adapter::is_software(adapter));
            let worker = RecoveringWorker::new(
                plan.clone(),
                imagery.supply(),
                opened.map(|(worker, adapter)| (worker, adapter.name().to_owned())),
            );
            gpus.push(WatchedGpu {
                plan,
                report: worker.report.clone(),
                frame: (0, Instant::now()),
            });
            workers.push(worker);
        }
        let timeouts = if is_software { TIMEOUTS_IN_SOFTWARE } else { TIMEOUTS };
        let ids = site.projectors.iter().map(|projector| projector.id.clone()).collect();
        Ok(Self {
            wall: site.wall.clone(),
            windows,
            frame_sync: FrameSync::start(workers, timeouts.sync)?,
            supervisor,
            ids,
            gpus,
            stalled_after: timeouts.stall,
            reported: None,
        })
    }

    fn report(&mut self, statuses: &[WorkerStatus]) {
        let health = &self.supervisor.health;
        for (WatchedGpu { plan: GpuPlan { number, ids, .. }, report, frame }, status) in
            self.gpus.iter_mut().zip(statuses)
        {
            if frame.0 != status.frame {
                *frame = (status.frame, Instant::now());
            }
            let condition = match report.lock().clone() {
                Err(cause) => Err(format!(
                    "has failed, so the picture stands still on {ids}. It is being started again \
                     ({cause})"
                )),
                Ok(_) if frame.1.elapsed() > self.stalled_after => Err(format!(
                    "has stalled, so the picture stands still on {ids}. If that lasts, restart \
                     the show"
                )),
                Ok(adapter) => Ok(format!("draws {ids} on {adapter}")),
            };
            health.report(PartKind::Gpu, &number.to_string(), condition);
        }
        for (index, id) in self.ids.iter().enumerate() {
            let condition =
                match self.windows.get(index).map(|(window, _)| (window.absence(), window)) {
                    None => Ok("is drawn without a window".to_owned()),
                    // A projector that is switched off may hide from its GPU.
                    Some((Some(_), _)) if self.supervisor.controls.now().is_asleep => {
                        Ok("is off".to_owned())
                    }
                    Some((Some(cause), _)) => {
                        Err(format!("gets no picture. Is it on, and plugged in? ({cause})"))
                    }
                    Some((None, window)) if window.is_stalled() => {
                        Err("has stalled: its window takes no pictures".to_owned())
                    }
                    Some((None, window)) => {
                        Ok(format!("shows {}×{} pixels", window.size()[0], window.size()[1]))
                    }
                };
            health.report(PartKind::Output, id, condition);
        }
    }
}

impl OutputBackend for Projectors {
    fn span(&self) -> f64 {
        self.wall.span(self.wall.pixels)
    }

    fn wall_px(&self) -> [u32; 2] {
        self.wall.pixels
    }

    fn interpret(&mut self, window: usize, input: WindowInput) -> Vec<Event> {
        let Some((state, calibration)) = self.windows.get(window) else { return Vec::new() };
        if let WindowInput::Resized(new) = input {
            state.resize(new);
        }
        events_for(input, |at| {
            calibration
                .warp
                .wall_from_picture([0, 1].map(|axis| at[axis] / f64::from(state.size()[axis])))
        })
    }

    fn show(&mut self, frame: Frame) -> Result<Vec<WorkerStatus>> {
        for ((_, current), calibration) in self.windows.iter_mut().zip(&frame.calibrations) {
            *current = calibration.clone();
        }
        let statuses = self.frame_sync.show(frame)?;
        if self.reported.is_none_or(|reported| reported.elapsed() > REPORT_EVERY)
            || statuses.iter().any(|status| status.progress.is_lost)
        {
            self.reported = Some(Instant::now());
            self.report(&statuses);
        }
        Ok(statuses)
    }
}
