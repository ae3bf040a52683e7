//! The fade to black, for a blackout and for the night.

use std::sync::Arc;

use perigon_geometry::{Panorama, WallPoint};
use perigon_renderer::{Frame, Picture, Sprite};

const FADE_S: f64 = 1.0;

pub struct Blackout {
    black: Arc<Picture>,
    /// From 0 for open to 1 for closed, as of a time.
    drawn: Option<(f64, f64)>,
    /// What was behind it as it closed.
    hidden: Option<Panorama>,
}

impl Blackout {
    pub fn new() -> Self {
        Self {
            black: Arc::new(Picture::from_fn([1, 1], |_, _| [0, 0, 0, u8::MAX])),
            drawn: None,
            hidden: None,
        }
    }

    pub fn is_closed(&self) -> bool {
        self.hidden.is_some()
    }

    /// Moves a little, and hangs in front of a frame. Once it is closed the frames are all alike,
    /// so that the GPUs rest.
    pub fn cover(&mut self, mut frame: Frame, is_closing: bool) -> Frame {
        let goal = f64::from(u8::from(is_closing));
        let drawn = self.drawn.map_or(goal, |(drawn, then_s)| {
            let step = (frame.time_s - then_s).max(0.0) / FADE_S;
            goal.clamp(drawn - step, drawn + step)
        });
        self.drawn = Some((drawn, frame.time_s));
        self.hidden = (drawn == 1.0).then(|| self.hidden.unwrap_or(frame.panorama));
        if let Some(hidden) = self.hidden {
            (frame.panorama, frame.sprites) = (hidden, Vec::new());
        }
        // Light is mixed linearly, and eyes are not linear.
        let opacity = (1.0 - (1.0 - drawn).powi(2)) as f32;
        let corners = [WallPoint::new(0.0, -1.0), WallPoint::new(1.0, 2.0)];
        frame.sprites.extend((drawn > 0.0).then(|| Sprite {
            picture: self.black.clone(),
            corners,
            opacity,
        }));
        frame
    }
}
