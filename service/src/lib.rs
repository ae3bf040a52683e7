//! What Perigon's programs have in common as processes. This crate knows nothing of their jobs.

mod admission;
mod client;
mod files;
mod http;
mod journal;
mod manual;
mod metrics;
mod process;
mod state_dir;
mod systemd;
mod token;
mod versioned;

pub use admission::serve_browsers;
pub use client::{USER_AGENT, http_client, innermost_cause, is_nearby};
pub use files::{file_stamp, save, save_privately, write_atomically};
pub use http::{allow_many_connections, from_here, listen, serve};
pub use journal::{JournalEntry, MENDED, journal};
pub use manual::ManualArgs;
pub use metrics::Metrics;
pub use process::{print, run_main, stop_signal};
pub use state_dir::state_dir;
pub use systemd::Watchdog;
pub use token::Token;
pub use versioned::{TooNew, from_versioned_json};
