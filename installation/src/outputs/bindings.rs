//! What the mouse, the keys and a touch screen do.

use perigon_geometry::WallPoint;
use perigon_show::{Button, ButtonAction, ButtonOwner, Event, PointerId};

use crate::desktop::{Key, TouchPhase, WindowInput};

/// What one notch of the wheel slides the stripe by, in ln ρ.
const SLIDE_A_NOTCH: f64 = 0.2;
const TURN_A_PRESS_DEG: f64 = 5.0;
const OPEN_A_PRESS_DEG: f64 = 18.0;

/// What an input means in any window. `wall_at` finds the wall under a point of that window.
pub(super) fn events_for(
    input: WindowInput,
    wall_at: impl Fn([f64; 2]) -> Option<WallPoint>,
) -> Vec<Event> {
    let mouse =
        |button, action| Event::Button(button, action, ButtonOwner::Pointer(PointerId::Mouse));
    let point = |id, at| wall_at(at).map(|at| Event::Point(id, at));
    vec![match input {
        WindowInput::Moved(at) => return Vec::from_iter(point(PointerId::Mouse, at)),
        // A finger is a pointer whose fly button is down.
        WindowInput::Touch(finger, phase, at) => {
            let id = PointerId::Finger(finger);
            let fly = |action| Some(Event::Button(Button::Fly, action, ButtonOwner::Pointer(id)));
            let events = match phase {
                TouchPhase::Started => [point(id, at), fly(ButtonAction::Press)],
                TouchPhase::Moved => [point(id, at), None],
                TouchPhase::Ended => [fly(ButtonAction::Release), Some(Event::Leave(id))],
                TouchPhase::Cancelled => [None, Some(Event::Leave(id))],
            };
            return events.into_iter().flatten().collect();
        }
        WindowInput::Left => Event::Leave(PointerId::Mouse),
        WindowInput::Grab(true) => Event::Grab,
        WindowInput::Grab(false) => Event::LetGo,
        WindowInput::Fly(is_down) => {
            mouse(Button::Fly, if is_down { ButtonAction::Press } else { ButtonAction::Release })
        }
        WindowInput::Wheel(notches) => Event::Slide(-notches * SLIDE_A_NOTCH),
        WindowInput::Key(Key::Up | Key::Character('-')) => Event::Slide(SLIDE_A_NOTCH),
        WindowInput::Key(Key::Down | Key::Character('+' | '=')) => Event::Slide(-SLIDE_A_NOTCH),
        WindowInput::Key(Key::Left) => Event::Turn(-TURN_A_PRESS_DEG),
        WindowInput::Key(Key::Right) => Event::Turn(TURN_A_PRESS_DEG),
        WindowInput::Key(Key::Home) => mouse(Button::Home, ButtonAction::Click),
        WindowInput::Key(Key::Character('m')) => mouse(Button::Map, ButtonAction::Click),
        WindowInput::Key(Key::Character('p')) => Event::NextProjection,
        WindowInput::Key(Key::Character('u')) => Event::Unroll,
        WindowInput::Key(Key::Character(',' | '[')) => Event::Open(-OPEN_A_PRESS_DEG),
        WindowInput::Key(Key::Character('.' | ']')) => Event::Open(OPEN_A_PRESS_DEG),
        WindowInput::Key(_) | WindowInput::Resized(_) => return Vec::new(),
    }]
}

#[cfg(test)]
mod tests {
    use perigon_config::Site;
    use perigon_exhibits::ExhibitTable;
    use perigon_geometry::Panorama;
    use perigon_show::{Rules, Show};

    use super::*;

    #[test]
    fn a_tap_a_click_and_the_space_bar_fly_to_the_same_place() {
        let site = Site::default();
        let at = [0.3, 0.5];
        let home = Panorama {
            view: site.home,
            projection: site.wall.projection,
            span: 0.7,
            opening_deg: 0.0,
        };
        for inputs in [
            vec![
                WindowInput::Touch(4, TouchPhase::Started, at),
                WindowInput::Touch(4, TouchPhase::Ended, at),
            ],
            vec![WindowInput::Moved(at), WindowInput::Grab(true), WindowInput::Grab(false)],
            vec![WindowInput::Moved(at), WindowInput::Fly(true), WindowInput::Fly(false)],
        ] {
            let mut show = Show::new(
                Rules { home, visit: site.visit.clone() },
                ExhibitTable::built_in().factory(),
            );
            inputs
                .into_iter()
                .flat_map(|input| events_for(input, |[u, v]| Some(WallPoint::new(u, v))))
                .for_each(|event| show.apply(event));
            show.advance_to(10_000);
            assert!(
                show.panorama()
                    .view
                    .centre
                    .distance_rad(home.sphere_from_wall(WallPoint::new(0.3, 0.5)).unwrap())
                    < 1e-9
            );
        }
    }
}
