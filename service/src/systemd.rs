//! Telling systemd that a program is ready, and still at work. Without systemd it does nothing.

use std::time::{Duration, Instant};

use sd_notify::{NotifyState, notify};

const FEED_EVERY: Duration = Duration::from_millis(500);

/// systemd restarts a program that stops feeding this.
pub struct Watchdog {
    fed: Option<Instant>,
}

impl Watchdog {
    /// Says that the program is ready.
    pub fn ready() -> Self {
        let _ = notify(&[NotifyState::Ready]);
        Self { fed: None }
    }

    /// To be called whenever work has been done, however often that is.
    pub fn feed(&mut self) {
        if self.fed.is_none_or(|fed| fed.elapsed() >= FEED_EVERY) {
            self.fed = Some(Instant::now());
            let _ = notify(&[NotifyState::Watchdog]);
        }
    }
}

impl Drop for Watchdog {
    fn drop(&mut self) {
        let _ = notify(&[NotifyState::Stopping]);
    }
}
