//! The state of the show. It changes only through events and the passing of time, and does no I/O
//! and reads no clock.
//!
//! Time passes in steps of a millisecond, and each event falls on the step at which it arrived.
//! Frames merely look on. So a visit takes the same path at any frame rate, and replays exactly.

mod buttons;
mod event;
mod hand;
mod menu;
mod motion;
mod pointers;
mod scene;
#[cfg(test)]
mod tests;
mod turns;

use perigon_config::Visit;
use perigon_geometry::{Panorama, Projection, View};
use serde::{Deserialize, Serialize};

pub(crate) use self::event::{Button, Event, Holder, PointerId, Stroke};
use self::hand::Hand;
pub(crate) use self::menu::{MENU_LATITUDES, Menu};
use self::motion::{Goal, Motion, Velocity};
use self::pointers::Pointers;
pub(crate) use self::scene::{Cursor, Mode, Scene, Standing};
use self::turns::Turns;

/// No view goes lower than this by itself,
const LOWEST_NEAR_M: f64 = 1.0;
/// nor higher than this part of the way to the antipode or the horizon.
const HIGHEST_NEAR_PART: f64 = 0.9;
/// A menu that nobody points at closes after this.
const MENU_MS: u64 = 20_000;
const ATTRACT_PACE: f64 = 0.25;

/// What a show starts from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Rules {
    pub home: Panorama,
    pub visit: Visit,
}

/// What moves the view when no button is held.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Pilot {
    Nobody,
    /// A visitor's journey is that pointer's turn, and stops where the imagery does. One that an
    /// operator or a program has asked for goes where it was told.
    Journey {
        goal: Goal,
        visitor: Option<PointerId>,
    },
    Attract {
        stop: usize,
        since_ms: u64,
    },
}

pub(crate) struct Show {
    rules: Rules,
    now_ms: u64,
    motion: Motion,
    projection: Projection,
    span: f64,
    floor_m: f64,
    pilot: Pilot,
    pointers: Pointers,
    turns: Turns,
    hand: Hand,
    menu: Option<Menu>,
    /// When somebody last did anything.
    active_ms: u64,
    next_stop: usize,
}

impl Show {
    pub(crate) fn new(rules: Rules) -> Self {
        let Panorama { view, projection, span } = rules.home;
        Self {
            rules,
            now_ms: 0,
            motion: Motion::at_rest(view),
            projection,
            span,
            floor_m: LOWEST_NEAR_M,
            pilot: Pilot::Nobody,
            pointers: Pointers::default(),
            turns: Turns::default(),
            hand: Hand::default(),
            menu: None,
            active_ms: 0,
            next_stop: 0,
        }
    }

    pub(crate) fn now_ms(&self) -> u64 {
        self.now_ms
    }

    pub(crate) fn panorama(&self) -> Panorama {
        Panorama { view: self.motion.view, projection: self.projection, span: self.span }
    }

    pub(crate) fn advance_to(&mut self, time_ms: u64) {
        while self.now_ms < time_ms {
            self.now_ms += 1;
            self.step();
        }
    }

    pub(crate) fn apply(&mut self, event: Event) {
        match event {
            Event::Point(id, at) if !self.pointers.see(id, at, self.now_ms, self.span) => {}
            Event::Leave(id) => self.pointers.forget(id),
            Event::Reshape(span) => self.span = span,
            Event::Floor(near_m) => self.floor_m = near_m.max(LOWEST_NEAR_M),
            Event::Button(button, stroke, holder) => self.on_button(button, stroke, holder),
            deed => {
                self.wake();
                self.on_deed(deed);
            }
        }
        self.keep_hold();
    }

    fn on_deed(&mut self, event: Event) {
        let mouse = self.pointers.get(PointerId::Mouse).map(|mouse| mouse.at);
        match event {
            Event::Goto(centre, near_m) => {
                let near_m = near_m
                    .unwrap_or(self.motion.view.near_m)
                    .clamp(View::MIN_NEAR_M, View::max_near_m(self.projection));
                self.set_out(
                    Goal { view: View { centre, near_m, heading_deg: 0.0 }, sets_heading: false },
                    None,
                );
            }
            Event::Grab if self.menu.is_some() => {
                self.on_button(Button::Fly, Stroke::Click, Holder::Pointer(PointerId::Mouse))
            }
            Event::Grab => {
                self.take_over();
                let panorama = self.panorama();
                mouse.into_iter().for_each(|at| self.hand.grab(&panorama, at));
            }
            Event::LetGo if self.hand.let_go() => {
                self.on_button(Button::Fly, Stroke::Click, Holder::Pointer(PointerId::Mouse))
            }
            Event::Slide(rise) => {
                self.pilot = Pilot::Nobody;
                self.hand.slide_left += rise;
            }
            Event::Turn(degrees) => {
                self.motion.view.heading_deg =
                    (self.motion.view.heading_deg + degrees).rem_euclid(360.0)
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
        if matches!(self.pilot, Pilot::Attract { .. }) {
            self.pilot = Pilot::Nobody;
        }
    }

    /// The operator's hand stops every flight.
    fn take_over(&mut self) {
        (self.pilot, self.motion.velocity) = (Pilot::Nobody, Velocity::default());
        self.turns.clear();
    }

    fn set_out(&mut self, goal: Goal, visitor: Option<PointerId>) {
        (self.pilot, self.menu, self.hand) =
            (Pilot::Journey { goal, visitor }, None, Hand::default());
        if visitor.is_none() {
            self.turns.clear();
        }
    }

    fn step(&mut self) {
        let (panorama, pace) = (self.panorama(), self.rules.visit.pace);
        self.pointers.forget_silent(self.now_ms);
        self.turns.update(&self.pointers, self.now_ms, |at| panorama.sphere_from_wall(at));
        self.menu.take_if(|_| self.now_ms > self.active_ms + MENU_MS);

        let held = self
            .turns
            .first(&self.pointers, self.now_ms)
            .filter(|&(id, _)| self.steering() == Some(id) && !self.hand.is_holding());
        let wanted = if let Some((_, at)) = held {
            self.pilot = Pilot::Nobody;
            self.motion.towards_point(at, &panorama, [self.floor_m, self.highest_near_m()], pace)
        } else {
            self.follow_pilot()
        };
        if held.is_some() || matches!(self.pilot, Pilot::Journey { .. }) || self.hand.is_holding() {
            self.active_ms = self.now_ms;
        }
        let idle_ms = (self.rules.visit.idle_s * 1000.0) as u64;
        if self.pilot == Pilot::Nobody
            && self.menu.is_none()
            && idle_ms > 0
            && self.now_ms > self.active_ms + idle_ms
        {
            self.pilot = Pilot::Attract { stop: self.next_stop, since_ms: self.now_ms };
        }
        self.motion.step(wanted, pace, self.projection);
        if self.hand.slide_left != 0.0 {
            self.motion.view.near_m =
                self.hand.slid(&self.panorama(), [LOWEST_NEAR_M, self.highest_near_m()]);
            self.keep_hold();
        }
    }

    fn follow_pilot(&mut self) -> Velocity {
        let Some((goal, pace)) = self.goal() else { return Velocity::default() };
        self.motion.towards_goal(&goal, pace).unwrap_or_else(|| {
            self.motion.arrive(&goal);
            self.pilot = match self.pilot {
                Pilot::Attract { stop, since_ms } => {
                    self.next_stop = (stop + 1) % (self.rules.visit.destinations.len() + 1);
                    Pilot::Attract { stop: self.next_stop, since_ms }
                }
                _ => Pilot::Nobody,
            };
            Velocity::default()
        })
    }

    /// Where the pilot is going, and at what pace. The attract flight visits each destination, then home.
    fn goal(&self) -> Option<(Goal, f64)> {
        let Visit { pace, destinations, .. } = &self.rules.visit;
        let above_floor = |goal: Goal| {
            let near_m = goal
                .view
                .near_m
                .max(self.floor_m.min(self.motion.view.near_m))
                .min(View::max_near_m(self.projection));
            Goal { view: View { near_m, ..goal.view }, ..goal }
        };
        match self.pilot {
            Pilot::Nobody => None,
            Pilot::Journey { goal, visitor } => {
                Some((if visitor.is_some() { above_floor(goal) } else { goal }, *pace))
            }
            Pilot::Attract { stop, .. } => {
                let view = destinations.get(stop).map_or(self.rules.home.view, |stop| View {
                    centre: stop.place,
                    near_m: stop.near_m,
                    heading_deg: 0.0,
                });
                Some((above_floor(Goal { view, sets_heading: false }), pace * ATTRACT_PACE))
            }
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
        HIGHEST_NEAR_PART * View::max_near_m(self.projection)
    }

    fn keep_hold(&mut self) {
        let (panorama, mouse) = (self.panorama(), self.pointers.get(PointerId::Mouse));
        if let Some(view) = mouse.and_then(|mouse| self.hand.dragged(&panorama, mouse.at)) {
            self.motion.view = view;
        }
    }
}
