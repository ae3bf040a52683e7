//! What the show looks like at one moment, for whatever draws or reports it.

use perigon_geometry::{Panorama, WallPoint};

use super::event::PointerId;
use super::menu::{Choice, Menu};
use super::{Pilot, Show};

/// A mouse has a cursor of its own, so the wall shows one for it only this long after it moves.
const MOUSE_CURSOR_MS: u64 = 1500;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Scene {
    pub panorama: Panorama,
    pub cursors: Vec<Cursor>,
    pub mode: Mode,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Mode {
    Explore,
    /// With the destination that is pointed at, and the seconds since it opened.
    Menu {
        menu: Menu,
        pointed_at: Option<usize>,
        age_s: f64,
    },
    Attract {
        age_s: f64,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Cursor {
    pub at: WallPoint,
    pub standing: Standing,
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
            Self::Menu { .. } => "menu",
            Self::Attract { .. } => "attract",
        }
    }
}

impl Show {
    pub(crate) fn scene(&self) -> Scene {
        let (steering, age_s) =
            (self.steering(), |since_ms: u64| (self.now_ms - since_ms) as f64 / 1000.0);
        let cursor = |(id, pointer): (PointerId, &super::pointers::Pointer)| {
            let standing = steering.map_or(Standing::Free, |steering| {
                if steering == id { Standing::Steering } else { Standing::Waiting }
            });
            let is_shown = id != PointerId::Mouse
                || standing == Standing::Steering
                || pointer.moved_ms.is_some_and(|then_ms| self.now_ms < then_ms + MOUSE_CURSOR_MS);
            is_shown.then_some(Cursor { at: pointer.at, standing })
        };
        let mode = match (self.menu, self.pilot) {
            (Some(menu), _) => {
                let pointed_at = self.pointers.iter().find_map(|(_, pointer)| {
                    match menu.choice_at(pointer.at, &self.rules.visit.destinations, self.span) {
                        Choice::Destination(index) => Some(index),
                        _ => None,
                    }
                });
                Mode::Menu { menu, pointed_at, age_s: age_s(menu.opened_ms) }
            }
            (None, Pilot::Attract { since_ms, .. }) => Mode::Attract { age_s: age_s(since_ms) },
            _ => Mode::Explore,
        };
        Scene {
            panorama: self.panorama(),
            cursors: self.pointers.iter().filter_map(cursor).collect(),
            mode,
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
