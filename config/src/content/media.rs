//! The pictures and sounds that a list names.

use std::fmt;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use percent_encoding::percent_decode_str;
use perigon_places::fold;
use serde::{Deserialize, Serialize};

use crate::records::read_member;
use crate::values::nearest;

/// A file, or a file in a KMZ archive.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Media {
    pub(super) file: PathBuf,
    pub(super) member: Option<String>,
}

impl Media {
    /// The largest picture or sound, as a file.
    pub const MAX_BYTES: u64 = 512 << 20;

    /// A plain file.
    pub fn of_file(file: &Path) -> Self {
        Self { file: file.to_owned(), member: None }
    }

    /// The file on disk.
    pub fn file(&self) -> &Path {
        &self.file
    }

    /// A file that `list` may name, if it lies in that list's folder or below. The error is the same
    /// whether or not there is such a file elsewhere.
    pub fn beside(list: &Path, written: &str) -> Result<Self, String> {
        let folder =
            Path::new(".").join(list).parent().and_then(|folder| folder.canonicalize().ok());
        let is_within = |media: &Self| {
            media
                .file
                .canonicalize()
                .ok()
                .zip(folder.as_ref())
                .is_some_and(|(file, folder)| file.starts_with(folder))
        };
        Self::find(list, written)
            .ok()
            .filter(is_within)
            .ok_or_else(|| format!("there is no file `{written}` in the list's folder"))
    }

    /// How `list` would name this file, if it lies in that list's folder or archive.
    pub fn as_named_in(&self, list: &Path) -> Option<String> {
        self.member
            .clone()
            .or_else(|| Some(self.file.strip_prefix(list.parent()?).ok()?.to_str()?.to_owned()))
    }

    /// All the file's bytes.
    pub fn read(&self) -> io::Result<Vec<u8>> {
        let bytes = self.read_start(Self::MAX_BYTES + 1)?;
        if bytes.len() as u64 > Self::MAX_BYTES {
            return Err(io::Error::other(format!(
                "it is larger than the limit of {} MiB",
                Self::MAX_BYTES >> 20
            )));
        }
        Ok(bytes)
    }

    pub(super) fn read_start(&self, max_bytes: u64) -> io::Result<Vec<u8>> {
        if let Some(member) = &self.member {
            return read_member(&self.file, member, max_bytes);
        }
        let mut bytes = Vec::new();
        std::fs::File::open(&self.file)?.take(max_bytes).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// Finds a path that was written in `list`, perhaps on Windows: with backslashes, in another
    /// case, or with a folder that only that computer has. The error is advice on what to write
    /// instead.
    pub(super) fn find(list: &Path, written: &str) -> Result<Self, String> {
        let written = written.trim_matches('"').replace('\\', "/");
        let path = match written.strip_prefix("file://") {
            Some(on_windows) if on_windows.get(2..4) == Some(":/") => &on_windows[1..],
            Some(path) => path,
            None => &written,
        };
        // KML names files by their addresses, in which a space is `%20`.
        Self::find_path(list, path).or_else(|cure| match percent_decode_str(path).decode_utf8() {
            Ok(plain) if plain != path => Self::find_path(list, &plain),
            _ => Err(cure),
        })
    }

    fn find_path(list: &Path, written: &str) -> Result<Self, String> {
        if read_member(list, written, 0).is_ok() {
            return Ok(Self { file: list.to_owned(), member: Some(written.to_owned()) });
        }
        let folder = list.parent().unwrap_or(Path::new(""));
        let is_foreign = written.get(1..3) == Some(":/") || written.starts_with("//");
        let tails =
            written.match_indices('/').map(|(at, _)| &written[at + 1..]).filter(|_| is_foreign);
        let mut paths =
            [written].into_iter().chain(tails).map(|path| in_any_case(folder, Path::new(path)));
        paths.find(|path| path.is_file()).map(|file| Self { file, member: None }).ok_or_else(|| {
            let wanted = in_any_case(folder, Path::new(written));
            let name = wanted.file_name().unwrap_or_default().to_string_lossy();
            let there = names_in(wanted.parent().unwrap_or(folder));
            let likely = nearest(&name, there.iter().map(String::as_str))
                .filter(|likely| strsim::normalized_damerau_levenshtein(likely, &name) > 0.6);
            let suggestion =
                likely.map(|likely| format!("did you mean `{likely}`? ")).unwrap_or_default();
            format!("{suggestion}It was looked for at {}", wanted.display())
        })
    }
}

impl fmt::Display for Media {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(member) = &self.member {
            write!(f, "{member} in ")?;
        }
        self.file.display().fmt(f)
    }
}

fn names_in(folder: &Path) -> Vec<String> {
    let entries = std::fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten();
    entries.filter_map(|entry| entry.file_name().into_string().ok()).collect()
}

/// Finds a path below a folder, whatever the case of its letters. A Mac also writes accents in
/// another way, so those do not count either.
fn in_any_case(folder: &Path, path: &Path) -> PathBuf {
    let plain = |name: &str| {
        name.split_inclusive(|c: char| c.is_ascii_punctuation() || c == ' ')
            .map(fold)
            .collect::<Vec<_>>()
    };
    path.components().fold(folder.to_owned(), |so_far, part| match part {
        Component::Normal(name) if !so_far.join(name).exists() => {
            let wanted = plain(&name.to_string_lossy());
            so_far.join(
                names_in(&so_far)
                    .into_iter()
                    .find(|other| plain(other) == wanted)
                    .map_or(name.to_owned(), Into::into),
            )
        }
        _ => so_far.join(part),
    })
}
