//! Where the show appears, and what the mouse and the keys mean there.

mod preview;
mod projectors;

use anyhow::Result;
use perigon_geometry::{Panorama, WallPoint};
use perigon_renderer::StationStatus;

pub(crate) use self::preview::Preview;
pub(crate) use self::projectors::Projectors;
use crate::desktop::{Input, Key};
use crate::show::Event;

/// What one notch of the wheel slides the stripe by, in ln ρ.
const SLIDE_A_NOTCH: f64 = 0.2;
const TURN_A_PRESS_DEG: f64 = 5.0;

pub(crate) trait Outlet: Send {
    /// The span at which shapes are true here.
    fn span(&self) -> f64;

    /// Takes in what happened in a window, and says what it means to the show.
    fn interpret(&mut self, window: usize, input: Input) -> Option<Event>;

    /// Shows a frame, and says how each GPU stands.
    fn show(&mut self, panorama: Panorama, time_s: f64) -> Result<Vec<StationStatus>>;
}

/// What an input means in any window. `wall_at` finds the wall under a point of that window.
fn common_meaning(input: Input, wall_at: impl Fn([f64; 2]) -> Option<WallPoint>) -> Option<Event> {
    Some(match input {
        Input::Pressed(at) => Event::Grab(wall_at(at)?),
        Input::Moved(at) => Event::Drag(wall_at(at)?),
        Input::Released => Event::Release,
        Input::Wheel(notches) => Event::Slide(-notches * SLIDE_A_NOTCH),
        Input::Key(Key::Up | Key::Character('-')) => Event::Slide(SLIDE_A_NOTCH),
        Input::Key(Key::Down | Key::Character('+' | '=')) => Event::Slide(-SLIDE_A_NOTCH),
        Input::Key(Key::Left) => Event::Turn(-TURN_A_PRESS_DEG),
        Input::Key(Key::Right) => Event::Turn(TURN_A_PRESS_DEG),
        Input::Key(Key::Home) => Event::Home,
        Input::Key(Key::Character('p')) => Event::NextProjection,
        Input::Key(_) | Input::Resized(_) => return None,
    })
}
