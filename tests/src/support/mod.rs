//! What the tests share.

mod browser;
mod picture;
mod process;
mod tile_server;
mod xvfb;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

pub(crate) use self::browser::*;
pub(crate) use self::picture::*;
pub(crate) use self::process::*;
pub(crate) use self::tile_server::*;
pub(crate) use self::xvfb::*;

pub(crate) const RADIUS_M: f64 = 6_378_137.0;

/// A file of the reference data, which must be there.
pub(crate) fn reference(name: &str) -> String {
    let path = Path::new(env!("REFERENCE_FOLDER")).join(name);
    assert!(path.exists(), "{} is missing; set PERIGON_REFERENCE", path.display());
    path.to_str().unwrap().to_owned()
}

/// A folder that is removed with everything in it.
pub(crate) struct Scratch(tempfile::TempDir);

impl Scratch {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub(crate) fn path(&self, name: &str) -> String {
        self.0.path().join(name).to_str().unwrap().to_owned()
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> String {
        let path = PathBuf::from(self.path(name));
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, contents).unwrap();
        self.path(name)
    }
}

/// Asks until there is an answer. The limit is there to end a test that hangs, not to time it.
pub(crate) fn eventually<T>(what: &str, mut ask: impl FnMut() -> Option<T>) -> T {
    let began = Instant::now();
    loop {
        if let Some(answer) = ask() {
            return answer;
        }
        assert!(began.elapsed() < Duration::from_secs(90), "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}
