//! What Perigon's programs have in common as processes. This crate knows nothing of their jobs.

mod client;
mod files;
mod gate;
mod http;
mod journal;
mod manual;
mod metrics;
mod process;
mod state;
mod systemd;
mod versioned;

pub use client::{USER_AGENT, http_client, innermost_cause, is_nearby};
pub use files::{file_stamp, save, save_privately, write_atomically};
pub use gate::serve_browsers;
pub use http::{allow_many_connections, from_here, listen, serve};
pub use journal::{JournalEntry, MENDED, journal};
pub use manual::ManualArgs;
pub use metrics::Metrics;
pub use process::{print, run_main, stop_signal};
pub use state::{Token, state_dir};
pub use systemd::Watchdog;
pub use versioned::{TooNew, from_versioned_json};
