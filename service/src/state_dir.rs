//! Where a program keeps its files between runs.

use std::path::PathBuf;

/// The state folder: `named` if it is given, or else the user's XDG state folder for Perigon.
pub fn state_dir(named: Option<PathBuf>) -> Option<PathBuf> {
    let usual =
        std::env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    named.or_else(|| {
        Some(usual.or_else(|| Some(std::env::home_dir()?.join(".local/state")))?.join("perigon"))
    })
}
