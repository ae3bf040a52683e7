//! The runtime for HTTP and signals, beside the cameras' threads.

use anyhow::Result;
use tokio::runtime::Runtime;

/// A tokio runtime with one worker thread.
pub(crate) fn new_runtime() -> Result<Runtime> {
    Ok(tokio::runtime::Builder::new_multi_thread().worker_threads(1).enable_all().build()?)
}
