//! Everything that can happen to the show, apart from the passing of time.

use std::sync::Arc;

use perigon_geometry::{LatLon, WallPoint};
use serde::{Deserialize, Serialize};

use crate::collection::Collection;

/// A laser dot, a finger or the mouse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum PointerId {
    /// A tracker, and its number for the dot.
    Dot(u32, i32),
    /// A finger on a touch screen, by its number.
    Finger(u64),
    /// The mouse.
    Mouse,
    /// No pointer: a message has asked for what a visitor might have.
    Program,
}

/// One of a laser pointer's three buttons.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Button {
    /// Flies to what is pointed at, or chooses it.
    Fly,
    /// Opens the menu.
    Map,
    /// Flies back to the start.
    Home,
}

/// What happened to a button.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ButtonAction {
    /// The button went down.
    Press,
    /// The button went up.
    Release,
    /// The button went down and up at once.
    Click,
}

/// Whose button it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ButtonOwner {
    /// The button is a part of this pointer.
    Pointer(PointerId),
    /// The number that came with an OSC message: a dot's, or just the device's own.
    Numbered(i32),
    /// The message had no number.
    Unknown,
}

/// Something that happens to the show. Recordings store these, so their names never change.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Event {
    /// A pointer is here.
    Point(PointerId, WallPoint),
    /// A pointer has gone.
    Leave(PointerId),
    /// A button was used.
    Button(Button, ButtonAction, ButtonOwner),
    /// Fly to a place, and arrive at this `near` or at the present one.
    Goto(LatLon, Option<f64>),
    /// Fly to a place as a visitor would: down to this `near`, if the imagery allows.
    Visit(LatLon, f64),
    /// Choose the hotspot of this name.
    Hotspot(String),
    /// Begin the tour of this name.
    Tour(String),
    /// The mouse took hold of the ground under it.
    Grab,
    /// The mouse let go of the ground.
    LetGo,
    /// Rise by so much in ln ρ, or sink if negative.
    Slide(f64),
    /// Turn clockwise by so many degrees.
    Turn(f64),
    /// Switch to the next projection.
    NextProjection,
    /// Bend the picture towards the ordinary map by so many degrees of opening, or back if
    /// negative.
    Open(f64),
    /// Bend the picture all the way to the ordinary map, or to the panorama, whichever it is less
    /// like.
    Unroll,
    /// The picture has another shape, and so this span.
    Reshape(f64),
    /// Below this `near`, the imagery under the centre has no more detail to give.
    Floor(f64),
    /// The museum closes, or opens. Asleep, the show rests at home and ignores visitors.
    Sleep(bool),
    /// The curators' files now hold this.
    Content(Arc<Collection>),
}
