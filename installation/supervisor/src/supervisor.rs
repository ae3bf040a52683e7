//! What the main loop, the routes and the watching threads share.

use std::path::PathBuf;
use std::sync::Arc;

use parking_lot::Mutex;
use perigon_config::Site;

use crate::controls::Controls;
use crate::frame_statistics::FrameStatistics;
use crate::health::Health;
use crate::visits::Visits;

/// The state of the installation, apart from the show itself.
pub struct Supervisor {
    /// Whether nobody is there to read an error, so the show makes do with what works.
    pub is_unattended: bool,
    /// How each part is.
    pub health: Health,
    /// Blackout, volume and sleep.
    pub controls: Controls,
    /// The count of visits.
    pub visits: Visits,
    /// How long frames take.
    pub frame_statistics: Mutex<FrameStatistics>,
}

impl Supervisor {
    /// Reads the state that `folder` holds. With no folder, nothing is kept across restarts.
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
