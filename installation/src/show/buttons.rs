//! What the three buttons do.

use perigon_geometry::{View, WallPoint};

use super::event::{Button, Event, Holder, PointerId, ButtonAction};
use super::menu::{Choice, Menu};
use super::motion::{Goal, edge_pull, risen};
use super::opened::{Opened, Subject};
use super::unrolling::BRISK_MS;
use super::{Pilot, Show};

/// A click on the very edge of the wall also rises or sinks by so many heights.
const CLICK_CLIMB: f64 = 0.7;
/// Where no destination was chosen, the menu's flight ends with a country in view.
const ELSEWHERE_NEAR_M: f64 = 300_000.0;

impl Show {
    pub(super) fn on_button(&mut self, button: Button, action: ButtonAction, holder: Holder) {
        let was_modal = self.is_modal();
        self.wake();
        match (button, action, self.opened.as_ref().and_then(Opened::menu)) {
            (Button::Fly, ButtonAction::Release, _) => self.release_fly(holder),
            (_, ButtonAction::Release, _) => {}
            (Button::Home, ..) => {
                self.projection = self.rules.home.projection;
                self.unrolling.set_out(self.rules.home.opening_deg, self.now_ms, BRISK_MS);
                self.motion.view.near_m =
                    self.motion.view.near_m.min(View::max_near_m(self.projection));
                self.set_out(Goal { view: self.rules.home.view, sets_heading: true }, None);
            }
            (Button::Fly, _, Some(menu)) => self.choose(menu, holder),
            _ if was_modal => self.take_the_helm(Pilot::Nobody),
            (Button::Fly, ..) => {
                self.press_fly(holder);
                if action == ButtonAction::Click {
                    self.release_fly(holder);
                }
            }
            // A plane has no world map, but is one when it is rolled up.
            (Button::Map, ..) if self.rules.visit.plane.is_some() => self.on_deed(Event::Unroll),
            (Button::Map, ..) => self.open_menu(holder),
        }
    }

    fn may_steer(&self, pointer: Option<PointerId>) -> bool {
        self.steering().is_none_or(|steering| pointer.is_none_or(|id| id == steering))
    }

    fn press_fly(&mut self, holder: Holder) {
        let panorama = self.panorama();
        let is_new = self.turns.press(holder, self.now_ms);
        self.turns.update(&self.pointers, self.now_ms, |at| panorama.sphere_from_wall(at));
        if let Some(id) = self.turns.pointer_of(holder).filter(|_| is_new) {
            self.turns.set_pick(holder, self.pick(id));
            if let Holder::Numbered(number) = holder {
                self.pointers.pair(id, number);
            }
        }
    }

    fn release_fly(&mut self, holder: Holder) {
        let steering = self.steering();
        let click = self.turns.release(holder, self.now_ms);
        let Some(click) = click.filter(|click| steering.is_none() || steering == click.pointer)
        else {
            return;
        };
        if let Some(pick) = click.pick {
            self.choose_pick(pick, click.pointer);
        } else if let Some((at, Some(centre))) = click.aim {
            let near_m = self.motion.view.near_m;
            let near_m =
                risen(near_m, CLICK_CLIMB * edge_pull(at)).min(self.highest_near_m().max(near_m));
            self.set_out(Goal::at(centre, near_m), click.pointer);
        }
    }

    /// Where the pointer is, the visitor is facing.
    fn open_menu(&mut self, holder: Holder) {
        let pointer = self.pointers.of(holder, |_| false);
        if self.may_steer(pointer) {
            self.pilot = Pilot::Nobody;
            self.turns.clear();
            self.open(
                Subject::Menu,
                pointer.and_then(|id| self.pointers.aim(id, self.now_ms)).map_or(0.5, |at| at.u),
            );
        }
    }

    pub(super) fn choice_at(&self, menu: Menu, at: WallPoint) -> Choice {
        menu.choice_at(
            at,
            &self.rules.visit.destinations,
            self.collection.content.tours.len(),
            self.span,
        )
    }

    fn choose(&mut self, menu: Menu, holder: Holder) {
        let pointer = self.pointers.of(holder, |_| false);
        let Some(at) = pointer.and_then(|id| self.pointers.aim(id, self.now_ms)) else { return };
        let destinations = &self.rules.visit.destinations;
        match self.choice_at(menu, at) {
            Choice::Destination(index) => {
                self.chosen.push(destinations[index].name.clone());
                self.set_out(
                    Goal::at(destinations[index].place, destinations[index].near_m),
                    pointer,
                );
            }
            Choice::Tour(index) => {
                self.chosen.push(self.collection.content.tours[index].name.clone());
                self.begin_tour(self.collection.content.tours[index].clone(), menu.middle_u)
            }
            Choice::Elsewhere(place) => self.set_out(Goal::at(place, ELSEWHERE_NEAR_M), pointer),
            Choice::Outside => self.opened = None,
        }
    }
}
