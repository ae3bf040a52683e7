//! What the show's state holds. Other files add the methods that change it.

use std::sync::Arc;

use perigon_geometry::{Panorama, Projection};
use perigon_model::Visit;
use serde::{Deserialize, Serialize};

use crate::autopilot::Autopilot;
use crate::collection::Collection;
use crate::drag::Drag;
use crate::exhibit::{ExhibitFactory, OpenExhibit};
use crate::motion::Motion;
use crate::pointers::Pointers;
use crate::steering_queue::SteeringQueue;
use crate::unrolling::Unrolling;

/// No view sinks below this by itself.
pub(crate) const MIN_FLOOR_M: f64 = 1.0;

/// What a show starts from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Rules {
    /// The view that the show starts from, and that Home leads to.
    pub home: Panorama,
    /// How visitors fly.
    pub visit: Visit,
}

/// The whole state of the show.
pub struct Show {
    pub(crate) rules: Rules,
    pub(crate) factory: Arc<dyn ExhibitFactory>,
    pub(crate) now_ms: u64,
    pub(crate) motion: Motion,
    pub(crate) projection: Projection,
    pub(crate) span: f64,
    pub(crate) unrolling: Unrolling,
    pub(crate) floor_m: f64,
    pub(crate) autopilot: Autopilot,
    pub(crate) pointers: Pointers,
    pub(crate) queue: SteeringQueue,
    pub(crate) drag: Drag,
    pub(crate) collection: Arc<Collection>,
    pub(crate) exhibit: Option<OpenExhibit>,
    /// When somebody last did anything.
    pub(crate) active_ms: u64,
    /// When the view was last steered, by anybody or by the autopilot.
    pub(crate) moved_ms: u64,
    pub(crate) attract_since_ms: Option<u64>,
    pub(crate) attract_turn: usize,
    pub(crate) has_explained: bool,
    pub(crate) is_asleep: bool,
    /// The names of what visitors have chosen, until they are taken.
    pub(crate) chosen: Vec<String>,
}

impl Show {
    /// A show at rest at home, with no content.
    pub fn new(rules: Rules, factory: Arc<dyn ExhibitFactory>) -> Self {
        let Panorama { view, projection, span, opening_deg } = rules.home;
        Self {
            rules,
            factory,
            now_ms: 0,
            motion: Motion::at_rest(view),
            projection,
            span,
            unrolling: Unrolling::resting_at(opening_deg),
            floor_m: MIN_FLOOR_M,
            autopilot: Autopilot::Off,
            pointers: Pointers::default(),
            queue: SteeringQueue::default(),
            drag: Drag::default(),
            collection: Collection::empty(),
            exhibit: None,
            active_ms: 0,
            moved_ms: 0,
            attract_since_ms: None,
            attract_turn: 0,
            has_explained: true,
            is_asleep: false,
            chosen: Vec::new(),
        }
    }

    /// Milliseconds since the show began.
    pub fn now_ms(&self) -> u64 {
        self.now_ms
    }

    /// Whether the museum is closed, so that the show rests at home and ignores visitors.
    pub fn is_asleep(&self) -> bool {
        self.is_asleep
    }

    /// The present view, on the wall.
    pub fn panorama(&self) -> Panorama {
        Panorama {
            view: self.motion.view,
            projection: self.projection,
            span: self.span,
            opening_deg: self.unrolling.opening_deg(self.now_ms),
        }
    }
}
