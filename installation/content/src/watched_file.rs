//! Knowing when a file or a folder has been saved, however the editor saves it.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use perigon_service::file_stamp;

/// A file that has changed is read once it has stayed the same for so long.
const QUIET: Duration = Duration::from_millis(250);
/// A larger file is not kept, to be compared with its next version.
const MAX_KEPT_BYTES: u64 = 16 << 20;

/// A file or a folder that is polled for changes.
pub struct WatchedFile {
    pub(crate) path: PathBuf,
    read: u64,
    seen: (u64, Instant),
    last_whole: Vec<u8>,
}

impl WatchedFile {
    /// Begins to watch a path that the caller is about to read.
    pub fn new(path: PathBuf) -> Self {
        let stamp = file_stamp(&path);
        Self { last_whole: contents(&path), path, read: stamp, seen: (stamp, Instant::now()) }
    }

    /// True once for each save. The caller then reads it.
    pub(crate) fn was_saved(&mut self) -> bool {
        let stamp = file_stamp(&self.path);
        if stamp != self.seen.0 {
            self.seen = (stamp, Instant::now());
        }
        self.seen.1.elapsed() >= QUIET && std::mem::replace(&mut self.read, stamp) != stamp
    }

    /// Whether any of the files has been saved. All are polled, so that files which are saved together
    /// count once.
    pub fn was_any_saved(files: &mut [Self]) -> bool {
        files.iter_mut().fold(false, |was_any, file| file.was_saved() | was_any)
    }

    /// Whether it is as it was when it was last saved.
    pub(crate) fn is_unchanged(&self) -> bool {
        file_stamp(&self.path) == self.read
    }

    /// The start of a table is a table too. But a file that is its own earlier self, broken off in
    /// the middle of a line with more lines to come, was not edited so.
    pub(crate) fn is_broken_off(&mut self) -> bool {
        let now = contents(&self.path);
        let is_line_end = |byte: &u8| b"\r\n\0".contains(byte);
        let lost = self
            .last_whole
            .strip_prefix(&now[..])
            .filter(|_| now.last().is_some_and(|last| !is_line_end(last)));
        let is_broken_off = lost.is_some_and(|lost| {
            !lost.first().is_some_and(is_line_end) && lost.trim_ascii_end().contains(&b'\n')
        });
        if !is_broken_off && !now.is_empty() {
            self.last_whole = now;
        }
        is_broken_off
    }
}

fn contents(path: &Path) -> Vec<u8> {
    let is_small =
        path.metadata().is_ok_and(|found| found.is_file() && found.len() <= MAX_KEPT_BYTES);
    is_small.then(|| std::fs::read(path).ok()).flatten().unwrap_or_default()
}
