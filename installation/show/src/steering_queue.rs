//! Fly buttons that are down, and whose turn it is to steer.

use std::sync::Arc;

use perigon_geometry::{LatLon, WallPoint};
use perigon_model::Hotspot;

use crate::collection::Marker;
use crate::event::{ButtonOwner, PointerId};
use crate::pointers::Pointers;

const MAX_HOLDS: usize = 16;
/// A press that is shorter than this is a click.
const CLICK_MS: u64 = 350;
/// A press on a marker that is shorter than this is a click. Until then it does not fly.
const MARKER_CLICK_MS: u64 = 900;
/// For so long after the press, the aim from before it steers.
const JERK_MS: u64 = 300;
/// How long a hold waits for a dot: one that lights up with the button, or one that flickered.
const NO_DOT_TIMEOUT_MS: u64 = 600;
/// A release may be lost on its way, so a hold ends when its dot has lain still for so long.
const STILL_TIMEOUT_MS: u64 = 8000;
/// A hold whose release may have been lost ends after so long, unless the press is repeated.
const HOLD_TIMEOUT_MS: u64 = 45_000;
/// How long a turn lasts while somebody else is waiting.
const TURN_MS: u64 = 20_000;

/// The marker that a press was aimed at.
#[derive(Clone, Debug)]
pub(crate) struct AimedMarker {
    /// The marker's hotspot, unless it stands for several.
    pub hotspot: Option<Arc<Hotspot>>,
    pub marker: Marker,
}

/// A fly button that is down.
#[derive(Clone, Debug)]
pub(crate) struct Hold {
    owner: ButtonOwner,
    pub pointer: Option<PointerId>,
    /// Where the press was aimed, and the ground that was there.
    pub aim: Option<(WallPoint, Option<LatLon>)>,
    pub marker: Option<AimedMarker>,
    pressed_ms: u64,
    renewed_ms: u64,
    had_pointer_ms: u64,
}

/// The fly buttons that are down, in the order of their turns.
#[derive(Default)]
pub(crate) struct SteeringQueue {
    holds: Vec<Hold>,
    contested_since_ms: u64,
}

impl SteeringQueue {
    /// Queues a press, and returns whether it is a new one and not a repeat.
    pub(crate) fn press(&mut self, owner: ButtonOwner, now_ms: u64) -> bool {
        let before = self.holds.len();
        if let Some(repeated) = self.holds.iter_mut().find(|hold| hold.owner == owner) {
            repeated.renewed_ms = now_ms;
        } else if self.holds.len() < MAX_HOLDS {
            self.holds.push(Hold {
                owner,
                pointer: None,
                aim: None,
                pressed_ms: now_ms,
                renewed_ms: now_ms,
                had_pointer_ms: now_ms,
                marker: None,
            });
        }
        self.holds.len() > before
    }

    pub(crate) fn pointer_of(&self, owner: ButtonOwner) -> Option<PointerId> {
        self.holds.iter().find(|hold| hold.owner == owner)?.pointer
    }

    pub(crate) fn set_marker(&mut self, owner: ButtonOwner, marker: Option<AimedMarker>) {
        if let Some(hold) = self.holds.iter_mut().find(|hold| hold.owner == owner) {
            hold.marker = marker;
        }
    }

    /// Whether the first in line is on a marker, and may yet turn out to be a click.
    pub(crate) fn may_yet_choose_marker(&self, now_ms: u64) -> bool {
        self.holds
            .first()
            .is_some_and(|hold| hold.marker.is_some() && now_ms < hold.pressed_ms + MARKER_CLICK_MS)
    }

    /// Ends a hold, and returns it if it was a click. Some senders name the pointer only in the
    /// press, or only in the release.
    pub(crate) fn release(&mut self, owner: ButtonOwner, now_ms: u64) -> Option<Hold> {
        let may_be_same_owner = |hold: &Hold| {
            matches!(
                (hold.owner, owner),
                (ButtonOwner::Unknown, ButtonOwner::Numbered(_))
                    | (ButtonOwner::Numbered(_), ButtonOwner::Unknown)
            )
        };
        let index = self
            .holds
            .iter()
            .position(|hold| hold.owner == owner)
            .or_else(|| self.holds.iter().position(may_be_same_owner))?;
        let hold = self.holds.remove(index);
        let click_ms = if hold.marker.is_some() { MARKER_CLICK_MS } else { CLICK_MS };
        (now_ms < hold.pressed_ms + click_ms && index == 0).then_some(hold)
    }

    pub(crate) fn clear(&mut self) {
        self.holds.clear();
    }

    /// Finds each hold's pointer, ends those that have lost theirs, and passes the turn on.
    pub(crate) fn update(
        &mut self,
        pointers: &Pointers,
        now_ms: u64,
        ground_at: impl Fn(WallPoint) -> Option<LatLon>,
    ) {
        for index in 0..self.holds.len() {
            let Hold { owner, pointer, .. } = self.holds[index];
            let is_taken = |id| self.holds.iter().any(|other| other.pointer == Some(id));
            // A hold that loses its dot may take a new one, but not one that was there all along.
            let is_new = |&id: &PointerId| {
                pointer.is_none()
                    || pointers.get(id).is_some_and(|found| {
                        found.appeared_ms + 200 >= self.holds[index].had_pointer_ms
                    })
            };
            let found = pointer
                .filter(|&id| pointers.get(id).is_some())
                .or_else(|| pointers.of(owner, is_taken).filter(is_new));
            let hold = &mut self.holds[index];
            if let Some(id) = found {
                hold.pointer = found;
                hold.had_pointer_ms = now_ms;
                hold.aim = hold
                    .aim
                    .or_else(|| pointers.aim(id, hold.pressed_ms).map(|at| (at, ground_at(at))));
            }
        }
        self.holds.retain(|hold| {
            let may_lose_release = !matches!(hold.owner, ButtonOwner::Pointer(_));
            let moved_ms = hold
                .pointer
                .and_then(|id| pointers.get(id)?.moved_ms)
                .unwrap_or(0)
                .max(hold.renewed_ms);
            let has_timed_out =
                now_ms > moved_ms + STILL_TIMEOUT_MS || now_ms > hold.renewed_ms + HOLD_TIMEOUT_MS;
            now_ms < hold.had_pointer_ms + NO_DOT_TIMEOUT_MS && !(may_lose_release && has_timed_out)
        });
        if self.holds.len() < 2 {
            self.contested_since_ms = now_ms;
        } else if now_ms > self.contested_since_ms + TURN_MS {
            self.holds.rotate_left(1);
            self.contested_since_ms = now_ms;
        }
    }

    /// The first in line, and where it steers to.
    pub(crate) fn first(&self, pointers: &Pointers, now_ms: u64) -> Option<(PointerId, WallPoint)> {
        let hold = self.holds.first()?;
        let (id, (aim, _)) = hold.pointer.zip(hold.aim)?;
        let pointer = pointers.get(id)?;
        Some((id, if now_ms < hold.pressed_ms + JERK_MS { aim } else { pointer.at }))
    }
}
