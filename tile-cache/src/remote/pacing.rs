//! When a server may be asked next: its rate, and pauses after failures. It reads no clock.

use std::time::Duration;

use tokio::time::Instant;

use super::client::{Blame, Failure};
use crate::TileError;

/// Fewer failures in a row than this may be the tiles' own.
const PATIENCE: u32 = 4;
const FIRST_PAUSE: Duration = Duration::from_millis(500);
/// Trying a dead line burdens nobody, so it is tried often, and found again soon.
const LONGEST_PAUSE_OF_LINE: Duration = Duration::from_secs(2);
const LONGEST_PAUSE_OF_SERVER: Duration = Duration::from_secs(60);

pub(super) struct Pacing {
    interval: Duration,
    next_turn: Instant,
    failures_in_a_row: u32,
    pauses_in_a_row: u32,
    /// Until when, and why.
    pause: Option<(Instant, TileError)>,
}

impl Pacing {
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

    /// During a pause, callers get its cause at once rather than wait.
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

    pub(super) fn note(&mut self, failure: Option<&Failure>, now: Instant) {
        let Some(Failure { error, blame }) =
            failure.filter(|failure| failure.blame != Blame::ThisTile)
        else {
            self.failures_in_a_row = 0;
            self.pauses_in_a_row = 0;
            return;
        };
        self.failures_in_a_row += 1;
        let doubled = FIRST_PAUSE * (1 << self.pauses_in_a_row.min(16));
        let pause = match blame {
            Blame::Pause(asked) => *asked,
            // Requests that were under way when the pause began say nothing new.
            _ if self.failures_in_a_row < PATIENCE || self.check(now).is_err() => return,
            Blame::Line => doubled.min(LONGEST_PAUSE_OF_LINE),
            _ => doubled.min(LONGEST_PAUSE_OF_SERVER),
        };
        self.pauses_in_a_row += 1;
        let until = self.pause.as_ref().map_or(now, |(until, _)| *until).max(now + pause);
        self.pause = Some((until, error.clone()));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pause_s(pacing: &Pacing, now: Instant) -> f64 {
        (0..)
            .map(|halves| f64::from(halves) / 2.0)
            .find(|&s| pacing.check(now + Duration::from_secs_f64(s)).is_ok())
            .unwrap()
    }

    #[test]
    fn turns_keep_to_the_rate() {
        let now = Instant::now();
        let mut pacing = Pacing::new(4.0, now);
        assert_eq!([(); 3].map(|()| (pacing.take_turn(now) - now).as_millis()), [0, 250, 500]);
    }

    #[test]
    fn pauses_double_up_to_a_limit_and_end_with_an_answer() {
        for (blame, expected) in
            [(Blame::Server, [0.5, 1.0, 2.0, 4.0, 8.0]), (Blame::Line, [0.5, 1.0, 2.0, 2.0, 2.0])]
        {
            let mut now = Instant::now();
            let mut pacing = Pacing::new(1.0, now);
            let failure = Failure { blame, ..Failure::of_server("down") };
            let pauses = [(); 5].map(|()| {
                now += Duration::from_secs(100);
                (0..16).for_each(|_| pacing.note(Some(&failure), now));
                pause_s(&pacing, now)
            });
            assert_eq!(pauses, expected);
            now += Duration::from_secs(100);
            [None, Some(&failure)].into_iter().for_each(|outcome| pacing.note(outcome, now));
            assert_eq!((pause_s(&pacing, now), pacing.is_down()), (0.0, false));
        }
    }

    #[test]
    fn retry_after_holds_at_once_and_outlasts_other_answers() {
        let now = Instant::now();
        let mut pacing = Pacing::new(1.0, now);
        pacing.note(
            Some(&Failure {
                blame: Blame::Pause(Duration::from_secs(120)),
                ..Failure::of_server("429")
            }),
            now,
        );
        pacing.note(None, now);
        assert_eq!(pause_s(&pacing, now), 120.0);
    }
}
