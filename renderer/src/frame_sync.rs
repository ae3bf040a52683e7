//! A thread for each GPU, all on the same frame.
//!
//! A frame goes through two steps. Every worker draws it; when all have, every worker presents
//! it. A worker that keeps the others waiting too long is left behind. It goes on at its own pace
//! with whatever frame is newest, and is waited for again once it has kept time for a while.

use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use parking_lot::{Condvar, Mutex, MutexGuard};

use crate::error::RenderError;
use crate::progress::Progress;

/// How long a frame is waited for while no worker at all has finished it.
const FIRST_WORKER_TIMEOUT: Duration = Duration::from_secs(10);
/// How long the threads are waited for when the [`FrameSync`] is dropped.
const SHUTDOWN_TIMEOUT: Duration = Duration::from_secs(5);
/// How long a worker that was left behind must keep time to be waited for again. It is longer than a
/// failing window is left alone, so that such a window holds up the other GPUs only once.
const REJOIN_AFTER: Duration = Duration::from_millis(2500);

/// What one thread of a [`FrameSync`] runs: a GPU and its outputs.
pub trait RenderWorker: Send + 'static {
    /// What the worker draws.
    type Frame: Send + Sync + 'static;

    /// Draws a frame on all the worker's outputs, and returns when the GPU has finished.
    fn draw(&mut self, frame: &Self::Frame) -> Result<Progress, RenderError>;

    /// Presents the frame that was last drawn.
    fn present(&mut self);
}

/// What is known of one worker.
#[derive(Clone, Copy, Debug, Default)]
pub struct WorkerStatus {
    /// The number of the last frame that the worker drew, from 1.
    pub frame: u64,
    /// The other workers are not waiting for this one.
    pub is_behind: bool,
    /// The state of the worker's imagery after its last frame.
    pub progress: Progress,
}

/// Runs workers in step. Dropping it ends their threads.
pub struct FrameSync<F> {
    shared: Arc<Shared<F>>,
    threads: Vec<JoinHandle<()>>,
}

struct Shared<F> {
    state: Mutex<State<F>>,
    changed: Condvar,
    max_lag: Duration,
}

struct State<F> {
    frame: Option<Arc<F>>,
    /// The number of `frame`.
    published: u64,
    /// Frames up to this one may be presented.
    released: u64,
    /// How long the last frame took.
    last_frame_time: Duration,
    workers: Vec<WorkerStatus>,
    failure: Option<RenderError>,
    is_ending: bool,
}

impl<F: Send + Sync + 'static> FrameSync<F> {
    /// Starts a thread for each worker. One that finishes a frame more than `max_lag` after the first
    /// is left behind.
    pub fn start<W: RenderWorker<Frame = F>>(
        workers: Vec<W>,
        max_lag: Duration,
    ) -> Result<Self, RenderError> {
        let statuses = vec![WorkerStatus::default(); workers.len()];
        let state = State {
            frame: None,
            published: 0,
            released: 0,
            last_frame_time: Duration::ZERO,
            workers: statuses,
            failure: None,
            is_ending: false,
        };
        let shared =
            Arc::new(Shared { state: Mutex::new(state), changed: Condvar::new(), max_lag });
        let mut sync = Self { shared, threads: Vec::new() };
        for (index, worker) in workers.into_iter().enumerate() {
            let shared = sync.shared.clone();
            let thread = std::thread::Builder::new()
                .name(format!("gpu-{index}"))
                .spawn(move || shared.run_worker(index, worker));
            sync.threads.push(thread.map_err(RenderError::driver)?);
        }
        Ok(sync)
    }

    /// Has a frame drawn, lets the workers present it, and returns the status of each.
    pub fn show(&mut self, frame: F) -> Result<Vec<WorkerStatus>, RenderError> {
        let Shared { state, changed, max_lag } = &*self.shared;
        let mut state = state.lock();
        state.frame = Some(Arc::new(frame));
        state.published += 1;
        let number = state.published;
        changed.notify_all();

        let is_drawing = |worker: &WorkerStatus| !worker.is_behind && worker.frame < number;
        let has_drawn = |worker: &WorkerStatus| worker.frame == number && !worker.progress.is_lost;
        let is_awaited =
            |state: &mut State<F>| state.failure.is_none() && state.workers.iter().any(is_drawing);
        let began = Instant::now();
        changed.wait_while_for(
            &mut state,
            |state| is_awaited(state) && !state.workers.iter().any(has_drawn),
            FIRST_WORKER_TIMEOUT.max(*max_lag),
        );
        changed.wait_while_for(&mut state, is_awaited, *max_lag);
        if let Some(failure) = &state.failure {
            return Err(failure.clone());
        }
        for worker in &mut state.workers {
            worker.is_behind |= is_drawing(worker);
        }
        state.last_frame_time = began.elapsed();
        state.released = number;
        changed.notify_all();
        Ok(state.workers.clone())
    }
}

impl<F> Shared<F> {
    /// The loop of one worker's thread.
    fn run_worker(&self, index: usize, mut worker: impl RenderWorker<Frame = F>) {
        let mut state = self.state.lock();
        let mut on_time_since = Instant::now();
        loop {
            self.changed.wait_while(&mut state, |state| {
                !state.is_ending && state.workers[index].frame == state.published
            });
            if state.is_ending {
                return;
            }
            let Some(frame) = state.frame.clone() else { return };
            let number = state.published;
            let started = Instant::now();
            match MutexGuard::unlocked(&mut state, || worker.draw(&frame)) {
                Ok(progress) => {
                    state.workers[index] =
                        WorkerStatus { frame: number, progress, ..state.workers[index] }
                }
                Err(error) => {
                    state.failure = Some(error);
                    self.changed.notify_all();
                    return;
                }
            }
            self.changed.notify_all();
            self.changed
                .wait_while(&mut state, |state| !state.is_ending && state.released < number);
            MutexGuard::unlocked(&mut state, || worker.present());
            if !state.workers[index].is_behind
                || started.elapsed() > self.max_lag + 2 * state.last_frame_time
            {
                on_time_since = Instant::now();
            }
            let is_alone =
                state.workers.iter().all(|other| other.is_behind || other.progress.is_lost);
            state.workers[index].is_behind &= on_time_since.elapsed() < REJOIN_AFTER && !is_alone;
        }
    }
}

impl<F> Drop for FrameSync<F> {
    fn drop(&mut self) {
        self.shared.state.lock().is_ending = true;
        self.shared.changed.notify_all();
        // A stalled thread may never return, and must not keep the process from ending.
        let began = Instant::now();
        while began.elapsed() < SHUTDOWN_TIMEOUT
            && !self.threads.iter().all(JoinHandle::is_finished)
        {
            std::thread::sleep(Duration::from_millis(2));
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::{Receiver, channel};

    use super::*;

    type Log = Arc<Mutex<Vec<(&'static str, u32)>>>;

    /// Stalls on frame 13 until it is let go, and fails on frame 666.
    struct Fake {
        log: Log,
        drawn: u32,
        stall: Option<Receiver<()>>,
    }

    impl RenderWorker for Fake {
        type Frame = u32;

        fn draw(&mut self, &frame: &u32) -> Result<Progress, RenderError> {
            match (frame, &self.stall) {
                (13, Some(stall)) => stall.recv().unwrap(),
                (666, _) => return Err(RenderError::driver("on fire")),
                _ => {}
            }
            self.drawn = frame;
            self.log.lock().push(("draw", frame));
            Ok(Progress::default())
        }

        fn present(&mut self) {
            self.log.lock().push(("present", self.drawn));
        }
    }

    fn start(log: &Log, stall: Option<Receiver<()>>, max_lag: Duration) -> FrameSync<u32> {
        let workers = [None, None, stall].map(|stall| Fake { log: log.clone(), drawn: 0, stall });
        FrameSync::start(workers.into(), max_lag).unwrap()
    }

    #[test]
    fn no_worker_presents_a_frame_until_all_have_drawn_it() {
        let log = Log::default();
        let mut sync = start(&log, None, Duration::from_secs(60));
        for frame in 1..=200 {
            assert!(
                sync.show(frame).unwrap().iter().all(|worker| worker.frame == u64::from(frame))
            );
        }
        drop(sync);
        let log = log.lock();
        for frame in 1..=200 {
            let steps: Vec<_> =
                log.iter().filter(|entry| entry.1 == frame).map(|entry| entry.0).collect();
            assert_eq!(steps, ["draw", "draw", "draw", "present", "present", "present"]);
        }
    }

    #[test]
    fn a_stalled_worker_is_left_behind_and_rejoins() {
        let (let_go, stall) = channel();
        let mut sync = start(&Log::default(), Some(stall), Duration::from_secs(1));
        sync.show(13).unwrap();
        let workers = sync.show(14).unwrap();
        assert_eq!(
            workers.iter().map(|worker| (worker.frame, worker.is_behind)).collect::<Vec<_>>(),
            [(2, false), (2, false), (0, true)]
        );

        let_go.send(()).unwrap();
        while sync.show(15).unwrap()[2].is_behind {
            std::thread::sleep(Duration::from_millis(10));
        }
        let workers = sync.show(16).unwrap();
        assert_eq!(workers[2].frame, workers[0].frame);
    }

    #[test]
    fn a_failure_reaches_the_caller() {
        let error = start(&Log::default(), None, Duration::from_secs(60)).show(666).unwrap_err();
        assert!(error.to_string().contains("on fire"));
    }
}
