//! What an unattended show needs besides pictures: opening hours, the condition of its parts, the
//! attendant's controls, and the count of visits.

mod health;
mod controls;
mod last_good_site;
pub mod pjlink;
pub mod probes;
mod frame_statistics;
mod rounds;
mod stored;
mod visits;

use std::path::PathBuf;
use std::sync::Arc;

use parking_lot::Mutex;
use perigon_config::Site;

pub use self::health::{Health, Condition, PartKind};
pub use self::controls::{Controls, Schedule};
pub use self::last_good_site::LastGoodSite;
pub use self::frame_statistics::FrameStatistics;
pub use self::rounds::Housekeeping;
pub use self::visits::Visits;

/// Shared by the main_loop, the routes and the threads that watch.
pub struct Supervisor {
    /// Nobody is there to read an error, so the show makes do with what works.
    pub is_unattended: bool,
    pub health: Health,
    pub controls: Controls,
    pub visits: Visits,
    pub frame_statistics: Mutex<FrameStatistics>,
}

impl Supervisor {
    /// With no folder, nothing is kept across restarts.
    pub fn new(site: &Site, folder: Option<PathBuf>, is_unattended: bool) -> Arc<Self> {
        let file = |name: &str| folder.as_ref().map(|folder| folder.join(name));
        Arc::new(Self {
            is_unattended,
            health: Health::default(),
            controls: Controls::new(site, file("controls.json")),
            visits: Visits::new(site.hours.zone().clone(), file("visits.json")),
            frame_statistics: Mutex::default(),
        })
    }
}
