//! Everything that can happen to the show, apart from the passing of time.

use std::sync::Arc;

use perigon_geometry::{LatLon, WallPoint};
use serde::{Deserialize, Serialize};

use super::markers::Collection;

/// A laser dot, a finger or the mouse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum PointerId {
    /// A tracker, and its number for the dot.
    Dot(u32, i32),
    Finger(u64),
    Mouse,
    /// No pointer: a message has asked for what a visitor might have.
    Program,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Button {
    Fly,
    Map,
    Home,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum ButtonAction {
    Press,
    Release,
    Click,
}

/// Whose button it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Holder {
    Pointer(PointerId),
    /// The number that came with an OSC message: a dot's, or just the device's own.
    Numbered(i32),
    Unknown,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Event {
    /// A pointer is here.
    Point(PointerId, WallPoint),
    Leave(PointerId),
    Button(Button, ButtonAction, Holder),
    /// Fly to a place, and arrive at this `near` or at the present one.
    Goto(LatLon, Option<f64>),
    /// Fly to a place as a visitor would: down to this `near`, if the imagery allows.
    Visit(LatLon, f64),
    /// Choose the hotspot of this name,
    Hotspot(String),
    /// or begin this tour.
    Tour(String),
    /// The mouse took hold of the ground under it,
    Grab,
    /// and let go.
    LetGo,
    /// Rise by so much in ln ρ, or sink if negative.
    Slide(f64),
    /// Turn clockwise by so many degrees.
    Turn(f64),
    NextProjection,
    /// Bend the picture towards the ordinary map by so many degrees of opening, or back if negative,
    Open(f64),
    /// or all the way to whichever of the two it is less like.
    Unroll,
    /// The picture has another shape, and so this span.
    Reshape(f64),
    /// Below this `near`, the imagery under the centre has no more detail to give.
    Floor(f64),
    /// The museum closes, or opens. Asleep, the show rests at home and heeds nobody.
    Sleep(bool),
    /// The curators' files now hold this.
    Content(Arc<Collection>),
}
