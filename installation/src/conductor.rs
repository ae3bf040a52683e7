//! The loop that owns the show: take in what has happened, let time pass, hand out a frame.

use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use anyhow::Result;

use crate::api::{SharedStatus, Status};
use crate::desktop::Input;
use crate::imagery::Imagery;
use crate::outlets::Outlet;
use crate::show::{Event, Show};

/// What other threads tell the conductor.
pub(crate) enum Message {
    /// Something happened in the window with this number.
    Input(usize, Input),
    Quit,
}

pub(crate) struct Conductor {
    pub show: Show,
    pub imagery: Imagery,
    pub messages: Receiver<Message>,
    pub status: SharedStatus,
    pub frame_rate: f64,
}

impl Conductor {
    /// Runs the show until it is told to quit.
    pub(crate) fn run(mut self, mut outlet: Box<dyn Outlet>) -> Result<()> {
        let period = Duration::from_secs_f64(self.frame_rate.recip());
        let began = Instant::now();
        let (mut due, mut last) = (began, began);
        for frame in 1.. {
            for message in self.messages.try_iter() {
                match message {
                    Message::Input(window, input) => {
                        let event = outlet.interpret(window, input);
                        self.show.apply(Event::Reshape(outlet.span()));
                        event.into_iter().for_each(|event| self.show.apply(event));
                    }
                    Message::Quit => return Ok(()),
                }
            }
            let now = Instant::now();
            self.show.advance((now - last).as_secs_f64());
            last = now;

            let panorama = self.show.panorama();
            let gpus = outlet.show(panorama, (now - began).as_secs_f64())?;
            *self.status.lock() = Status {
                frame,
                at: Instant::now(),
                panorama,
                gpus,
                failed_tiles: self.imagery.faults().count(),
            };

            // Presenting need not wait for a monitor, so the pace is kept here in any case.
            due = (due + period).max(Instant::now());
            std::thread::sleep(due.saturating_duration_since(Instant::now()));
        }
        Ok(())
    }
}
