//! The state of the show. It changes only through events and the passing of time.
//!
//! Time passes in steps of a millisecond, and each event falls on the step at which it arrived.
//! Frames only read the state. So a visit takes the same path at any frame rate, and replays
//! exactly.
//!
//! This crate does no I/O, reads no clock, and knows no one kind of [`Exhibit`]. Its dependencies
//! and its `clippy.toml` keep it so.

mod autopilot;
mod autopilot_control;
mod buttons;
mod collection;
mod drag;
mod event;
mod exhibit;
mod exhibit_control;
mod hotspots;
mod motion;
mod pointers;
mod recording;
mod scene;
mod state;
mod steering_queue;
#[cfg(test)]
mod tests;
mod unrolling;
mod update;

pub use autopilot::TourProgress;
pub use collection::{Collection, Marker, unit_rad};
pub use event::{Button, ButtonAction, ButtonOwner, Event, PointerId};
pub use exhibit::{
    Exhibit, ExhibitContext, ExhibitFactory, ExhibitInput, OpenExhibit, Presentation, Response,
};
pub use recording::{Recording, RecordingHeader};
pub use scene::{Cursor, Mode, Scene, SteeringState};
pub use state::{Rules, Show};
