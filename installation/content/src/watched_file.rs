//! Knowing when a file or a folder has been saved, however the editor saves it.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// A file that has changed is read once it has stayed the same for so long.
const QUIET: Duration = Duration::from_millis(250);
/// A larger file is not kept, to be compared with its next version.
const MAX_KEPT_BYTES: u64 = 16 << 20;

pub struct WatchedFile {
    pub path: PathBuf,
    read: u64,
    seen: (u64, Instant),
    last_whole: Vec<u8>,
}

impl WatchedFile {
    /// The caller is about to read it.
    pub fn new(path: PathBuf) -> Self {
        let stamp = stamp(&path);
        Self { last_whole: contents(&path), path, read: stamp, seen: (stamp, Instant::now()) }
    }

    /// True once for each save. The caller then reads it.
    pub fn was_saved(&mut self) -> bool {
        let stamp = stamp(&self.path);
        if stamp != self.seen.0 {
            self.seen = (stamp, Instant::now());
        }
        self.seen.1.elapsed() >= QUIET && std::mem::replace(&mut self.read, stamp) != stamp
    }

    /// Each is asked, so that files which are saved together count once.
    pub fn was_any_saved(files: &mut [Self]) -> bool {
        files.iter_mut().fold(false, |was_any, file| file.was_saved() | was_any)
    }

    /// Whether it is as it was when it was last saved.
    pub(crate) fn is_unchanged(&self) -> bool {
        stamp(&self.path) == self.read
    }

    /// The start of a table is a table too. But a file that is its own earlier self, broken off in
    /// the middle of a line with more lines to come, was not edited so.
    pub(crate) fn is_broken_off(&mut self) -> bool {
        let (now, is_line_end) = (contents(&self.path), |byte: &u8| b"\r\n\0".contains(byte));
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

/// Differs when the file, or any file in the folder, has been written, replaced or removed.
pub fn stamp(path: &Path) -> u64 {
    let own = |path: &Path| {
        let mut hasher = DefaultHasher::new();
        (
            path,
            path.metadata().ok().map(|found| {
                (found.ino(), found.len(), found.modified().ok(), found.ctime(), found.ctime_nsec())
            }),
        )
            .hash(&mut hasher);
        hasher.finish()
    };
    std::fs::read_dir(path)
        .into_iter()
        .flatten()
        .flatten()
        .fold(own(path), |stamp, entry| stamp ^ own(&entry.path()))
}
