//! How long frames take, second by second.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use schemars::JsonSchema;
use serde::Serialize;

const MAX_SECONDS: usize = 300;

/// The frames of one second.
#[derive(Clone, Copy, Default, Serialize, JsonSchema)]
#[schemars(rename = "Second")]
pub struct FramesOfSecond {
    frames: u32,
    mean_ms: f32,
    worst_ms: f32,
}

/// How long frames have taken.
#[derive(Default)]
pub struct FrameStatistics {
    /// The last five minutes, the oldest second first.
    pub seconds: VecDeque<FramesOfSecond>,
    /// The time that all frames have taken, without the pauses between them.
    pub total: Duration,
    current: Option<(Instant, FramesOfSecond)>,
}

impl FrameStatistics {
    /// Counts a frame.
    pub fn note(&mut self, took: Duration) {
        if let Some((_, second)) = self.current.take_if(|(began, _)| began.elapsed().as_secs() > 0)
        {
            self.seconds.push_back(second);
            self.seconds.drain(..self.seconds.len().saturating_sub(MAX_SECONDS));
        }
        let (_, second) =
            self.current.get_or_insert_with(|| (Instant::now(), FramesOfSecond::default()));
        let took_ms = took.as_secs_f32() * 1e3;
        second.frames += 1;
        second.mean_ms += (took_ms - second.mean_ms) / second.frames as f32;
        second.worst_ms = second.worst_ms.max(took_ms);
        self.total += took;
    }
}
