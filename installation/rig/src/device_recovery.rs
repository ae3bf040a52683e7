//! A GPU that comes back by itself after its device was lost.
//!
//! Letting go of a broken device and opening a new one may each take long, so both happen on a
//! thread of their own. Meanwhile this worker finishes every frame at once, and its windows keep
//! their last picture.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};
use parking_lot::Mutex;
use perigon_frame::{Frame, TileSupply};
use perigon_renderer::{Graphics, Progress, ProjectorWorker, RenderError, RenderWorker};

use crate::gpu_plan::GpuPlan;

const RETRY_AFTER: Duration = Duration::from_secs(1);

/// A GPU's adapter's name while it draws, or else why it does not.
pub type GpuReport = Arc<Mutex<Result<String, String>>>;

/// A render worker that opens a new device whenever its own is lost.
pub struct RecoveringWorker {
    plan: GpuPlan,
    supply: Box<dyn TileSupply>,
    /// The worker and its adapter's name, while the device works.
    worker: Option<(ProjectorWorker, String)>,
    reopening: Option<Receiver<Result<(ProjectorWorker, String)>>>,
    last_try: Option<Instant>,
    /// How the GPU is, for the health report.
    pub report: GpuReport,
}

impl RecoveringWorker {
    /// `opened` is the outcome of the first try, with the adapter's name.
    pub fn new(
        plan: GpuPlan,
        supply: Box<dyn TileSupply>,
        opened: Result<(ProjectorWorker, String)>,
    ) -> Self {
        let report = opened
            .as_ref()
            .map(|(_, adapter)| adapter.clone())
            .map_err(|error| format!("{error:#}"));
        Self {
            plan,
            supply,
            worker: opened.ok(),
            reopening: None,
            last_try: None,
            report: Arc::new(Mutex::new(report)),
        }
    }

    /// Calls the worker if there is one, and reopens the device if that fails. wgpu panics on some
    /// calls to a lost device.
    fn with_worker<T>(
        &mut self,
        work: impl FnOnce(&mut ProjectorWorker) -> Result<T, RenderError>,
    ) -> Option<T> {
        let (worker, _) = self.worker.as_mut()?;
        catch_driver_panic(|| Ok(work(worker)?)).map_err(|error| self.fail(&error)).ok()
    }

    fn fail(&mut self, error: &anyhow::Error) {
        let cause = format!("{error:#}").split_whitespace().collect::<Vec<_>>().join(" ");
        // The first cause is the one that explains the others.
        let mut report = self.report.lock();
        if report.is_ok() {
            *report = Err(cause);
        }
        drop(report);
        self.reopen();
    }

    fn reopen(&mut self) {
        let broken = self.worker.take();
        let plan = self.plan.clone();
        let supply = self.supply.another();
        let wait = self
            .last_try
            .map_or(Duration::ZERO, |last_try| RETRY_AFTER.saturating_sub(last_try.elapsed()));
        let (done, reopening) = channel();
        let work = move || {
            let _ = catch_unwind(AssertUnwindSafe(|| drop(broken)));
            std::thread::sleep(wait);
            let open = || {
                plan.open(&Graphics::new()?, supply)
                    .map(|(worker, adapter)| (worker, adapter.name().to_owned()))
            };
            drop(done.send(catch_driver_panic(open)));
        };
        self.reopening = std::thread::Builder::new()
            .name("device-recovery".to_owned())
            .spawn(work)
            .ok()
            .map(|_| reopening);
        self.last_try = Some(Instant::now() + wait);
    }
}

fn catch_driver_panic<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(anyhow!("the graphics driver failed")))
}

impl RenderWorker for RecoveringWorker {
    type Frame = Frame;

    fn draw(&mut self, frame: &Frame) -> Result<Progress, RenderError> {
        match self.reopening.as_ref().map(Receiver::try_recv) {
            Some(Ok(Ok(opened))) => {
                self.worker = Some(opened);
                self.reopening = None;
            }
            Some(Ok(Err(error))) => self.fail(&error),
            None if self.worker.is_none() => self.reopen(),
            _ => {}
        }
        let progress = self.with_worker(|worker| worker.draw(frame));
        let had_failed = self.report.lock().is_err();
        if had_failed && let Some((_, adapter)) = &self.worker {
            *self.report.lock() = Ok(adapter.clone());
        }
        Ok(progress.unwrap_or(Progress { is_lost: true, ..Progress::default() }))
    }

    fn present(&mut self) {
        self.with_worker(|worker| {
            worker.present();
            Ok(())
        });
    }
}
