//! What an unattended show needs besides pictures: opening hours, the condition of its parts, the
//! attendant's controls, and the count of visits.

mod board;
mod controls;
mod lifeline;
pub(crate) mod pjlink;
pub(crate) mod probes;
mod pulse;
mod rounds;
mod stored;
mod visits;

use std::path::PathBuf;
use std::sync::Arc;

use parking_lot::Mutex;
use perigon_config::Site;

pub(crate) use self::board::{Board, Condition, Kind};
pub(crate) use self::controls::{Controls, Schedule};
pub(crate) use self::lifeline::Lifeline;
pub(crate) use self::pulse::Pulse;
pub(crate) use self::rounds::Rounds;
pub(crate) use self::visits::Visits;

/// Shared by the conductor, the routes and the threads that watch.
pub(crate) struct Steward {
    /// Nobody is there to read an error, so the show makes do with what works.
    pub is_unattended: bool,
    pub board: Board,
    pub controls: Controls,
    pub visits: Visits,
    pub pulse: Mutex<Pulse>,
}

impl Steward {
    /// With no folder, nothing is kept across restarts.
    pub(crate) fn new(site: &Site, folder: Option<PathBuf>, is_unattended: bool) -> Arc<Self> {
        let file = |name: &str| folder.as_ref().map(|folder| folder.join(name));
        Arc::new(Self {
            is_unattended,
            board: Board::default(),
            controls: Controls::new(site, file("controls.json")),
            visits: Visits::new(site.hours.zone().clone(), file("visits.json")),
            pulse: Mutex::default(),
        })
    }
}
