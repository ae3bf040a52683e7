//! The fade to black, for a blackout and for the night.

use std::sync::Arc;

use perigon_frame::{Frame, Layer, Picture, Sprite};
use perigon_geometry::WallPoint;

use crate::raster::shapes;

const FADE_S: f64 = 1.0;

/// Fades frames to black and back.
pub struct Blackout {
    black: Arc<Picture>,
    /// The fade's progress, from 0 for clear to 1 for black, and the time of the frame that it was
    /// last moved for.
    progress: Option<(f64, f64)>,
}

impl Default for Blackout {
    fn default() -> Self {
        Self { black: shapes::shade(), progress: None }
    }
}

impl Blackout {
    /// Whether the last frame was all black.
    pub fn is_black(&self) -> bool {
        self.progress.is_some_and(|(progress, _)| progress == 1.0)
    }

    /// Moves the fade on to a frame's time, and darkens that frame. Black frames are all alike, so
    /// that the GPUs rest.
    pub fn apply(&mut self, frame: &mut Frame, should_be_black: bool) {
        let goal = f64::from(u8::from(should_be_black));
        let progress = self.progress.map_or(goal, |(progress, then_s)| {
            let step = (frame.time_s - then_s).max(0.0) / FADE_S;
            goal.clamp(progress - step, progress + step)
        });
        self.progress = Some((progress, frame.time_s));
        if self.is_black() {
            frame.layers.clear();
        }
        if progress > 0.0 {
            // Light is mixed linearly, and eyes are not linear.
            let opacity = (1.0 - (1.0 - progress).powi(2)) as f32;
            let corners = [WallPoint::new(0.0, -1.0), WallPoint::new(1.0, 2.0)];
            frame.layers.push(Layer::Sprites(vec![Sprite {
                picture: self.black.clone(),
                corners,
                opacity,
            }]));
        }
    }
}
