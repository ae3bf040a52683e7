//! What an unattended show needs besides pictures: opening hours, the health of its parts, the
//! attendant's controls, and the count of visits. This crate knows nothing of GPUs.

mod controls;
mod frame_statistics;
mod health;
mod housekeeping;
mod last_good_site;
pub mod pjlink;
pub mod probes;
mod state_file;
mod supervisor;
mod visits;

pub use controls::{ControlSettings, ControlState, Controls, Schedule};
pub use frame_statistics::{FrameStatistics, FramesOfSecond};
pub use health::{Condition, Health, PartHealth, PartKind};
pub use housekeeping::{Housekeeping, HousekeepingThread};
pub use last_good_site::LastGoodSite;
pub use supervisor::Supervisor;
pub use visits::{Day, Visits};
