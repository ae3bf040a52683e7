//! What Perigon's programs have in common as processes. This crate knows nothing of their jobs.

mod client;
mod files;
mod http;
mod metrics;
mod process;
mod state;

pub use client::{USER_AGENT, http_client, innermost_cause, is_nearby};
pub use files::write_atomically;
pub use http::{listen, serve};
pub use metrics::Metrics;
pub use process::{print, run_main, stop_signal};
pub use state::{Token, state_dir};
