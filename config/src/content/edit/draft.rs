//! A list as it was read at one moment, and its bytes after an edit.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use super::change::Change;
use super::{csv, toml};
use crate::content::list::HotspotList;
use crate::records::is_csv;
use crate::text::{self, has_ending};

const MAX_BYTES: u64 = 16 << 20;
const OTHER_FORMAT: &str =
    "only TOML and CSV lists are edited here; change this one in the program that made it";

/// What to do to a list. Hotspots are known by the line on which they begin.
#[derive(Clone, Debug)]
pub enum Edit {
    /// Adds a hotspot at the end of the list.
    Add(Change),
    /// Changes the hotspot on a line, in its place.
    Change(usize, Change),
    /// Removes the hotspot on a line. The comments round it stay.
    Remove(usize),
}

/// A list as it was read at one moment.
pub struct Draft {
    file: PathBuf,
    bytes: Vec<u8>,
}

impl Draft {
    /// Reads a list for editing. The error says why this list cannot be edited.
    pub fn open(file: &Path) -> Result<Self, String> {
        if !["toml", "csv", "tsv", "txt"].iter().any(|ending| has_ending(file, ending)) {
            return Err(OTHER_FORMAT.to_owned());
        }
        let bytes = text::read_bytes(file, MAX_BYTES).map_err(|problem| problem.to_string())?;
        // A list is read by what it holds, whatever it is called.
        if !has_ending(file, "toml") && !is_csv(file, &bytes) {
            return Err(OTHER_FORMAT.to_owned());
        }
        Ok(Self { file: file.to_owned(), bytes })
    }

    /// A hash that differs whenever the file's bytes do.
    pub fn version(&self) -> String {
        let mut hasher = DefaultHasher::new();
        self.bytes.hash(&mut hasher);
        format!("{:016x}", hasher.finish())
    }

    /// The file's bytes after an edit, unless that would add a mistake. `read` reads such a file.
    pub fn edited(
        &self,
        edit: &Edit,
        read: impl Fn(&Path) -> HotspotList,
    ) -> Result<Vec<u8>, String> {
        let before = read(&self.file);
        let mut text = text::decode(&self.bytes);
        if !text.is_empty() && !text.ends_with('\n') {
            text.push('\n');
        }
        let (line, change, count) = match edit {
            Edit::Add(change) => (None, Some(change), before.hotspots().len() + 1),
            Edit::Change(line, change) => (Some(*line), Some(change), before.hotspots().len()),
            Edit::Remove(line) => (Some(*line), None, before.hotspots().len().saturating_sub(1)),
        };
        let old = line
            .map(|line| {
                before
                    .hotspots()
                    .iter()
                    .find(|listed| listed.line == line)
                    .ok_or(format!("no hotspot begins on line {line}"))
            })
            .transpose()?;
        let cells = change
            .map(|change| change.cells(&self.file, &before, old.map(|old| old.hotspot.kind.name())))
            .transpose()?;
        let start = line.map(|line| text.split_inclusive('\n').take(line - 1).map(str::len).sum());
        let text = if has_ending(&self.file, "toml") {
            toml::edit(text, start, cells)?
        } else {
            csv::edit(&self.file, &before.kinds, text, start, cells)?
        };

        let bytes = text::encode_like(&self.bytes, &text);
        let after = self
            .try_out(&bytes, read)
            .map_err(|error| format!("cannot write beside {}: {error}", self.file.display()))?;
        let is_new = |cause: &&String| before.mistakes().iter().all(|old| old.cause != **cause);
        match after.mistakes().iter().map(|mistake| &mistake.cause).find(is_new) {
            Some(cause) => Err(cause.clone()),
            None if after.hotspots().len() == count => Ok(bytes),
            None => Err("the list would not read this as one hotspot; check its name and its kind"
                .to_owned()),
        }
    }

    /// Reads edited bytes from a temporary file. That lies beside the list, since its paths are
    /// relative.
    fn try_out(
        &self,
        bytes: &[u8],
        read: impl Fn(&Path) -> HotspotList,
    ) -> std::io::Result<HotspotList> {
        let ending = format!(".{}", self.file.extension().unwrap_or_default().to_string_lossy());
        let trial = tempfile::Builder::new()
            .suffix(&ending)
            .tempfile_in(Path::new(".").join(self.file.with_file_name("")))?;
        std::fs::write(&trial, bytes).map(|()| read(trial.path()))
    }
}
