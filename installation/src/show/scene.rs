//! What the show looks like at one moment, for whatever draws, sounds or reports it.

use std::sync::Arc;

use glam::DVec3;
use perigon_geometry::{Panorama, WallPoint};

use super::event::PointerId;
use super::markers::{Collection, Marker};
use super::menu::Choice;
use super::opened::Opened;
use super::pilot::TourProgress;
use super::pointers::Pointer;
use super::{Pilot, Show};

/// A mouse has a cursor of its own, so the wall shows one for it only this long after it moves.
const MOUSE_CURSOR_MS: u64 = 1500;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Scene {
    pub time_s: f64,
    pub panorama: Panorama,
    /// Along the heading, to its right, and up.
    pub heights_per_s: DVec3,
    pub mode: Mode,
    pub cursors: Vec<Cursor>,
    pub collection: Arc<Collection>,
    pub markers: Vec<Marker>,
    pub opened: Option<Opened>,
    pub tour: Option<TourProgress>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Mode {
    Explore,
    /// With what is pointed at.
    Menu(Option<Choice>),
    Exhibit,
    Attract {
        age_s: f64,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Cursor {
    pub id: PointerId,
    /// The number that its buttons have sent.
    pub device: Option<i32>,
    pub at: WallPoint,
    pub standing: Standing,
    pub hover: Option<Marker>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Standing {
    /// Nobody is steering.
    Free,
    Steering,
    /// It is somebody else's turn.
    Waiting,
}

impl Mode {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Explore => "explore",
            Self::Menu(_) => "menu",
            Self::Exhibit => "exhibit",
            Self::Attract { .. } => "attract",
        }
    }
}

impl Scene {
    /// A view with nobody there.
    pub(crate) fn of(panorama: Panorama, collection: Arc<Collection>) -> Self {
        Self {
            time_s: 0.0,
            panorama,
            heights_per_s: DVec3::ZERO,
            mode: Mode::Explore,
            cursors: Vec::new(),
            markers: collection.markers(&panorama),
            collection,
            opened: None,
            tour: None,
        }
    }
}

impl Show {
    pub(crate) fn scene(&self) -> Scene {
        let (steering, markers) = (self.steering(), self.markers());
        let cursor = |(id, pointer): (PointerId, &Pointer)| {
            let standing = steering.map_or(Standing::Free, |steering| {
                if steering == id { Standing::Steering } else { Standing::Waiting }
            });
            let hover = markers.iter().find(|marker| Some(marker.first) == pointer.hover).copied();
            let is_shown = id != PointerId::Mouse
                || standing == Standing::Steering
                || hover.is_some()
                || pointer.moved_ms.is_some_and(|then_ms| self.now_ms < then_ms + MOUSE_CURSOR_MS);
            is_shown.then_some(Cursor {
                id,
                device: pointer.device,
                at: pointer.at,
                standing,
                hover,
            })
        };
        let mode = match (self.attract_since_ms, self.opened.as_ref().and_then(Opened::menu)) {
            (Some(since_ms), _) => {
                Mode::Attract { age_s: (self.now_ms - since_ms) as f64 / 1000.0 }
            }
            (_, Some(menu)) => {
                let mut choices =
                    self.pointers.iter().map(|(_, pointer)| self.choice_at(menu, pointer.at));
                Mode::Menu(
                    choices
                        .find(|choice| matches!(choice, Choice::Destination(_) | Choice::Tour(_))),
                )
            }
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
            opened: self.opened.clone(),
            tour: if let Pilot::Tour { progress, .. } = &self.pilot {
                Some(progress.clone())
            } else {
                None
            },
        }
    }

    /// Views that the flight is coming to, nearest first, for their tiles to be fetched ahead.
    pub(crate) fn views_ahead(&self) -> Vec<Panorama> {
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
