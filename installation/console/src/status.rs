//! What the main loop publishes after each frame.

use std::sync::Arc;
use std::time::{Duration, Instant};

use parking_lot::Mutex;
use perigon_content::Names;
use perigon_frame::Frame;
use perigon_geometry::Panorama;
use perigon_overlay::ShownLabels;
use perigon_renderer::WorkerStatus;
use perigon_show::{Collection, Scene};

/// A show whose last frame is older than this is not working.
const STALE_AFTER: Duration = Duration::from_secs(15);

/// The show as of its last frame.
#[derive(Clone)]
pub struct Status {
    /// The frame's number, from 1; 0 before the first.
    pub frame: u64,
    /// When the frame was shown.
    pub at: Instant,
    /// The show at that moment.
    pub scene: Scene,
    /// The frame itself.
    pub shown: Option<Frame>,
    /// The frame's labels.
    pub labels: ShownLabels,
    /// How each GPU stands.
    pub gpus: Vec<WorkerStatus>,
    /// How many tiles have failed so far.
    pub failed_tiles: u64,
}

/// The status, which the main loop writes and the routes read.
pub type SharedStatus = Arc<Mutex<Status>>;

impl Status {
    /// The status before the first frame.
    pub fn starting(panorama: Panorama) -> SharedStatus {
        Arc::new(Mutex::new(Self {
            frame: 0,
            at: Instant::now(),
            scene: Scene::of(panorama, Collection::empty()),
            shown: None,
            labels: ShownLabels { names: Names::none(), labels: Vec::new() },
            gpus: Vec::new(),
            failed_tiles: 0,
        }))
    }

    /// Why the wall does not move, unless some GPU is drawing.
    pub fn trouble(&self) -> Option<&'static str> {
        if self.frame == 0 {
            Some("The show is starting")
        } else {
            let is_idle = |gpu: &WorkerStatus| gpu.is_behind || gpu.progress.is_lost;
            (self.at.elapsed() > STALE_AFTER || self.gpus.iter().all(is_idle))
                .then_some("No frames are being drawn")
        }
    }
}
