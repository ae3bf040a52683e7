//! When a server may be asked next: its rate, and pauses after failures. It reads no clock.

use std::time::Duration;

use tokio::time::Instant;

use super::client::{Failure, FailureScope};
use crate::TileError;

/// Fewer failures in a row than this may be the tiles' own.
const FAILURES_BEFORE_PAUSE: u32 = 4;
const FIRST_PAUSE: Duration = Duration::from_millis(500);
/// Trying a lost connection burdens nobody, so it is tried often, and found again soon.
const MAX_CONNECTION_PAUSE: Duration = Duration::from_secs(2);
const MAX_SERVER_PAUSE: Duration = Duration::from_secs(60);

pub(super) struct RateLimiter {
    interval: Duration,
    next_turn: Instant,
    failures_in_a_row: u32,
    pauses_in_a_row: u32,
    /// When the latest pause ends, and the error that caused it.
    pause: Option<(Instant, TileError)>,
}

impl RateLimiter {
    pub(super) fn new(rate: f64, now: Instant) -> Self {
        Self {
            interval: Duration::from_secs_f64(rate.recip()),
            next_turn: now,
            failures_in_a_row: 0,
            pauses_in_a_row: 0,
            pause: None,
        }
    }

    /// Books the next turn, and says when it is.
    pub(super) fn take_turn(&mut self, now: Instant) -> Instant {
        let turn = self.next_turn.max(now);
        self.next_turn = turn + self.interval;
        turn
    }

    /// Fails during a pause, so that callers get its cause at once rather than wait.
    pub(super) fn check(&self, now: Instant) -> Result<(), TileError> {
        self.pause
            .as_ref()
            .filter(|(until, _)| now < *until)
            .map_or(Ok(()), |(_, cause)| Err(cause.clone()))
    }

    /// Whether the server has been paused for, and has not answered since.
    pub(super) fn is_down(&self) -> bool {
        self.pauses_in_a_row > 0
    }

    pub(super) fn record_outcome(&mut self, failure: Option<&Failure>, now: Instant) {
        let Some(Failure { error, scope }) =
            failure.filter(|failure| failure.scope != FailureScope::ThisTile)
        else {
            self.failures_in_a_row = 0;
            self.pauses_in_a_row = 0;
            return;
        };
        self.failures_in_a_row += 1;
        let doubled = FIRST_PAUSE * (1 << self.pauses_in_a_row.min(16));
        let pause = match scope {
            FailureScope::Pause(asked) => *asked,
            // Requests that were under way when the pause began say nothing new.
            _ if self.failures_in_a_row < FAILURES_BEFORE_PAUSE || self.check(now).is_err() => {
                return;
            }
            FailureScope::Connection => doubled.min(MAX_CONNECTION_PAUSE),
            _ => doubled.min(MAX_SERVER_PAUSE),
        };
        self.pauses_in_a_row += 1;
        let until = self.pause.as_ref().map_or(now, |(until, _)| *until).max(now + pause);
        self.pause = Some((until, error.clone()));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pause_s(rate_limiter: &RateLimiter, now: Instant) -> f64 {
        (0..)
            .map(|halves| f64::from(halves) / 2.0)
            .find(|&s| rate_limiter.check(now + Duration::from_secs_f64(s)).is_ok())
            .unwrap()
    }

    #[test]
    fn turns_keep_to_the_rate() {
        let now = Instant::now();
        let mut rate_limiter = RateLimiter::new(4.0, now);
        assert_eq!(
            [(); 3].map(|()| (rate_limiter.take_turn(now) - now).as_millis()),
            [0, 250, 500]
        );
    }

    #[test]
    fn pauses_double_up_to_a_limit_and_end_with_an_answer() {
        for (scope, expected) in [
            (FailureScope::Server, [0.5, 1.0, 2.0, 4.0, 8.0]),
            (FailureScope::Connection, [0.5, 1.0, 2.0, 2.0, 2.0]),
        ] {
            let mut now = Instant::now();
            let mut rate_limiter = RateLimiter::new(1.0, now);
            let failure = Failure { scope, ..Failure::of_server("down") };
            let pauses = [(); 5].map(|()| {
                now += Duration::from_secs(100);
                (0..16).for_each(|_| rate_limiter.record_outcome(Some(&failure), now));
                pause_s(&rate_limiter, now)
            });
            assert_eq!(pauses, expected);
            now += Duration::from_secs(100);
            [None, Some(&failure)]
                .into_iter()
                .for_each(|outcome| rate_limiter.record_outcome(outcome, now));
            assert_eq!((pause_s(&rate_limiter, now), rate_limiter.is_down()), (0.0, false));
        }
    }

    #[test]
    fn retry_after_holds_at_once_and_outlasts_other_answers() {
        let now = Instant::now();
        let mut rate_limiter = RateLimiter::new(1.0, now);
        rate_limiter.record_outcome(
            Some(&Failure {
                scope: FailureScope::Pause(Duration::from_secs(120)),
                ..Failure::of_server("429")
            }),
            now,
        );
        rate_limiter.record_outcome(None, now);
        assert_eq!(pause_s(&rate_limiter, now), 120.0);
    }
}
