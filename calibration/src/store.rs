//! Calibrations on disk: a folder of numbered JSON files, of which the highest counts.
//!
//! A file is written under another name and then given its number, and is never changed. So a crash
//! leaves the old calibration or the new one, and going back is saving an old one again.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

use crate::Record;

const VERSION: u32 = 1;
const MAX_KEPT: usize = 100;
const MAX_BYTES: u64 = 256 << 20;

/// One saved calibration.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
pub struct Version {
    /// The version's number, from 1.
    #[serde(default)]
    pub number: u32,
    /// When the version was saved, in seconds since 1970.
    pub saved_s: u64,
    /// How the version came about.
    pub note: String,
}

/// A file's first line. The second is the record.
#[derive(Serialize, Deserialize)]
struct Header {
    version: u32,
    saved_s: u64,
    note: String,
}

/// A calibration that cannot be read or written.
#[derive(Debug, thiserror::Error)]
#[error("cannot {verb} {}: {cause}", path.display())]
pub struct StoreError {
    verb: &'static str,
    path: PathBuf,
    cause: io::Error,
}

/// The folder of saved calibrations.
#[derive(Clone, Debug)]
pub struct Store(PathBuf);

impl Store {
    /// The store in a folder, which is made when something is first saved.
    pub fn new(folder: PathBuf) -> Self {
        Self(folder)
    }

    /// The store's folder.
    pub fn folder(&self) -> &Path {
        &self.0
    }

    fn file(&self, number: u32) -> PathBuf {
        self.0.join(format!("{number:04}.jsonl"))
    }

    /// The numbers of the saved versions, the newest first.
    pub fn numbers(&self) -> Vec<u32> {
        let names = std::fs::read_dir(&self.0)
            .into_iter()
            .flatten()
            .flatten()
            .filter_map(|entry| entry.file_name().into_string().ok());
        let mut numbers: Vec<u32> =
            names.filter_map(|name| name.strip_suffix(".jsonl")?.parse().ok()).collect();
        numbers.sort_unstable_by(|a, b| b.cmp(a));
        numbers
    }

    /// The saved versions, the newest first, without those that cannot be read.
    pub fn history(&self) -> Vec<Version> {
        let version = |number| {
            let mut lines = serde_json::Deserializer::from_reader(io::BufReader::new(
                File::open(self.file(number)).ok()?.take(1 << 16),
            ))
            .into_iter();
            let Header { saved_s, note, .. } = lines.next()?.ok()?;
            Some(Version { number, saved_s, note })
        };
        self.numbers().into_iter().filter_map(version).collect()
    }

    /// The newest record, or an empty record if there is none.
    pub fn current(&self) -> Result<Record, StoreError> {
        self.numbers().first().map_or(Ok(Record::default()), |&number| self.read(number))
    }

    /// The record of one saved version.
    pub fn read(&self, number: u32) -> Result<Record, StoreError> {
        let attempt = || {
            let mut text = String::new();
            File::open(self.file(number))?.take(MAX_BYTES).read_to_string(&mut text)?;
            let mut json = serde_json::Deserializer::from_str(text.trim_start_matches('\u{feff}'));
            let Header { version, .. } = Header::deserialize(&mut json)?;
            if version > VERSION {
                return Err(io::Error::other(format!(
                    "it has version {version}, and this Perigon reads up to {VERSION}"
                )));
            }
            let record = Record::deserialize(&mut json)?;
            record.check().map_err(io::Error::other)?;
            Ok(record)
        };
        attempt().map_err(|cause| StoreError {
            verb: "read the calibration",
            path: self.file(number),
            cause,
        })
    }

    /// Saves a record as a new version, and gives its number. Two programs that save at once each
    /// get their own.
    pub fn save(&self, record: &Record, note: &str) -> Result<u32, StoreError> {
        let saved_s = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs();
        let attempt = || -> io::Result<u32> {
            // What could not be read again must not take the place of what can.
            record.check().map_err(io::Error::other)?;
            let lines = [
                serde_json::to_string(&Header {
                    version: VERSION,
                    saved_s,
                    note: note.to_owned(),
                })?,
                serde_json::to_string(record)?,
            ];
            std::fs::create_dir_all(&self.0)?;
            let permissions = std::os::unix::fs::PermissionsExt::from_mode(0o666);
            let mut draft = tempfile::Builder::new()
                .prefix(".draft")
                .permissions(permissions)
                .tempfile_in(&self.0)?;
            draft.write_all((lines.join("\n") + "\n").as_bytes())?;
            draft.as_file().sync_all()?;
            let earlier = self.numbers();
            let mut number = earlier.first().map_or(1, |last| last.saturating_add(1));
            while let Err(failure) = draft.persist_noclobber(self.file(number)) {
                number = number
                    .checked_add(1)
                    .filter(|_| failure.error.kind() == io::ErrorKind::AlreadyExists)
                    .ok_or(failure.error)?;
                draft = failure.file;
            }
            File::open(&self.0)?.sync_all()?;
            earlier
                .iter()
                .skip(MAX_KEPT - 1)
                .for_each(|&old| drop(std::fs::remove_file(self.file(old))));
            Ok(number)
        };
        attempt().map_err(|cause| StoreError {
            verb: "save the calibration in",
            path: self.0.clone(),
            cause,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const VERSION_1: &str = r#"{"version":1,"saved_s":1797800000,"note":"by camera"}
{"room":null,"projectors":{"p1":{"measured":{"grid":[2,2],"wall":[[0.1,0],[0.3,0],[0.1,1],[0.35,1]],"photometry":{"gain":[1,0.9,0.95],
"grid":[2,2],"brightness":[1,1,0.8,0.8],"black_level":0.001,"response":{"gamma":2.2,"offset":0}}},"hand":{"corners":[[0.1,0],[1,0],[1,1],[0,1]],
"grid":[2,2],"offsets":[[0,0],[0,0],[0,0],[0,0.01]],"blend_width":1,"blend_curve":2,"gamma":null,"black_level":null,"gain":[1,1,1],"masks":[]}}}}"#;

    #[test]
    fn version_1_opens_and_what_is_newer_or_damaged_does_not() {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::new(folder.path().to_owned());
        let write = |text: &str| std::fs::write(folder.path().join("0007.jsonl"), text).unwrap();
        write(VERSION_1);
        let record = store.current().unwrap();
        assert_eq!(
            (record.adjustment("P1").corners[0], record.measured_levels("p1").unwrap()[1]),
            ([0.1, 0.0], 0.001)
        );
        let mut absurd = record.clone();
        absurd.entry_mut("p1").adjustment.blend_curve = 9.0;
        assert!(store.save(&absurd, "absurd").unwrap_err().to_string().contains("curve"));
        assert_eq!((store.save(&record, "again").unwrap(), store.current().unwrap()), (8, record));
        assert_eq!(
            store.history().iter().map(|version| &version.note).collect::<Vec<_>>(),
            ["again", "by camera"]
        );
        for (from, to, cause) in [
            (":1,\"saved", ":2,\"saved", "version 2"),
            ("[0.1,1],", "", "damaged"),
            ("[0.35,1]", "[0.35,1e300]", "damaged"),
            ("0.8,0.8", "0.8,1e-320", "damaged"),
            ("\"blend_curve\":2", "\"blend_curve\":9", "curve"),
            ("}}}}", "", "EOF"),
        ] {
            write(&VERSION_1.replace(from, to));
            assert!(store.read(7).unwrap_err().to_string().contains(cause), "{cause}");
        }
    }
}
