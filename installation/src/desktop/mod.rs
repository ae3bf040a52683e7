//! Windows, and the mouse and keys in them. Only this module knows winit and X11.

mod input;
mod placement;
mod screens;
mod windows;

pub(crate) use self::input::{Key, TouchPhase, WindowInput};
pub(crate) use self::placement::WindowPlan;
pub(crate) use self::screens::{Screen, Screens};
pub(crate) use self::windows::{Desktop, WindowMessage};
