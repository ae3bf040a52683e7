//! winit's events, boiled down to the few that the show cares about.

use winit::event::{ElementState, MouseButton, MouseScrollDelta, WindowEvent};
use winit::keyboard::{self, ModifiersState, NamedKey};

/// How far a touchpad scrolls for what one notch of a wheel does.
const PX_A_NOTCH: f64 = 40.0;

/// What happened in a window. Points are in its pixels, from its top left corner.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Input {
    Pressed([f64; 2]),
    Moved([f64; 2]),
    Released,
    /// Notches away from the user.
    Wheel(f64),
    Key(Key),
    Resized([u32; 2]),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Key {
    /// In lower case.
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

#[derive(Default)]
pub(super) struct Reader {
    cursor: [f64; 2],
    modifiers: ModifiersState,
}

impl Reader {
    pub(super) fn is_control_held(&self) -> bool {
        self.modifiers.control_key()
    }

    pub(super) fn read(&mut self, event: &WindowEvent) -> Option<Input> {
        Some(match event {
            WindowEvent::CursorMoved { position, .. } => {
                // The cursor is at the middle of its pixel.
                self.cursor = [position.x.floor() + 0.5, position.y.floor() + 0.5];
                Input::Moved(self.cursor)
            }
            WindowEvent::MouseInput {
                button: MouseButton::Left,
                state: ElementState::Pressed,
                ..
            } => Input::Pressed(self.cursor),
            WindowEvent::MouseInput { button: MouseButton::Left, .. } => Input::Released,
            WindowEvent::MouseWheel { delta: MouseScrollDelta::LineDelta(_, notches), .. } => {
                Input::Wheel(f64::from(*notches))
            }
            WindowEvent::MouseWheel { delta: MouseScrollDelta::PixelDelta(px), .. } => {
                Input::Wheel(px.y / PX_A_NOTCH)
            }
            WindowEvent::KeyboardInput { event, is_synthetic: false, .. }
                if event.state.is_pressed() =>
            {
                Input::Key(key(&event.logical_key)?)
            }
            WindowEvent::Resized(size) => Input::Resized((*size).into()),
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
