//! The state of the show. It changes only through events and the passing of time, and does no I/O
//! and reads no clock.
//!
//! Time passes in steps of a millisecond, and each event falls on the step at which it arrived.
//! Frames merely look on. So a visit takes the same path at any frame rate, and replays exactly.

mod buttons;
mod event;
mod hand;
mod hotspots;
mod markers;
mod menu;
mod motion;
mod opened;
mod pilot;
mod pointers;
mod scene;
#[cfg(test)]
mod tests;
mod turns;
mod unrolling;

use std::sync::Arc;

use perigon_config::Visit;
use perigon_geometry::{LatLon, Panorama, Projection, View};
use serde::{Deserialize, Serialize};

pub(crate) use self::event::{Button, Event, Holder, PointerId, ButtonAction};
use self::hand::Drag;
use self::hotspots::HOVER_EVERY_MS;
pub(crate) use self::markers::{Collection, Marker, unit_rad};
pub(crate) use self::menu::{Choice, MENU_LATITUDES, Menu};
use self::motion::{Goal, Motion, Velocity};
pub(crate) use self::opened::Opened;
use self::pilot::Pilot;
pub(crate) use self::pilot::TourProgress;
use self::pointers::Pointers;
pub(crate) use self::scene::{Cursor, Mode, Scene, Standing};
use self::turns::Turns;
use self::unrolling::{BRISK_MS, Unrolling};

/// No view goes lower than this by itself,
const LOWEST_NEAR_M: f64 = 1.0;
/// nor higher than this part of the way to the antipode or the horizon.
const HIGHEST_NEAR_PART: f64 = 0.9;

/// What a show starts from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Rules {
    pub home: Panorama,
    pub visit: Visit,
}

pub(crate) struct Show {
    rules: Rules,
    now_ms: u64,
    motion: Motion,
    projection: Projection,
    span: f64,
    unrolling: Unrolling,
    floor_m: f64,
    pilot: Pilot,
    pointers: Pointers,
    turns: Turns,
    hand: Drag,
    collection: Arc<Collection>,
    opened: Option<Opened>,
    /// When somebody last did anything, and when the view last had a pilot.
    active_ms: u64,
    moved_ms: u64,
    attract_since_ms: Option<u64>,
    attract_turn: usize,
    has_explained: bool,
    is_asleep: bool,
    /// The names of what visitors have chosen, until they are taken.
    chosen: Vec<String>,
}

impl Show {
    pub(crate) fn new(rules: Rules) -> Self {
        let Panorama { view, projection, span, opening_deg } = rules.home;
        Self {
            rules,
            now_ms: 0,
            motion: Motion::at_rest(view),
            projection,
            span,
            unrolling: Unrolling::resting_at(opening_deg),
            floor_m: LOWEST_NEAR_M,
            pilot: Pilot::Nobody,
            pointers: Pointers::default(),
            turns: Turns::default(),
            hand: Drag::default(),
            collection: Collection::empty(),
            opened: None,
            active_ms: 0,
            moved_ms: 0,
            attract_since_ms: None,
            attract_turn: 0,
            has_explained: true,
            is_asleep: false,
            chosen: Vec::new(),
        }
    }

    pub(crate) fn now_ms(&self) -> u64 {
        self.now_ms
    }

    pub(crate) fn is_asleep(&self) -> bool {
        self.is_asleep
    }

    pub(crate) fn panorama(&self) -> Panorama {
        Panorama {
            view: self.motion.view,
            projection: self.projection,
            span: self.span,
            opening_deg: self.unrolling.opening_deg(self.now_ms),
        }
    }

    pub(crate) fn advance_to(&mut self, time_ms: u64) {
        if self.is_asleep {
            self.now_ms = self.now_ms.max(time_ms);
        }
        while self.now_ms < time_ms {
            self.now_ms += 1;
            self.step();
        }
    }

    pub(crate) fn apply(&mut self, event: Event) {
        match event {
            Event::Reshape(span) => self.span = span,
            Event::Floor(near_m) => self.floor_m = near_m.max(LOWEST_NEAR_M),
            Event::Content(collection) => self.collection = collection,
            Event::Sleep(is_asleep) => self.begin_afresh(is_asleep),
            _ if self.is_asleep => {}
            Event::Point(id, at) if !self.pointers.see(id, at, self.now_ms, self.span) => {}
            Event::Leave(id) => self.pointers.forget(id),
            Event::Button(button, action, holder) => self.on_button(button, action, holder),
            deed => {
                self.wake();
                self.on_deed(deed);
            }
        }
        self.keep_hold();
    }

    /// The hotspots, destinations and tours that visitors have chosen since this was last asked.
    pub(crate) fn take_chosen(&mut self) -> Vec<String> {
        std::mem::take(&mut self.chosen)
    }

    fn begin_afresh(&mut self, is_asleep: bool) {
        let Self { now_ms, span, floor_m, .. } = *self;
        *self = Self {
            now_ms,
            span,
            floor_m,
            is_asleep,
            active_ms: now_ms,
            collection: self.collection.clone(),
            ..Self::new(self.rules.clone())
        };
    }

    fn on_deed(&mut self, event: Event) {
        let mouse = self.pointers.get(PointerId::Mouse).map(|mouse| mouse.at);
        match event {
            Event::Goto(centre, near_m) => {
                let near_m = near_m
                    .unwrap_or(self.motion.view.near_m)
                    .clamp(View::MIN_NEAR_M, View::max_near_m(self.projection));
                self.set_out(Goal::at(centre, near_m), None);
            }
            Event::Visit(centre, near_m) => {
                self.set_out(Goal::at(centre, near_m), Some(PointerId::Program));
                self.turns.clear();
            }
            Event::Hotspot(name) => self.visit_by_name(&name),
            Event::Tour(name) => {
                if let Some(tour) = self.collection.tour(&name) {
                    self.begin_tour(tour.clone(), 0.5);
                }
            }
            Event::Grab if self.is_modal() => {
                self.on_button(Button::Fly, ButtonAction::Click, Holder::Pointer(PointerId::Mouse))
            }
            Event::Grab => {
                self.take_over();
                let panorama = self.panorama();
                mouse.into_iter().for_each(|at| self.hand.grab(&panorama, at));
            }
            Event::LetGo if self.hand.let_go() => {
                self.on_button(Button::Fly, ButtonAction::Click, Holder::Pointer(PointerId::Mouse))
            }
            Event::Slide(rise) => {
                self.pilot = Pilot::Nobody;
                self.hand.slide_left += rise;
            }
            Event::Turn(degrees) => {
                self.motion.view.heading_deg =
                    (self.motion.view.heading_deg + degrees).rem_euclid(360.0)
            }
            Event::Open(by_deg) => {
                self.unrolling.set_out(self.unrolling.to_deg + by_deg, self.now_ms, BRISK_MS / 2.0)
            }
            Event::Unroll => {
                self.unrolling.set_out(self.unrolling.other_end_deg(), self.now_ms, BRISK_MS)
            }
            Event::NextProjection => {
                let mut cycle = Projection::ALL
                    .into_iter()
                    .cycle()
                    .skip_while(|&other| other != self.projection);
                self.projection = cycle.nth(1).unwrap_or_default();
                self.take_over();
                self.motion.view.near_m = self.motion.view.near_m.min(self.highest_near_m());
            }
            _ => {}
        }
    }

    /// Somebody is here.
    fn wake(&mut self) {
        self.active_ms = self.now_ms;
        if self.attract_since_ms.take().is_some() {
            (self.pilot, self.opened) = (Pilot::Nobody, None);
            self.unrolling.set_out(self.rules.home.opening_deg, self.now_ms, BRISK_MS);
        }
    }

    /// The operator's hand stops every flight.
    fn take_over(&mut self) {
        (self.pilot, self.motion.velocity) = (Pilot::Nobody, Velocity::default());
        self.turns.clear();
    }

    /// A new pilot puts away whatever was open.
    fn take_the_helm(&mut self, pilot: Pilot) {
        (self.pilot, self.opened, self.hand) = (pilot, None, Drag::default());
    }

    fn set_out(&mut self, mut goal: Goal, visitor: Option<PointerId>) {
        goal.view.centre = self.within_reach(goal.view.centre);
        self.take_the_helm(Pilot::Journey { goal, visitor });
        if visitor.is_none() {
            self.turns.clear();
        }
    }

    fn step(&mut self) {
        let (panorama, pace) = (self.panorama(), self.rules.visit.pace);
        self.pointers.forget_silent(self.now_ms);
        self.turns.update(&self.pointers, self.now_ms, |at| panorama.sphere_from_wall(at));
        self.close_what_is_left();
        if self.now_ms.is_multiple_of(HOVER_EVERY_MS) {
            self.update_hovers();
        }

        let held = self.turns.first(&self.pointers, self.now_ms).filter(|&(id, _)| {
            self.steering() == Some(id)
                && !self.hand.is_holding()
                && !self.turns.may_yet_pick(self.now_ms)
        });
        let wanted = if let Some((_, at)) = held {
            (self.pilot, self.opened) = (Pilot::Nobody, None);
            self.motion.towards_point(at, &panorama, [self.floor_m, self.highest_near_m()], pace)
        } else {
            self.follow_pilot()
        };
        if held.is_some() || self.pilot != Pilot::Nobody || self.hand.is_holding() {
            self.moved_ms = self.now_ms;
            if self.attract_since_ms.is_none() {
                self.active_ms = self.now_ms;
            }
        }
        let idle_ms = (self.rules.visit.idle_s * 1000.0) as u64;
        if self.pilot == Pilot::Nobody
            && self.opened.is_none()
            && idle_ms > 0
            && self.now_ms > self.active_ms + idle_ms
        {
            self.attract();
        }
        self.motion.step(wanted, pace, self.projection);
        self.keep_to_the_plane();
        if self.hand.slide_left != 0.0 {
            self.motion.view.near_m =
                self.hand.slid(&self.panorama(), [LOWEST_NEAR_M, self.highest_near_m()]);
            self.keep_hold();
        }
    }

    /// Whose turn it is. A journey belongs to whoever began it, for as long as they are there.
    fn steering(&self) -> Option<PointerId> {
        match self.pilot {
            Pilot::Journey { visitor: Some(id), .. } if self.pointers.get(id).is_some() => Some(id),
            _ => self.turns.first(&self.pointers, self.now_ms).map(|(id, _)| id),
        }
    }

    fn highest_near_m(&self) -> f64 {
        match self.rules.visit.plane {
            Some(plane) => (0.4 * plane.extent().max_element() * plane.unit_m())
                .max(self.rules.home.view.near_m),
            None => HIGHEST_NEAR_PART * View::max_near_m(self.projection),
        }
    }

    /// The nearest place that may be flown to.
    fn within_reach(&self, place: LatLon) -> LatLon {
        let Some([west, south, east, north]) =
            self.rules.visit.plane.map(|plane| plane.bounds().edges())
        else {
            return place;
        };
        LatLon::new(place.lat_deg.clamp(south, north), place.lon_deg.clamp(west, east))
    }

    fn keep_to_the_plane(&mut self) {
        self.motion.view.centre = self.within_reach(self.motion.view.centre);
    }

    fn keep_hold(&mut self) {
        let (panorama, mouse) = (self.panorama(), self.pointers.get(PointerId::Mouse));
        if let Some(view) = mouse.and_then(|mouse| self.hand.dragged(&panorama, mouse.at)) {
            self.motion.view = view;
        }
    }
}
