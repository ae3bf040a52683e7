//! What the three buttons do.

use perigon_geometry::View;

use super::event::{Button, Holder, PointerId, Stroke};
use super::menu::{Choice, Menu};
use super::motion::{Goal, edge_pull, risen};
use super::{Pilot, Show};

/// A click on the very edge of the wall also rises or sinks by so many heights.
const CLICK_CLIMB: f64 = 0.7;
/// Where no destination was chosen, the menu's flight ends with a country in view.
const ELSEWHERE_NEAR_M: f64 = 300_000.0;

impl Show {
    pub(super) fn on_button(&mut self, button: Button, stroke: Stroke, holder: Holder) {
        self.wake();
        match (button, stroke, self.menu) {
            (Button::Fly, Stroke::Release, _) => self.release_fly(holder),
            (_, Stroke::Release, _) => {}
            (Button::Fly, _, Some(menu)) => self.choose(menu, holder),
            (Button::Fly, _, None) => {
                let panorama = self.panorama();
                self.turns.press(holder, self.now_ms);
                self.turns.update(&self.pointers, self.now_ms, |at| panorama.sphere_from_wall(at));
                if stroke == Stroke::Click {
                    self.release_fly(holder);
                }
            }
            (Button::Map, _, Some(_)) => self.menu = None,
            (Button::Map, _, None) => self.open_menu(holder),
            (Button::Home, ..) => {
                self.projection = self.rules.home.projection;
                self.motion.view.near_m =
                    self.motion.view.near_m.min(View::max_near_m(self.projection));
                self.set_out(Goal { view: self.rules.home.view, sets_heading: true }, None);
            }
        }
    }

    fn may_steer(&self, pointer: Option<PointerId>) -> bool {
        self.steering().is_none_or(|steering| pointer.is_none_or(|id| id == steering))
    }

    fn release_fly(&mut self, holder: Holder) {
        let steering = self.steering();
        let Some(click) = self.turns.release(holder, self.now_ms) else { return };
        if let Some((at, Some(centre))) =
            click.aim.filter(|_| steering.is_none() || steering == click.pointer)
        {
            let near_m = self.motion.view.near_m;
            let near_m =
                risen(near_m, CLICK_CLIMB * edge_pull(at)).min(self.highest_near_m().max(near_m));
            self.set_out(
                Goal { view: View { centre, near_m, heading_deg: 0.0 }, sets_heading: false },
                click.pointer,
            );
        }
    }

    /// Where the pointer is, the visitor is facing.
    fn open_menu(&mut self, holder: Holder) {
        let pointer = self.pointers.of(holder, |_| false);
        if self.may_steer(pointer) {
            let middle_u =
                pointer.and_then(|id| self.pointers.aim(id, self.now_ms)).map_or(0.5, |at| at.u);
            (self.menu, self.pilot) =
                (Some(Menu { middle_u, opened_ms: self.now_ms }), Pilot::Nobody);
            self.turns.clear();
        }
    }

    fn choose(&mut self, menu: Menu, holder: Holder) {
        let pointer = self.pointers.of(holder, |_| false);
        let Some(at) = pointer.and_then(|id| self.pointers.aim(id, self.now_ms)) else { return };
        let destinations = &self.rules.visit.destinations;
        let (centre, near_m) = match menu.choice_at(at, destinations, self.span) {
            Choice::Destination(index) => (destinations[index].place, destinations[index].near_m),
            Choice::Elsewhere(place) => (place, ELSEWHERE_NEAR_M),
            Choice::Outside => return self.menu = None,
        };
        self.set_out(
            Goal { view: View { centre, near_m, heading_deg: 0.0 }, sets_heading: false },
            pointer,
        );
    }
}
