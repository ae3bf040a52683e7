//! winit's events, boiled down to the few that the show cares about.

use winit::dpi::PhysicalPosition;
pub(crate) use winit::event::TouchPhase;
use winit::event::{ElementState, MouseButton, MouseScrollDelta, WindowEvent};
use winit::keyboard::{self, ModifiersState, NamedKey};

/// How far a touchpad scrolls for what one notch of a wheel does.
const PX_A_NOTCH: f64 = 40.0;

/// What happened in a window. Points are in its pixels, from its top left corner.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum WindowInput {
    Moved([f64; 2]),
    /// The cursor has left the window.
    Left,
    /// The left button went down, or up.
    Grab(bool),
    /// The right button or the space bar went down, or up.
    Fly(bool),
    /// A finger came down, moved or lifted.
    Touch(u64, TouchPhase, [f64; 2]),
    /// The wheel turned by so many notches away from the user.
    Wheel(f64),
    Key(Key),
    Resized([u32; 2]),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Key {
    /// A character, in lower case.
    Character(char),
    Up,
    Down,
    Left,
    Right,
    Home,
    Tab,
    Escape,
    Help,
}

impl Key {
    /// Whether holding the key down should do more of the same. The others would switch to and fro.
    fn is_gradual(self) -> bool {
        match self {
            Self::Up | Self::Down | Self::Left | Self::Right => true,
            Self::Character(sign) => sign.is_ascii_punctuation(),
            Self::Home | Self::Tab | Self::Escape | Self::Help => false,
        }
    }
}

#[derive(Default)]
pub(super) struct InputReader {
    modifiers: ModifiersState,
    /// winit moves the cursor to the first finger just before it tells of that finger. So a move
    /// is held back, with its window's number, until the next event shows that it was the mouse's.
    held_move: Option<(usize, PhysicalPosition<f64>)>,
}

impl InputReader {
    pub(super) fn is_control_held(&self) -> bool {
        self.modifiers.control_key()
    }

    /// What an event in a window amounts to, after the move that was held back for it.
    pub(super) fn read(&mut self, window: usize, event: &WindowEvent) -> Vec<(usize, WindowInput)> {
        if let WindowEvent::Touch(touch) = event {
            self.held_move.take_if(|held| *held == (window, touch.location));
        }
        let moved = self.finish();
        if let WindowEvent::CursorMoved { position, .. } = event {
            self.held_move = Some((window, *position));
        }
        let input = self.input(event).map(|input| (window, input));
        [moved, input].into_iter().flatten().collect()
    }

    /// The move that was held back, once no more events are waiting.
    pub(super) fn finish(&mut self) -> Option<(usize, WindowInput)> {
        let (window, at) = self.held_move.take()?;
        // The cursor is at the middle of its pixel.
        Some((window, WindowInput::Moved([at.x.floor() + 0.5, at.y.floor() + 0.5])))
    }

    fn input(&mut self, event: &WindowEvent) -> Option<WindowInput> {
        Some(match event {
            WindowEvent::CursorLeft { .. } => WindowInput::Left,
            WindowEvent::Touch(touch) => {
                WindowInput::Touch(touch.id, touch.phase, touch.location.into())
            }
            WindowEvent::MouseInput { button: MouseButton::Left, state, .. } => {
                WindowInput::Grab(state.is_pressed())
            }
            WindowEvent::MouseInput { button: MouseButton::Right, state, .. } => {
                WindowInput::Fly(state.is_pressed())
            }
            WindowEvent::MouseInput {
                button: MouseButton::Middle,
                state: ElementState::Pressed,
                ..
            } => WindowInput::Key(Key::Character('m')),
            WindowEvent::KeyboardInput { event, .. }
                if event.logical_key == NamedKey::Space && !event.repeat =>
            {
                WindowInput::Fly(event.state.is_pressed())
            }
            WindowEvent::MouseWheel { delta: MouseScrollDelta::LineDelta(_, notches), .. } => {
                WindowInput::Wheel(f64::from(*notches))
            }
            WindowEvent::MouseWheel { delta: MouseScrollDelta::PixelDelta(px), .. } => {
                WindowInput::Wheel(px.y / PX_A_NOTCH)
            }
            WindowEvent::KeyboardInput { event, is_synthetic: false, .. }
                if event.state.is_pressed() =>
            {
                WindowInput::Key(
                    key(&event.logical_key).filter(|key| !event.repeat || key.is_gradual())?,
                )
            }
            WindowEvent::Resized(size) => WindowInput::Resized((*size).into()),
            WindowEvent::ModifiersChanged(modifiers) => {
                self.modifiers = modifiers.state();
                return None;
            }
            _ => return None,
        })
    }
}

fn key(key: &keyboard::Key) -> Option<Key> {
    Some(match key {
        keyboard::Key::Character(text) => Key::Character(text.chars().next()?.to_ascii_lowercase()),
        keyboard::Key::Named(NamedKey::ArrowUp) => Key::Up,
        keyboard::Key::Named(NamedKey::ArrowDown) => Key::Down,
        keyboard::Key::Named(NamedKey::ArrowLeft) => Key::Left,
        keyboard::Key::Named(NamedKey::ArrowRight) => Key::Right,
        keyboard::Key::Named(NamedKey::Home) => Key::Home,
        keyboard::Key::Named(NamedKey::Tab) => Key::Tab,
        keyboard::Key::Named(NamedKey::Escape) => Key::Escape,
        keyboard::Key::Named(NamedKey::F1) => Key::Help,
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use winit::event::{DeviceId, Touch};

    use super::*;

    #[test]
    fn a_finger_does_not_move_the_mouse() {
        let device_id = DeviceId::dummy();
        let phase = TouchPhase::Started;
        let mut reader = InputReader::default();
        let moved = |x: f64| WindowEvent::CursorMoved { device_id, position: [x, 2.0].into() };
        let touch = Touch { device_id, phase, location: [7.0, 2.0].into(), force: None, id: 4 };
        let mut inputs: Vec<_> = [moved(1.0), moved(7.0), WindowEvent::Touch(touch), moved(3.0)]
            .iter()
            .flat_map(|event| reader.read(0, event))
            .collect();
        inputs.extend(reader.finish());
        assert_eq!(
            inputs,
            [
                WindowInput::Moved([1.5, 2.5]),
                WindowInput::Touch(4, phase, [7.0, 2.0]),
                WindowInput::Moved([3.5, 2.5])
            ]
            .map(|input| (0, input))
        );
    }
}
