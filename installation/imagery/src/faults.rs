//! Tiles that were damaged or could not be had. Each is reported once.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use parking_lot::Mutex;
use perigon_frame::Timing;
use perigon_geometry::TileId;
use perigon_tile_cache::TileError;

/// When so many failed tiles are remembered, they are all forgotten.
const MAX_REMEMBERED: usize = 20_000;
/// A server that is down fails for every tile. The log takes only so many a minute.
const LOGGED_A_MINUTE: usize = 20;

/// The tiles that have failed. A live show logs them; the caller of a still reports them.
pub struct Faults {
    timing: Timing,
    state: Mutex<State>,
}

struct State {
    seen: BTreeMap<(String, TileId), TileError>,
    count: u64,
    minute_began: Instant,
    logged_this_minute: usize,
}

impl Faults {
    pub(crate) fn new(timing: Timing) -> Self {
        Self {
            timing,
            state: Mutex::new(State {
                seen: BTreeMap::new(),
                count: 0,
                minute_began: Instant::now(),
                logged_this_minute: 0,
            }),
        }
    }

    pub(crate) fn report(&self, layer: &str, tile: TileId, error: TileError) {
        let mut state = self.state.lock();
        if state.seen.len() >= MAX_REMEMBERED {
            state.seen.clear();
        }
        if state.seen.insert((layer.to_owned(), tile), error.clone()).is_some() {
            return;
        }
        state.count += 1;
        if self.timing == Timing::Blocking {
            return;
        }
        if state.minute_began.elapsed() > Duration::from_secs(60) {
            state.minute_began = Instant::now();
            state.logged_this_minute = 0;
        }
        state.logged_this_minute += 1;
        match state.logged_this_minute.checked_sub(LOGGED_A_MINUTE) {
            None => tracing::warn!("{}", describe(layer, tile, &error)),
            Some(0) => tracing::warn!(
                "more tiles are failing; for the rest of this minute they are only counted"
            ),
            Some(_) => {}
        }
    }

    /// How many tiles have failed.
    pub fn count(&self) -> u64 {
        self.state.lock().count
    }

    /// A line for each of the first so many failed tiles, by layer and coarse first.
    pub fn lines(&self, max_lines: usize) -> Vec<String> {
        self.state
            .lock()
            .seen
            .iter()
            .take(max_lines)
            .map(|((layer, tile), error)| describe(layer, *tile, error))
            .collect()
    }
}

fn describe(layer: &str, tile: TileId, error: &TileError) -> String {
    format!("tile {tile} of {layer} {error}")
}
