//! What moves the view when no button is held: a journey, a tour, or the attract flight.

use std::sync::Arc;

use perigon_model::Tour;

use crate::event::PointerId;
use crate::motion::Goal;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Autopilot {
    Off,
    /// A visitor's journey is that pointer's turn, and stops where the imagery does. A journey that
    /// an operator or a program has asked for goes where it was told.
    Journey {
        goal: Goal,
        visitor: Option<PointerId>,
    },
    Tour {
        progress: TourProgress,
        facing_u: f64,
        leaves_ms: Option<u64>,
    },
    /// The view stays, while the picture rolls up into the ordinary map and unrolls again.
    Explain {
        since_ms: u64,
    },
    /// The attract flight to one of the destinations, or after the last of them home.
    Wander {
        destination: usize,
    },
}

/// A tour, and the stop that it is at or on its way to.
#[derive(Clone, Debug, PartialEq)]
pub struct TourProgress {
    /// The tour that is under way.
    pub tour: Arc<Tour>,
    /// The index of the stop. After the last stop it is their count.
    pub stop: usize,
}
