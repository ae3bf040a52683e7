//! winit's events, boiled down to the few that the show cares about.

pub(crate) use winit::event::TouchPhase;
use winit::event::{ElementState, MouseButton, MouseScrollDelta, WindowEvent};
use winit::keyboard::{self, ModifiersState, NamedKey};

/// How far a touchpad scrolls for what one notch of a wheel does.
const PX_A_NOTCH: f64 = 40.0;

/// What happened in a window. Points are in its pixels, from its top left corner.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Input {
    Moved([f64; 2]),
    Left,
    /// The left button went down, or up.
    Grab(bool),
    /// The right button or the space bar did.
    Fly(bool),
    /// A finger came down, moved or lifted.
    Touch(u64, TouchPhase, [f64; 2]),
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
    modifiers: ModifiersState,
}

impl Reader {
    pub(super) fn is_control_held(&self) -> bool {
        self.modifiers.control_key()
    }

    pub(super) fn read(&mut self, event: &WindowEvent) -> Option<Input> {
        Some(match event {
            // The cursor is at the middle of its pixel.
            WindowEvent::CursorMoved { position, .. } => {
                Input::Moved([position.x.floor() + 0.5, position.y.floor() + 0.5])
            }
            WindowEvent::CursorLeft { .. } => Input::Left,
            WindowEvent::Touch(touch) => Input::Touch(touch.id, touch.phase, touch.location.into()),
            WindowEvent::MouseInput { button: MouseButton::Left, state, .. } => {
                Input::Grab(state.is_pressed())
            }
            WindowEvent::MouseInput { button: MouseButton::Right, state, .. } => {
                Input::Fly(state.is_pressed())
            }
            WindowEvent::MouseInput {
                button: MouseButton::Middle,
                state: ElementState::Pressed,
                ..
            } => Input::Key(Key::Character('m')),
            WindowEvent::KeyboardInput { event, .. }
                if event.logical_key == NamedKey::Space && !event.repeat =>
            {
                Input::Fly(event.state.is_pressed())
            }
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
