//! Telling systemd that a program is ready, and still at work. Without systemd it does nothing.

use std::time::{Duration, Instant};

use sd_notify::{NotifyState, notify};

const FEED_EVERY: Duration = Duration::from_millis(500);

/// systemd's watchdog, which restarts a program that stops feeding it.
pub struct Watchdog {
    fed: Option<Instant>,
}

impl Watchdog {
    /// Tells systemd that the program is ready.
    pub fn ready() -> Self {
        let _ = notify(&[NotifyState::Ready]);
        Self { fed: None }
    }

    /// Tells systemd that the program is alive. Call it whenever work has been done, however often
    /// that is.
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
