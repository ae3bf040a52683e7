//! The tiles that are waiting for a connection. Each is there once, however many callers wait for
//! it; those in view go first; and those that nobody waits for any more are dropped.

use std::collections::{HashMap, VecDeque};

use perigon_geometry::TileId;
use tokio::sync::watch;

use crate::{TileBytes, TileError, Urgency};

/// The most tiles that may wait at each priority. Beyond this, callers are turned away.
const MAX_WAITING: usize = 10_000;

pub(super) type Outcome = Result<Option<TileBytes>, TileError>;

#[derive(Default)]
pub(super) struct Queue {
    requests: HashMap<TileId, Request>,
    /// The tiles in view, and the rest. A tile that came into view while it waited is in both.
    by_priority: [VecDeque<TileId>; 2],
}

struct Request {
    outcome: watch::Sender<Option<Outcome>>,
    urgency: Urgency,
    is_started: bool,
    /// A refresh goes ahead even though nobody waits for it.
    is_refresh: bool,
}

impl Queue {
    pub(super) fn join(
        &mut self,
        tile: TileId,
        urgency: Urgency,
        is_refresh: bool,
    ) -> Result<watch::Receiver<Option<Outcome>>, TileError> {
        let is_new = !self.requests.contains_key(&tile);
        let waiting_tiles = &mut self.by_priority[usize::from(urgency != Urgency::InView)];
        if is_new && waiting_tiles.len() >= MAX_WAITING {
            waiting_tiles.retain(|tile| is_wanted(&mut self.requests, tile));
            if waiting_tiles.len() >= MAX_WAITING {
                return Err(TileError::unavailable("too many tiles are waiting for the server"));
            }
        }
        let request = self.requests.entry(tile).or_insert_with(|| Request {
            outcome: watch::Sender::new(None),
            urgency,
            is_started: false,
            is_refresh,
        });
        if is_new || (urgency == Urgency::InView && request.urgency != urgency) {
            request.urgency = urgency;
            waiting_tiles.push_back(tile);
        }
        Ok(request.outcome.subscribe())
    }

    /// Whether [`Self::start`] would give a tile.
    pub(super) fn has_work(&mut self) -> bool {
        for waiting_tiles in &mut self.by_priority {
            while waiting_tiles.front().is_some_and(|tile| !is_wanted(&mut self.requests, tile)) {
                waiting_tiles.pop_front();
            }
        }
        self.by_priority.iter().any(|waiting_tiles| !waiting_tiles.is_empty())
    }

    pub(super) fn start(&mut self) -> Option<(TileId, Urgency)> {
        self.has_work();
        let tile = self.by_priority.iter_mut().find_map(VecDeque::pop_front)?;
        let request = self.requests.get_mut(&tile)?;
        request.is_started = true;
        Some((tile, request.urgency))
    }

    pub(super) fn finish(&mut self, tile: TileId, outcome: Outcome) {
        if let Some(request) = self.requests.remove(&tile) {
            request.outcome.send_replace(Some(outcome));
        }
    }
}

/// Whether a tile in a priority's list is still to be started. If all its callers have left, it is forgotten.
fn is_wanted(requests: &mut HashMap<TileId, Request>, tile: &TileId) -> bool {
    match requests.get(tile) {
        Some(request) if request.is_started => false,
        Some(request) if request.is_refresh || request.outcome.receiver_count() > 0 => true,
        _ => {
            requests.remove(tile);
            false
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tiles_in_view_go_first_each_goes_once_and_the_abandoned_not_at_all() {
        let mut queue = Queue::default();
        let mut join = |x, urgency, is_refresh| {
            queue.join(TileId::new(5, x, 0).unwrap(), urgency, is_refresh).unwrap()
        };
        let _waiting = [
            join(0, Urgency::Seed, false),
            join(1, Urgency::Prefetch, false),
            join(2, Urgency::InView, false),
            join(1, Urgency::InView, false),
            join(2, Urgency::InView, false),
        ];
        drop([join(3, Urgency::InView, false), join(4, Urgency::Prefetch, true)]);
        let order: Vec<_> =
            std::iter::from_fn(|| queue.start()).map(|(tile, _)| tile.x()).collect();
        assert_eq!((order, queue.requests.len()), (vec![2, 1, 0, 4], 4));
    }
}
