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
/// On a marker, so is one that is shorter than this; until then it does not fly.
const PICK_MS: u64 = 900;
/// For so long after the press, the aim from before it steers.
const JERK_MS: u64 = 300;
/// How long a hold waits for a dot: one that lights up with the button, or one that flickered.
const DOTLESS_MS: u64 = 600;
/// A release may be lost on its way. A hold ends when its dot has lain still for the first of these,
/// and in any case after the second, unless the press is repeated.
const FORGOTTEN_MS: [u64; 2] = [8000, 45_000];
/// How long a turn lasts while somebody else is waiting.
const TURN_MS: u64 = 20_000;

/// The marker that a press was aimed at.
#[derive(Clone, Debug)]
pub(crate) struct Pick {
    /// The marker's hotspot, unless it stands for several.
    pub hotspot: Option<Arc<Hotspot>>,
    pub marker: Marker,
}

/// A fly button that is down.
#[derive(Clone, Debug)]
pub(crate) struct Hold {
    owner: ButtonOwner,
    pub pointer: Option<PointerId>,
    /// Where it was aimed, and the ground that was there.
    pub aim: Option<(WallPoint, Option<LatLon>)>,
    pub pick: Option<Pick>,
    pressed_ms: u64,
    renewed_ms: u64,
    had_pointer_ms: u64,
}

/// In the order of their turns.
#[derive(Default)]
pub(crate) struct SteeringQueue {
    holds: Vec<Hold>,
    contested_since_ms: u64,
}

impl SteeringQueue {
    /// Whether it is a new press, and not a repeat.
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
                pick: None,
            });
        }
        self.holds.len() > before
    }

    pub(crate) fn pointer_of(&self, owner: ButtonOwner) -> Option<PointerId> {
        self.holds.iter().find(|hold| hold.owner == owner)?.pointer
    }

    pub(crate) fn set_pick(&mut self, owner: ButtonOwner, pick: Option<Pick>) {
        if let Some(hold) = self.holds.iter_mut().find(|hold| hold.owner == owner) {
            hold.pick = pick;
        }
    }

    /// Whether the first in line is on a marker, and may yet turn out to be a click.
    pub(crate) fn may_yet_pick(&self, now_ms: u64) -> bool {
        self.holds
            .first()
            .is_some_and(|hold| hold.pick.is_some() && now_ms < hold.pressed_ms + PICK_MS)
    }

    /// Gives the hold back if it was a click. Some senders name the pointer only in one of the two.
    pub(crate) fn release(&mut self, owner: ButtonOwner, now_ms: u64) -> Option<Hold> {
        let is_vague = |hold: &Hold| {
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
            .or_else(|| self.holds.iter().position(is_vague))?;
        Some(self.holds.remove(index)).filter(|hold| {
            now_ms < hold.pressed_ms + if hold.pick.is_some() { PICK_MS } else { CLICK_MS }
                && index == 0
        })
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
            let is_over_the_air = !matches!(hold.owner, ButtonOwner::Pointer(_));
            let moved_ms = hold
                .pointer
                .and_then(|id| pointers.get(id)?.moved_ms)
                .unwrap_or(0)
                .max(hold.renewed_ms);
            let is_forgotten =
                now_ms > moved_ms + FORGOTTEN_MS[0] || now_ms > hold.renewed_ms + FORGOTTEN_MS[1];
            now_ms < hold.had_pointer_ms + DOTLESS_MS && !(is_over_the_air && is_forgotten)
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
        Some((
            id,
            pointers
                .get(id)
                .map(|pointer| if now_ms < hold.pressed_ms + JERK_MS { aim } else { pointer.at })?,
        ))
    }
}
