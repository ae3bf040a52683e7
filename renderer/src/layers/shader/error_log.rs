//! Logs a shader's error once, however many frames and GPUs meet it.

use std::hash::BuildHasher;
use std::sync::LazyLock;

use parking_lot::Mutex;
use perigon_frame::FragmentShader;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::error::RenderError;

/// The hashes of the shaders whose error has been logged.
static LOGGED: LazyLock<Mutex<FxHashSet<u64>>> = LazyLock::new(Mutex::default);

pub(super) fn log_once(shader: &FragmentShader, error: &RenderError) {
    if LOGGED.lock().insert(FxBuildHasher.hash_one(shader)) {
        tracing::error!("{error}. The show goes on without that layer");
    }
}
