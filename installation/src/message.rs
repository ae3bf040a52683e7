//! What other threads tell the main loop.

use std::time::Instant;

use perigon_console::ConsoleCommand;
use perigon_show::Event;

use crate::desktop::{WindowInput, WindowMessage};

/// How many messages may wait for the next frame.
pub(crate) const MAX_MESSAGES: usize = 4096;

pub(crate) enum Message {
    /// What happened in the window with this number, and when.
    Input(Instant, usize, WindowInput),
    /// The events of an OSC packet, and when it arrived.
    Events(Instant, Vec<Event>),
    /// An event from the console, which does not count as a visit.
    Console(Event),
    Quit,
}

impl From<ConsoleCommand> for Message {
    fn from(command: ConsoleCommand) -> Self {
        match command {
            ConsoleCommand::Apply(event) => Self::Console(event),
            ConsoleCommand::Quit => Self::Quit,
        }
    }
}

impl From<WindowMessage> for Message {
    fn from(message: WindowMessage) -> Self {
        match message {
            WindowMessage::Input(window, input) => Self::Input(Instant::now(), window, input),
            WindowMessage::Quit => Self::Quit,
        }
    }
}
