//! What the show looks like at one moment, for whatever draws, sounds or reports it.

use std::sync::Arc;

use glam::DVec3;
use perigon_geometry::{Panorama, View, WallPoint};

use crate::autopilot::{Autopilot, TourProgress};
use crate::collection::{Collection, Marker};
use crate::event::PointerId;
use crate::exhibit::OpenExhibit;
use crate::pointers::Pointer;
use crate::state::Show;

/// A mouse has a cursor of its own, so the wall shows one for it only this long after it moves.
const MOUSE_CURSOR_MS: u64 = 1500;

/// The show at one moment.
#[derive(Clone, Debug)]
pub struct Scene {
    /// Seconds since the show began.
    pub time_s: f64,
    /// The view, on the wall.
    pub panorama: Panorama,
    /// The velocity along the heading, to its right, and up.
    pub heights_per_s: DVec3,
    /// What visitors are doing.
    pub mode: Mode,
    /// The pointers that are shown.
    pub cursors: Vec<Cursor>,
    /// The hotspots and tours.
    pub collection: Arc<Collection>,
    /// The markers on the wall.
    pub markers: Vec<Marker>,
    /// The exhibit that is open.
    pub exhibit: Option<OpenExhibit>,
    /// The tour that is under way.
    pub tour: Option<TourProgress>,
}

/// What visitors are doing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mode {
    /// Visitors fly, or may.
    Explore,
    /// The menu is open.
    Menu,
    /// A hotspot's modal exhibit is open.
    Exhibit,
    /// Nobody is there, and the show flies by itself.
    Attract {
        /// How long the show has flown by itself.
        age_s: f64,
    },
}

/// A pointer as it is shown.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cursor {
    /// Which pointer it is.
    pub id: PointerId,
    /// The number that the pointer's buttons have sent.
    pub device: Option<i32>,
    /// Where the pointer is.
    pub at: WallPoint,
    /// Whether the pointer steers.
    pub steering_state: SteeringState,
    /// The marker that the pointer is on.
    pub hover: Option<Marker>,
}

/// Whether a pointer steers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SteeringState {
    /// Nobody is steering.
    Free,
    /// This pointer is steering.
    Steering,
    /// Another pointer is steering.
    Waiting,
}

impl Mode {
    /// The mode's name in JSON and in OSC messages.
    pub fn name(self) -> &'static str {
        match self {
            Self::Explore => "explore",
            Self::Menu => "menu",
            Self::Exhibit => "exhibit",
            Self::Attract { .. } => "attract",
        }
    }
}

impl Scene {
    /// A view with nobody there.
    pub fn of(panorama: Panorama, collection: Arc<Collection>) -> Self {
        Self {
            time_s: 0.0,
            panorama,
            heights_per_s: DVec3::ZERO,
            mode: Mode::Explore,
            cursors: Vec::new(),
            markers: collection.markers(&panorama),
            collection,
            exhibit: None,
            tour: None,
        }
    }

    /// Where sounds are heard from. In a hotspot's modal exhibit, that is on the ground there.
    pub fn listener(&self) -> View {
        let view = self.panorama.view;
        match &self.exhibit {
            Some(exhibit @ OpenExhibit { hotspot: Some(hotspot), .. }) if exhibit.is_modal() => {
                View { centre: hotspot.place, near_m: 1.0, ..view }
            }
            _ => view,
        }
    }
}

impl Show {
    /// The show as it is now.
    pub fn scene(&self) -> Scene {
        let steering = self.steering();
        let markers = self.markers();
        let cursor = |(id, pointer): (PointerId, &Pointer)| {
            let steering_state = steering.map_or(SteeringState::Free, |steering| {
                if steering == id { SteeringState::Steering } else { SteeringState::Waiting }
            });
            let hover = markers.iter().find(|marker| Some(marker.first) == pointer.hover).copied();
            let is_shown = id != PointerId::Mouse
                || steering_state == SteeringState::Steering
                || hover.is_some()
                || pointer.moved_ms.is_some_and(|then_ms| self.now_ms < then_ms + MOUSE_CURSOR_MS);
            is_shown.then_some(Cursor {
                id,
                device: pointer.device,
                at: pointer.at,
                steering_state,
                hover,
            })
        };
        let mode = match (self.attract_since_ms, &self.exhibit) {
            (Some(since_ms), _) => {
                Mode::Attract { age_s: (self.now_ms - since_ms) as f64 / 1000.0 }
            }
            (_, Some(OpenExhibit { hotspot: None, .. })) => Mode::Menu,
            _ if self.is_modal() => Mode::Exhibit,
            _ => Mode::Explore,
        };
        Scene {
            time_s: self.now_ms as f64 / 1000.0,
            panorama: self.panorama(),
            heights_per_s: self.motion.velocity.heights_per_s,
            mode,
            cursors: self.pointers.iter().filter_map(cursor).collect(),
            collection: self.collection.clone(),
            markers,
            exhibit: self.exhibit.clone(),
            tour: if let Autopilot::Tour { progress, .. } = &self.autopilot {
                Some(progress.clone())
            } else {
                None
            },
        }
    }

    /// Views that the flight is coming to, nearest first, for their tiles to be fetched ahead.
    pub fn views_ahead(&self) -> Vec<Panorama> {
        let Some((goal, pace)) = self.goal() else { return Vec::new() };
        let mut motion = self.motion;
        let mut after_a_second = || {
            for _ in 0..1000 {
                motion.step(
                    motion.towards_goal(&goal, pace).unwrap_or_default(),
                    self.rules.visit.pace,
                    self.projection,
                );
            }
            motion.view
        };
        [after_a_second(), after_a_second(), goal.view]
            .map(|view| Panorama { view, ..self.panorama() })
            .into()
    }
}
