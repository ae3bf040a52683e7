//! What other threads tell the main loop.

use std::time::Instant;

use perigon_console::Order;
use perigon_show::Event;

use crate::desktop::{Input, WindowMessage};

/// How many messages may wait for the next frame.
pub(crate) const MAX_MESSAGES: usize = 4096;

pub(crate) enum Message {
    /// What happened in the window with this number, and when.
    Input(Instant, usize, Input),
    /// The events of an OSC packet, and when it arrived.
    Events(Instant, Vec<Event>),
    /// An event from the console, which does not count as a visit.
    Order(Event),
    Quit,
}

impl From<Order> for Message {
    fn from(order: Order) -> Self {
        match order {
            Order::Apply(event) => Self::Order(event),
            Order::Quit => Self::Quit,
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
