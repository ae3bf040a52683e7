//! Where each pointer is, and where it has just been.

use std::collections::{BTreeMap, VecDeque};

use perigon_geometry::WallPoint;

use crate::event::{ButtonOwner, PointerId};

const MAX_POINTERS: usize = 32;
/// A dot whose tracker has fallen silent is gone after this. TUIO may speak only once a second.
const SILENCE_MS: u64 = 2000;
/// Pressing a button jerks the hand, so the aim is the dot's mean from so long before the press.
const AIM_FROM_MS: u64 = 260;
/// The dot's last so many milliseconds before a press are left out of the aim.
const AIM_UNTIL_MS: u64 = 100;
/// A pointer that moves less than this, in radians of the wall, is at rest. A hand never holds a
/// dot this still; a pointer that was put down does.
const STILL_RAD: f64 = 0.002;

pub(crate) struct Pointer {
    /// Where the pointer has just been, oldest first. It is never empty.
    trail: VecDeque<(u64, WallPoint)>,
    pub at: WallPoint,
    pub appeared_ms: u64,
    seen_ms: u64,
    /// When the pointer last left the spot where it was resting.
    pub moved_ms: Option<u64>,
    resting_at: WallPoint,
    /// The first hotspot of the marker that the pointer is on.
    pub hover: Option<usize>,
    /// The number that the pointer's buttons have sent.
    pub device: Option<i32>,
}

#[derive(Default)]
pub(crate) struct Pointers(BTreeMap<PointerId, Pointer>);

impl Pointers {
    /// Notes where a pointer is, and says whether that shows somebody at work. A mouse that a
    /// window merely opens under does not.
    pub(crate) fn update(&mut self, id: PointerId, at: WallPoint, now_ms: u64, span: f64) -> bool {
        if self.0.len() >= MAX_POINTERS && !self.0.contains_key(&id) {
            return false;
        }
        let moved_ms = (id != PointerId::Mouse).then_some(now_ms);
        let pointer = self.0.entry(id).or_insert_with(|| Pointer {
            trail: VecDeque::new(),
            at,
            appeared_ms: now_ms,
            seen_ms: now_ms,
            moved_ms,
            resting_at: at,
            hover: None,
            device: None,
        });
        pointer.at = at;
        pointer.seen_ms = now_ms;
        pointer.trail.retain(|&(then_ms, _)| then_ms != now_ms);
        pointer.trail.push_back((now_ms, at));
        while pointer.trail.get(1).is_some_and(|&(then_ms, _)| then_ms + AIM_FROM_MS <= now_ms) {
            pointer.trail.pop_front();
        }
        if pointer.resting_at.offset_to(at, span).length() > STILL_RAD {
            pointer.resting_at = at;
            pointer.moved_ms = Some(now_ms);
        }
        pointer.moved_ms == Some(now_ms)
    }

    pub(crate) fn forget(&mut self, id: PointerId) {
        self.0.remove(&id);
    }

    pub(crate) fn forget_silent(&mut self, now_ms: u64) {
        self.0.retain(|id, pointer| {
            !matches!(id, PointerId::Dot(..)) || now_ms < pointer.seen_ms + SILENCE_MS
        });
    }

    pub(crate) fn get(&self, id: PointerId) -> Option<&Pointer> {
        self.0.get(&id)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (PointerId, &Pointer)> {
        self.0.iter().map(|(&id, pointer)| (id, pointer))
    }

    pub(crate) fn iter_mut(&mut self) -> impl Iterator<Item = &mut Pointer> {
        self.0.values_mut()
    }

    /// Notes that a device's button went with this dot, and so with no other.
    pub(crate) fn pair(&mut self, id: PointerId, device: i32) {
        for (&other, pointer) in &mut self.0 {
            pointer.device = if other == id {
                Some(device)
            } else {
                pointer.device.filter(|&paired| paired != device)
            };
        }
    }

    /// The pointer that a button belongs to. A button cannot always know its dot's number, and is
    /// then given the dot that moved last, of those that are not `taken`.
    pub(crate) fn of(
        &self,
        owner: ButtonOwner,
        is_taken: impl Fn(PointerId) -> bool,
    ) -> Option<PointerId> {
        let dots = || self.iter().filter(|(id, _)| matches!(id, PointerId::Dot(..)));
        let last_moved =
            || dots().filter(|&(id, _)| !is_taken(id)).max_by_key(|(_, pointer)| pointer.moved_ms);
        match owner {
            ButtonOwner::Pointer(id) => self.0.contains_key(&id).then_some(id),
            ButtonOwner::Numbered(number) => dots()
                .find(|(id, _)| matches!(id, PointerId::Dot(_, dot) if *dot == number))
                .or_else(last_moved)
                .map(|(id, _)| id),
            ButtonOwner::Unknown => last_moved().map(|(id, _)| id),
        }
    }

    /// Where a pointer was aimed when its button went down.
    pub(crate) fn aim(&self, id: PointerId, pressed_ms: u64) -> Option<WallPoint> {
        let Pointer { trail, at, .. } = self.0.get(&id)?;
        if !matches!(id, PointerId::Dot(..)) {
            return Some(*at);
        }
        let was_at = |ago_ms: u64| {
            trail
                .iter()
                .rfind(|&&(then_ms, _)| then_ms + ago_ms <= pressed_ms)
                .or(trail.front())
                .map_or(*at, |seen| seen.1)
        };
        let last = was_at(AIM_UNTIL_MS);
        let moments = (AIM_UNTIL_MS..AIM_FROM_MS).step_by(10);
        // Only tremor is averaged. Where the dot was before it arrived is no part of the aim.
        let offsets: Vec<_> = moments
            .map(|ago_ms| last.offset_to(was_at(ago_ms), 1.0))
            .filter(|offset| offset.length() < 0.03)
            .collect();
        Some(last.moved_by(offsets.iter().sum::<glam::DVec2>() / offsets.len() as f64, 1.0))
    }
}
