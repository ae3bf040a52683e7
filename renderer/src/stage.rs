//! A thread for each GPU, all on the same frame.
//!
//! A frame goes through two steps. Every station draws it; when all have, every station presents
//! it. A station that keeps the others waiting too long is left behind. It goes on at its own pace
//! with whatever frame is newest, and is waited for again once it has kept time for a while.

use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use parking_lot::{Condvar, Mutex, MutexGuard};

use crate::RenderError;

/// How long a frame is waited for while no station at all has finished it.
const UTMOST_PATIENCE: Duration = Duration::from_secs(10);
const LAST_PATIENCE: Duration = Duration::from_secs(5);
/// How long a station must keep time to be waited for again. It is longer than a failing window
/// rests, so that such a window holds up the other GPUs only once.
const PROBATION: Duration = Duration::from_millis(2500);

/// What one thread of a [`FrameSync`] runs: a GPU and its outputs.
pub trait RenderWorker: Send + 'static {
    /// What it draws.
    type Frame: Send + Sync + 'static;

    /// Draws a frame on all its outputs, and returns when the GPU has finished.
    fn draw(&mut self, frame: &Self::Frame) -> Result<Progress, RenderError>;

    /// Shows what it has drawn.
    fn present(&mut self);
}

/// How a station's imagery stands after a frame.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Progress {
    /// No tile is on its way or fading in.
    pub is_sharp: bool,
    /// The tiles that its outputs need.
    pub tiles_needed: usize,
    /// Those of them that are on their way.
    pub tiles_awaited: usize,
    /// How many have gone into its pool so far.
    pub tiles_uploaded: u64,
    /// What its textures and buffers take on the GPU.
    pub memory_bytes: u64,
    /// It has no device just now, and drew nothing.
    pub is_lost: bool,
}

/// What is known of one station.
#[derive(Clone, Copy, Debug, Default)]
pub struct WorkerStatus {
    /// The number of the last frame that it drew, from 1.
    pub frame: u64,
    /// The others are not waiting for it.
    pub is_behind: bool,
    /// Its imagery, as of that frame.
    pub progress: Progress,
}

/// Runs stations in step. Dropping it ends their threads.
pub struct FrameSync<F> {
    shared: Arc<Shared<F>>,
    threads: Vec<JoinHandle<()>>,
}

struct Shared<F> {
    state: Mutex<State<F>>,
    changed: Condvar,
    patience: Duration,
}

struct State<F> {
    frame: Option<Arc<F>>,
    /// The number of `frame`.
    published: u64,
    /// Frames up to this one may be presented.
    released: u64,
    /// How long the last frame took.
    took: Duration,
    stations: Vec<WorkerStatus>,
    failure: Option<RenderError>,
    is_ending: bool,
}

impl<F: Send + Sync + 'static> FrameSync<F> {
    /// Starts a thread for each station. One that takes `patience` longer than the first is left behind.
    pub fn start<S: RenderWorker<Frame = F>>(
        stations: Vec<S>,
        patience: Duration,
    ) -> Result<Self, RenderError> {
        let statuses = vec![WorkerStatus::default(); stations.len()];
        let state = State {
            frame: None,
            published: 0,
            released: 0,
            took: Duration::ZERO,
            stations: statuses,
            failure: None,
            is_ending: false,
        };
        let shared =
            Arc::new(Shared { state: Mutex::new(state), changed: Condvar::new(), patience });
        let mut stage = Self { shared, threads: Vec::new() };
        for (index, station) in stations.into_iter().enumerate() {
            let shared = stage.shared.clone();
            let thread = std::thread::Builder::new()
                .name(format!("gpu-{index}"))
                .spawn(move || shared.serve(index, station));
            stage.threads.push(thread.map_err(RenderError::driver)?);
        }
        Ok(stage)
    }

    /// Has a frame drawn, lets the stations present it, and says how each of them stands.
    pub fn show(&mut self, frame: F) -> Result<Vec<WorkerStatus>, RenderError> {
        let Shared { state, changed, patience } = &*self.shared;
        let mut state = state.lock();
        state.frame = Some(Arc::new(frame));
        state.published += 1;
        let number = state.published;
        changed.notify_all();

        let is_drawing = |station: &WorkerStatus| !station.is_behind && station.frame < number;
        let has_drawn =
            |station: &WorkerStatus| station.frame == number && !station.progress.is_lost;
        let is_awaited =
            |state: &mut State<F>| state.failure.is_none() && state.stations.iter().any(is_drawing);
        let began = Instant::now();
        changed.wait_while_for(
            &mut state,
            |state| is_awaited(state) && !state.stations.iter().any(has_drawn),
            UTMOST_PATIENCE.max(*patience),
        );
        changed.wait_while_for(&mut state, is_awaited, *patience);
        if let Some(failure) = &state.failure {
            return Err(failure.clone());
        }
        state
            .stations
            .iter_mut()
            .filter(|station| is_drawing(station))
            .for_each(|station| station.is_behind = true);
        state.took = began.elapsed();
        state.released = number;
        changed.notify_all();
        Ok(state.stations.clone())
    }
}

impl<F> Shared<F> {
    fn serve(&self, index: usize, mut station: impl RenderWorker<Frame = F>) {
        let (mut state, mut on_time_since) = (self.state.lock(), Instant::now());
        loop {
            self.changed.wait_while(&mut state, |state| {
                !state.is_ending && state.stations[index].frame == state.published
            });
            let (Some(frame), number, false) =
                (state.frame.clone(), state.published, state.is_ending)
            else {
                return;
            };
            let started = Instant::now();
            match MutexGuard::unlocked(&mut state, || station.draw(&frame)) {
                Ok(progress) => {
                    state.stations[index] =
                        WorkerStatus { frame: number, progress, ..state.stations[index] }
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
            MutexGuard::unlocked(&mut state, || station.present());
            if !state.stations[index].is_behind
                || started.elapsed() > self.patience + 2 * state.took
            {
                on_time_since = Instant::now();
            }
            let is_alone =
                state.stations.iter().all(|other| other.is_behind || other.progress.is_lost);
            state.stations[index].is_behind &= on_time_since.elapsed() < PROBATION && !is_alone;
        }
    }
}

impl<F> Drop for FrameSync<F> {
    fn drop(&mut self) {
        self.shared.state.lock().is_ending = true;
        self.shared.changed.notify_all();
        // A stalled thread may never return, and must not keep the process from ending.
        let began = Instant::now();
        while began.elapsed() < LAST_PATIENCE && !self.threads.iter().all(JoinHandle::is_finished) {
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

    fn stage(log: &Log, stall: Option<Receiver<()>>, patience: Duration) -> FrameSync<u32> {
        let stations = [None, None, stall].map(|stall| Fake { log: log.clone(), drawn: 0, stall });
        FrameSync::start(stations.into(), patience).unwrap()
    }

    #[test]
    fn no_station_presents_a_frame_until_all_have_drawn_it() {
        let log = Log::default();
        let mut stage = stage(&log, None, Duration::from_secs(60));
        for frame in 1..=200 {
            assert!(
                stage.show(frame).unwrap().iter().all(|station| station.frame == u64::from(frame))
            );
        }
        drop(stage);
        let log = log.lock();
        for frame in 1..=200 {
            let steps: Vec<_> =
                log.iter().filter(|entry| entry.1 == frame).map(|entry| entry.0).collect();
            assert_eq!(steps, ["draw", "draw", "draw", "present", "present", "present"]);
        }
    }

    #[test]
    fn a_stalled_station_is_left_behind_and_rejoins() {
        let (let_go, stall) = channel();
        let mut stage = stage(&Log::default(), Some(stall), Duration::from_secs(1));
        stage.show(13).unwrap();
        let stations = stage.show(14).unwrap();
        assert_eq!(
            stations.iter().map(|station| (station.frame, station.is_behind)).collect::<Vec<_>>(),
            [(2, false), (2, false), (0, true)]
        );

        let_go.send(()).unwrap();
        while stage.show(15).unwrap()[2].is_behind {
            std::thread::sleep(Duration::from_millis(10));
        }
        let stations = stage.show(16).unwrap();
        assert_eq!(stations[2].frame, stations[0].frame);
    }

    #[test]
    fn a_failure_reaches_the_caller() {
        let error = stage(&Log::default(), None, Duration::from_secs(60)).show(666).unwrap_err();
        assert!(error.to_string().contains("on fire"));
    }
}
