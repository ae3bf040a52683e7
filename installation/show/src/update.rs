//! How events and time change the show.

use perigon_geometry::{LatLon, Projection, View};

use crate::autopilot::Autopilot;
use crate::drag::Drag;
use crate::event::{Button, ButtonAction, ButtonOwner, Event, PointerId};
use crate::exhibit::ExhibitInput;
use crate::hotspots::HOVER_EVERY_MS;
use crate::motion::{Goal, Velocity};
use crate::state::{MIN_FLOOR_M, Show};
use crate::unrolling::FAST_UNROLL_MS;

/// No view rises by itself above this fraction of the way to the antipode or the horizon.
const MAX_NEAR_FRACTION: f64 = 0.9;

const MOUSE: ButtonOwner = ButtonOwner::Pointer(PointerId::Mouse);

impl Show {
    /// Lets time pass until a millisecond since the show began. A time in the past does nothing.
    pub fn advance_to(&mut self, time_ms: u64) {
        if self.is_asleep {
            self.now_ms = self.now_ms.max(time_ms);
        }
        while self.now_ms < time_ms {
            self.now_ms += 1;
            self.step();
        }
    }

    /// Applies an event at the present millisecond.
    pub fn apply(&mut self, event: Event) {
        match event {
            Event::Reshape(span) => self.span = span,
            Event::Floor(near_m) => self.floor_m = near_m.max(MIN_FLOOR_M),
            Event::Content(collection) => self.collection = collection,
            Event::Sleep(is_asleep) => self.reset(is_asleep),
            _ if self.is_asleep => {}
            Event::Point(id, at) if !self.pointers.update(id, at, self.now_ms, self.span) => {}
            Event::Leave(id) => self.pointers.forget(id),
            Event::Button(button, action, owner) => self.on_button(button, action, owner),
            command => {
                self.note_activity();
                self.on_command(command);
            }
        }
        self.follow_drag();
        self.update_exhibit(ExhibitInput::Changed);
    }

    /// The hotspots, destinations and tours that visitors have chosen since this was last asked.
    pub fn take_chosen(&mut self) -> Vec<String> {
        std::mem::take(&mut self.chosen)
    }

    fn reset(&mut self, is_asleep: bool) {
        let Self { now_ms, span, floor_m, .. } = *self;
        *self = Self {
            now_ms,
            span,
            floor_m,
            is_asleep,
            active_ms: now_ms,
            collection: self.collection.clone(),
            ..Self::new(self.rules.clone(), self.factory.clone())
        };
    }

    pub(crate) fn on_command(&mut self, event: Event) {
        let mouse = self.pointers.get(PointerId::Mouse).map(|mouse| mouse.at);
        match event {
            Event::Goto(centre, near_m) => {
                let near_m = near_m
                    .unwrap_or(self.motion.view.near_m)
                    .clamp(View::MIN_NEAR_M, View::max_near_m(self.projection));
                self.fly_to(Goal::at(centre, near_m), None);
            }
            Event::Visit(centre, near_m) => {
                self.fly_to(Goal::at(centre, near_m), Some(PointerId::Program));
                self.queue.clear();
            }
            Event::Hotspot(name) => self.visit_by_name(&name),
            Event::Tour(name) => {
                if let Some(tour) = self.collection.tour(&name) {
                    self.begin_tour(tour.clone(), 0.5);
                }
            }
            // In a modal exhibit, the mouse's left button is a fly button.
            Event::Grab if self.is_modal() => {
                self.on_button(Button::Fly, ButtonAction::Press, MOUSE)
            }
            Event::Grab => {
                self.stop_flying();
                let panorama = self.panorama();
                if let Some(at) = mouse {
                    self.drag.grab(&panorama, at);
                }
            }
            Event::LetGo if self.drag.release() => {
                self.on_button(Button::Fly, ButtonAction::Click, MOUSE)
            }
            Event::LetGo if self.is_modal() => {
                self.offer_button_to_exhibit(Button::Fly, ButtonAction::Release, MOUSE);
            }
            Event::Slide(rise) => {
                self.autopilot = Autopilot::Off;
                self.drag.slide_left += rise;
            }
            Event::Turn(degrees) => {
                self.motion.view.heading_deg =
                    (self.motion.view.heading_deg + degrees).rem_euclid(360.0)
            }
            Event::Open(by_deg) => self.unrolling.start(
                self.unrolling.to_deg + by_deg,
                self.now_ms,
                FAST_UNROLL_MS / 2.0,
            ),
            Event::Unroll => {
                self.unrolling.start(self.unrolling.other_end_deg(), self.now_ms, FAST_UNROLL_MS)
            }
            Event::NextProjection => {
                let mut cycle = Projection::ALL
                    .into_iter()
                    .cycle()
                    .skip_while(|&other| other != self.projection);
                self.projection = cycle.nth(1).unwrap_or_default();
                self.stop_flying();
                self.motion.view.near_m = self.motion.view.near_m.min(self.highest_near_m());
            }
            _ => {}
        }
    }

    /// Notes that somebody is here, which ends the attract flight.
    pub(crate) fn note_activity(&mut self) {
        self.active_ms = self.now_ms;
        if self.attract_since_ms.take().is_some() {
            self.autopilot = Autopilot::Off;
            self.exhibit = None;
            self.unrolling.start(self.rules.home.opening_deg, self.now_ms, FAST_UNROLL_MS);
        }
    }

    /// Stops every flight at once, for the operator's mouse and keys.
    fn stop_flying(&mut self) {
        self.autopilot = Autopilot::Off;
        self.motion.velocity = Velocity::default();
        self.queue.clear();
    }

    /// Replaces the autopilot, and closes whatever was open.
    pub(crate) fn set_autopilot(&mut self, autopilot: Autopilot) {
        self.autopilot = autopilot;
        self.exhibit = None;
        self.drag = Drag::default();
    }

    pub(crate) fn fly_to(&mut self, mut goal: Goal, visitor: Option<PointerId>) {
        goal.view.centre = self.within_reach(goal.view.centre);
        self.set_autopilot(Autopilot::Journey { goal, visitor });
        if visitor.is_none() {
            self.queue.clear();
        }
    }

    fn step(&mut self) {
        let panorama = self.panorama();
        let pace = self.rules.visit.pace;
        self.pointers.forget_silent(self.now_ms);
        self.queue.update(&self.pointers, self.now_ms, |at| panorama.sphere_from_wall(at));
        self.close_unattended_exhibit();
        self.update_exhibit(ExhibitInput::Tick);
        if self.now_ms.is_multiple_of(HOVER_EVERY_MS) {
            self.update_hovers();
        }

        let held = self.queue.first(&self.pointers, self.now_ms).filter(|&(id, _)| {
            self.steering() == Some(id)
                && !self.drag.is_holding()
                && !self.queue.may_yet_choose_marker(self.now_ms)
        });
        let wanted = if let Some((_, at)) = held {
            self.autopilot = Autopilot::Off;
            self.exhibit = None;
            self.motion.towards_point(at, &panorama, [self.floor_m, self.highest_near_m()], pace)
        } else {
            self.follow_autopilot()
        };
        if held.is_some() || self.autopilot != Autopilot::Off || self.drag.is_holding() {
            self.moved_ms = self.now_ms;
            if self.attract_since_ms.is_none() {
                self.active_ms = self.now_ms;
            }
        }
        let idle_ms = (self.rules.visit.idle_s * 1000.0) as u64;
        if self.autopilot == Autopilot::Off
            && self.exhibit.is_none()
            && idle_ms > 0
            && self.now_ms > self.active_ms + idle_ms
        {
            self.attract();
        }
        self.motion.step(wanted, pace, self.projection);
        self.keep_to_the_plane();
        if self.drag.slide_left != 0.0 {
            self.motion.view.near_m =
                self.drag.slid(&self.panorama(), [MIN_FLOOR_M, self.highest_near_m()]);
            self.follow_drag();
        }
    }

    /// Whose turn it is. A journey belongs to whoever began it, for as long as they are there.
    pub(crate) fn steering(&self) -> Option<PointerId> {
        match self.autopilot {
            Autopilot::Journey { visitor: Some(id), .. } if self.pointers.get(id).is_some() => {
                Some(id)
            }
            _ => self.queue.first(&self.pointers, self.now_ms).map(|(id, _)| id),
        }
    }

    pub(crate) fn highest_near_m(&self) -> f64 {
        match self.rules.visit.plane {
            Some(plane) => (0.4 * plane.extent().max_element() * plane.unit_m())
                .max(self.rules.home.view.near_m),
            None => MAX_NEAR_FRACTION * View::max_near_m(self.projection),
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

    fn follow_drag(&mut self) {
        let panorama = self.panorama();
        let mouse = self.pointers.get(PointerId::Mouse);
        if let Some(view) = mouse.and_then(|mouse| self.drag.dragged(&panorama, mouse.at)) {
            self.motion.view = view;
        }
    }
}
