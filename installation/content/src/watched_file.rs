//! Knowing when a file or a folder has been saved, however the editor saves it.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use perigon_service::file_stamp;

/// A file that has changed is read once it has stayed the same for so long.
const DEBOUNCE: Duration = Duration::from_millis(250);
/// A larger file is not kept, to be compared with its next version.
const MAX_KEPT_BYTES: u64 = 16 << 20;

/// A file or a folder that is polled for changes.
pub struct WatchedFile {
    pub(crate) path: PathBuf,
    /// The stamp of the version that was last read.
    read: u64,
    /// The newest stamp, and when it was first seen.
    seen: (u64, Instant),
    /// The bytes of the last version that was not cut short.
    last_whole: Vec<u8>,
}

impl WatchedFile {
    /// Begins to watch a path that the caller is about to read.
    pub fn new(path: PathBuf) -> Self {
        let stamp = file_stamp(&path);
        Self { last_whole: contents(&path), path, read: stamp, seen: (stamp, Instant::now()) }
    }

    /// Polls the file. This is true once for each save, and the caller then reads the file.
    pub(crate) fn was_saved(&mut self) -> bool {
        let stamp = file_stamp(&self.path);
        if stamp != self.seen.0 {
            self.seen = (stamp, Instant::now());
        }
        self.seen.1.elapsed() >= DEBOUNCE && std::mem::replace(&mut self.read, stamp) != stamp
    }

    /// Whether any of the files has been saved. All are polled, so that files which are saved
    /// together count once.
    pub fn was_any_saved(files: &mut [Self]) -> bool {
        files.iter_mut().fold(false, |was_any, file| file.was_saved() | was_any)
    }

    /// Whether the file is as it was when it was last saved.
    pub(crate) fn is_unchanged(&self) -> bool {
        file_stamp(&self.path) == self.read
    }

    /// Whether a save was cut short. The start of a table is a valid table too, but no edit leaves
    /// a file as its earlier self broken off in the middle of a line, with more lines to come.
    pub(crate) fn is_truncated(&mut self) -> bool {
        let now = contents(&self.path);
        let is_line_end = |byte: &u8| b"\r\n\0".contains(byte);
        let lost = self
            .last_whole
            .strip_prefix(&now[..])
            .filter(|_| now.last().is_some_and(|last| !is_line_end(last)));
        let is_truncated = lost.is_some_and(|lost| {
            !lost.first().is_some_and(is_line_end) && lost.trim_ascii_end().contains(&b'\n')
        });
        if !is_truncated && !now.is_empty() {
            self.last_whole = now;
        }
        is_truncated
    }
}

fn contents(path: &Path) -> Vec<u8> {
    let is_small =
        path.metadata().is_ok_and(|found| found.is_file() && found.len() <= MAX_KEPT_BYTES);
    if is_small { std::fs::read(path).unwrap_or_default() } else { Vec::new() }
}
