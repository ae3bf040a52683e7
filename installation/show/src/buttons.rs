//! What the three buttons do.

use perigon_geometry::View;

use crate::autopilot::Autopilot;
use crate::event::{Button, ButtonAction, ButtonOwner, Event, PointerId};
use crate::exhibit::ExhibitInput;
use crate::motion::{Goal, edge_pull, risen};
use crate::state::Show;
use crate::unrolling::FAST_UNROLL_MS;

/// A click on the very edge of the wall also rises or sinks by so many heights.
const CLICK_CLIMB: f64 = 0.7;

impl Show {
    pub(crate) fn on_button(&mut self, button: Button, action: ButtonAction, owner: ButtonOwner) {
        let was_modal = self.is_modal();
        self.note_activity();
        if self.offer_button_to_exhibit(button, action, owner) {
            return;
        }
        match (button, action) {
            (Button::Fly, ButtonAction::Release) => self.release_fly(owner),
            (_, ButtonAction::Release) => {}
            (Button::Home, ..) => {
                self.projection = self.rules.home.projection;
                self.unrolling.start(self.rules.home.opening_deg, self.now_ms, FAST_UNROLL_MS);
                self.motion.view.near_m =
                    self.motion.view.near_m.min(View::max_near_m(self.projection));
                self.fly_to(Goal { view: self.rules.home.view, sets_heading: true }, None);
            }
            _ if was_modal => self.set_autopilot(Autopilot::Off),
            (Button::Fly, ..) => {
                self.press_fly(owner);
                if action == ButtonAction::Click {
                    self.release_fly(owner);
                }
            }
            // A plane has no world map, but is one when it is rolled up.
            (Button::Map, ..) if self.rules.visit.plane.is_some() => self.on_command(Event::Unroll),
            (Button::Map, ..) => self.open_menu(owner),
        }
    }

    /// Returns whether the open exhibit has used the button.
    pub(crate) fn offer_button_to_exhibit(
        &mut self,
        button: Button,
        action: ButtonAction,
        owner: ButtonOwner,
    ) -> bool {
        let pointer = self.pointers.of(owner, |_| false);
        let aim = pointer.and_then(|id| Some((id, self.pointers.aim(id, self.now_ms)?)));
        let is_used = self.update_exhibit(ExhibitInput::Button { button, action, aim });
        // A flight that began before the exhibit opened must still end with its button.
        if is_used && button == Button::Fly && action == ButtonAction::Release {
            self.queue.release(owner, self.now_ms);
        }
        is_used
    }

    fn may_steer(&self, pointer: Option<PointerId>) -> bool {
        self.steering().is_none_or(|steering| pointer.is_none_or(|id| id == steering))
    }

    fn press_fly(&mut self, owner: ButtonOwner) {
        let panorama = self.panorama();
        let is_new = self.queue.press(owner, self.now_ms);
        self.queue.update(&self.pointers, self.now_ms, |at| panorama.sphere_from_wall(at));
        if let Some(id) = self.queue.pointer_of(owner).filter(|_| is_new) {
            self.queue.set_marker(owner, self.aimed_marker(id));
            if let ButtonOwner::Numbered(number) = owner {
                self.pointers.pair(id, number);
            }
        }
    }

    fn release_fly(&mut self, owner: ButtonOwner) {
        let steering = self.steering();
        let click = self.queue.release(owner, self.now_ms);
        let Some(click) = click.filter(|click| steering.is_none() || steering == click.pointer)
        else {
            return;
        };
        if let Some(marker) = click.marker {
            self.choose_marker(marker, click.pointer);
        } else if let Some((at, Some(centre))) = click.aim {
            let near_m = self.motion.view.near_m;
            let near_m =
                risen(near_m, CLICK_CLIMB * edge_pull(at)).min(self.highest_near_m().max(near_m));
            self.fly_to(Goal::at(centre, near_m), click.pointer);
        }
    }

    /// Opens the menu at the pointer, since the visitor is facing that way.
    fn open_menu(&mut self, owner: ButtonOwner) {
        let pointer = self.pointers.of(owner, |_| false);
        if self.may_steer(pointer) {
            self.autopilot = Autopilot::Off;
            self.queue.clear();
            let aim = pointer.and_then(|id| self.pointers.aim(id, self.now_ms));
            self.exhibit = Some(self.menu(aim.map_or(0.5, |at| at.u)));
        }
    }
}
