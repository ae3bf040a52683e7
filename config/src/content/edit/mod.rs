//! Changing one hotspot in a list, and nothing else: comments, order, encoding and line ends stay.
//!
//! The change is made to the file's text. The result is read like any list before anybody may save
//! it, so what the editors here get wrong is refused rather than stored.

mod csv;
#[cfg(test)]
mod tests;
mod toml;

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use perigon_geometry::{LatLon, Plane};
use serde::Deserialize;

use super::fields::{CAPTION, CREDIT, KIND, LAT, LON, NAME, SOURCE};
use super::{Media, Part, one_line};
use crate::records::{Field, is_csv};
use crate::text::{self, has_ending};

const MAX_BYTES: u64 = 16 << 20;
const OTHER_FORMAT: &str =
    "only TOML and CSV lists are edited here; change this one in the program that made it";

/// What is to be different about a hotspot. Empty text clears a field.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Change {
    name: Option<String>,
    lat: Option<f64>,
    lon: Option<f64>,
    kind: Option<String>,
    source: Option<String>,
    caption: Option<String>,
    credit: Option<String>,
}

/// What to do to a list. Hotspots are known by the line on which they begin.
#[derive(Clone, Debug)]
pub enum Edit {
    /// At the end.
    Add(Change),
    /// In its place.
    Change(usize, Change),
    /// The comments round it stay.
    Remove(usize),
}

enum Cell {
    Text(String),
    Number(f64),
}

type Cells = Vec<(Field, Cell)>;

/// A list as it was read at one moment.
pub struct Draft {
    file: PathBuf,
    bytes: Vec<u8>,
}

impl Draft {
    /// The error says why this list cannot be edited.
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

    /// Differs whenever the file's bytes do.
    pub fn version(&self) -> String {
        let mut hasher = DefaultHasher::new();
        self.bytes.hash(&mut hasher);
        format!("{:016x}", hasher.finish())
    }

    /// The file's bytes after an edit, unless that would add a mistake. `read` reads such a file.
    pub fn edited(&self, edit: &Edit, read: impl Fn(&Path) -> Part) -> Result<Vec<u8>, String> {
        let (before, mut text) = (read(&self.file), text::decode(&self.bytes));
        text.extend((!text.is_empty() && !text.ends_with('\n')).then_some('\n'));
        let (line, change, count) = match edit {
            Edit::Add(change) => (None, Some(change), before.hotspots.len() + 1),
            Edit::Change(line, change) => (Some(*line), Some(change), before.hotspots.len()),
            Edit::Remove(line) => (Some(*line), None, before.hotspots.len().saturating_sub(1)),
        };
        let old = line
            .map(|line| {
                before
                    .hotspots()
                    .find(|found| found.0 == line)
                    .ok_or(format!("no hotspot begins on line {line}"))
            })
            .transpose()?;
        let cells = change
            .map(|change| change.cells(&self.file, before.plane, old.map(|old| old.1.offer.kind())))
            .transpose()?;
        let start = line.map(|line| text.split_inclusive('\n').take(line - 1).map(str::len).sum());
        let text = if has_ending(&self.file, "toml") {
            toml::edit(text, start, cells)?
        } else {
            csv::edit(&self.file, text, start, cells)?
        };

        let bytes = text::encode_like(&self.bytes, &text);
        let after = self
            .try_out(&bytes, read)
            .map_err(|error| format!("cannot write beside {}: {error}", self.file.display()))?;
        let is_new = |cause: &&String| before.mistakes().iter().all(|old| old.cause != **cause);
        match after.mistakes().iter().map(|mistake| &mistake.cause).find(is_new) {
            Some(cause) => Err(cause.clone()),
            None if after.hotspots.len() == count => Ok(bytes),
            None => Err("the list would not read this as one hotspot; check its name and its kind"
                .to_owned()),
        }
    }

    /// Beside the list, since its paths are relative.
    fn try_out(&self, bytes: &[u8], read: impl Fn(&Path) -> Part) -> std::io::Result<Part> {
        let ending = format!(".{}", self.file.extension().unwrap_or_default().to_string_lossy());
        let trial = tempfile::Builder::new()
            .suffix(&ending)
            .tempfile_in(Path::new(".").join(self.file.with_file_name("")))?;
        std::fs::write(&trial, bytes).map(|()| read(trial.path()))
    }
}

impl Change {
    fn cells(
        &self,
        list: &Path,
        plane: Option<Plane>,
        old_kind: Option<&str>,
    ) -> Result<Cells, String> {
        let is_webcam = self.kind.as_deref().or(old_kind) == Some("webcam");
        if let Some(source) =
            self.source.as_deref().filter(|source| !is_webcam && !source.trim().is_empty())
        {
            Media::beside(list, &one_line(source))?;
        }
        let line = |text: &Option<String>| text.as_deref().map(one_line).map(Cell::Text);
        let degrees =
            |number: Option<f64>| number.map(|number| Cell::Number((number * 1e6).round() / 1e6));
        let caption = self.caption.as_ref().map(|text| {
            Cell::Text(text.trim().lines().map(one_line).collect::<Vec<_>>().join("\n"))
        });
        let kind =
            line(&self.kind).filter(|_| self.kind.as_deref() != Some(old_kind.unwrap_or("place")));
        let position = match (plane, self.lat.zip(self.lon)) {
            (None, _) => [(LAT, self.lat), (LON, self.lon)],
            (Some(plane), Some((lat, lon))) => {
                let point = (plane.point(LatLon::new(lat, lon)) * 10.0).round() / 10.0;
                [(&["y", "lat"][..], Some(point.y)), (&["x", "lon"], Some(point.x))]
            }
            (Some(_), None) => [(LAT, None), (LON, None)],
        };
        let [lat, lon] = position.map(|(field, number)| (field, degrees(number)));
        let cells = [
            (NAME, line(&self.name)),
            lat,
            lon,
            (KIND, kind),
            (SOURCE, line(&self.source)),
            (CAPTION, caption),
            (CREDIT, line(&self.credit)),
        ];
        Ok(cells.into_iter().filter_map(|(field, cell)| Some((field, cell?))).collect())
    }
}

impl Cell {
    fn is_empty(&self) -> bool {
        matches!(self, Self::Text(text) if text.is_empty())
    }
}
