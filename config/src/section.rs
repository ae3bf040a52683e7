//! Reading TOML key by key, so that one pass finds every mistake.
//!
//! A [`Section`] remembers which keys were asked for. Whatever else it holds is a mistake, and the
//! nearest of those keys is the likely cure. A reader that finds a bad value notes it and goes on
//! as if the key were absent.

use std::cell::{OnceCell, RefCell};
use std::ops::Range;
use std::path::{Path, PathBuf};

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::problem::MAX_PROBLEMS;
use crate::records::{ColumnNames, Record, is_name_of};
use crate::rules::{as_text, integer, list, string};
use crate::values::nearest;
use crate::{Problem, Problems, text};

const MAX_BYTES: u64 = 16 << 20;
/// The newest version of the TOML formats.
const VERSION: i64 = 1;

/// Reads a TOML file through `read`.
pub(crate) fn read_file<T>(
    file: &Path,
    read: impl FnOnce(&mut Section<'_>) -> T,
) -> Result<T, Problems> {
    read_text(file, &text::decode(&text::read_bytes(file, MAX_BYTES)?), read)
}

pub(crate) fn read_text<T>(
    file: &Path,
    text: &str,
    read: impl FnOnce(&mut Section<'_>) -> T,
) -> Result<T, Problems> {
    let document =
        Document { file, text, problems: RefCell::default(), line_ends: OnceCell::new() };
    let value = match DeTable::parse(text) {
        Ok(table) => {
            let title = "the top of the file".to_owned();
            Some(Section::read(&document, title, table.get_ref(), 0..0, |root| {
                check_version(root);
                read(root)
            }))
        }
        Err(error) => {
            let span = error.span().unwrap_or_default();
            let cure = syntax_cure(text, span.start);
            document.note(span, error.message(), cure.map(str::to_owned));
            None
        }
    };
    let mut problems = document.problems.into_inner();
    problems.sort_by_key(|problem| problem.line);
    value.filter(|_| problems.is_empty()).ok_or(Problems(problems))
}

fn check_version(root: &mut Section<'_>) {
    let version = root.get("version", |value| integer::<i64>(value, 1..=i64::MAX));
    if let Some(version) = version.filter(|&version| version > VERSION) {
        let cause =
            format!("this file has version {version}, and this Perigon reads up to {VERSION}");
        root.complain("version", cause, "upgrade Perigon");
    }
}

fn syntax_cure(text: &str, at: usize) -> Option<&'static str> {
    let start = text.get(..at)?.rfind('\n').map_or(0, |end| end + 1);
    let line = text[start..].lines().next()?;
    if line.contains(['“', '”', '„', '‘', '’']) {
        Some("use straight quotation marks: \"")
    } else if line.contains('\\') {
        Some("write paths with / instead of \\")
    } else if line.contains(['−', '–', '\u{a0}']) {
        Some("use a plain hyphen for a minus sign, and plain spaces")
    } else if line
        .as_bytes()
        .windows(3)
        .any(|w| w[0].is_ascii_digit() && w[1] == b',' && w[2].is_ascii_digit())
    {
        Some("numbers take a decimal point, not a comma")
    } else {
        None
    }
}

struct Document<'a> {
    file: &'a Path,
    text: &'a str,
    problems: RefCell<Vec<Problem>>,
    line_ends: OnceCell<Vec<usize>>,
}

impl Document<'_> {
    fn note(&self, span: Range<usize>, cause: impl Into<String>, cure: Option<String>) {
        let mut problems = self.problems.borrow_mut();
        if problems.len() < MAX_PROBLEMS {
            problems.push(Problem::at(self.file, self.text, span, cause).with_cure(cure));
        }
    }

    fn line_at(&self, offset: usize) -> usize {
        let ends = self
            .line_ends
            .get_or_init(|| self.text.match_indices('\n').map(|(end, _)| end).collect());
        ends.partition_point(|&end| end < offset) + 1
    }
}

/// One table of a file.
pub(crate) struct Section<'a> {
    document: &'a Document<'a>,
    title: String,
    table: &'a DeTable<'a>,
    span: Range<usize>,
    known: Vec<&'static str>,
    /// Keys that are no mistake, though nobody asked for them by that name.
    excused: Vec<&'a str>,
}

impl<'a> Section<'a> {
    fn read<T>(
        document: &'a Document<'a>,
        title: String,
        table: &'a DeTable<'a>,
        span: Range<usize>,
        read: impl FnOnce(&mut Section<'_>) -> T,
    ) -> T {
        let mut section =
            Self { document, title, table, span, known: Vec::new(), excused: Vec::new() };
        let value = read(&mut section);
        let is_known = |key: &str| section.known.contains(&key) || section.excused.contains(&key);
        for key in table.keys().filter(|key| !is_known(key.get_ref())) {
            let cure = nearest(key.get_ref(), section.known.iter().copied()).map(|nearest| {
                format!("did you mean `{nearest}`? The keys here are {}", section.known.join(", "))
            });
            document.note(
                key.span(),
                format!("`{}` is not a key of {}", key.get_ref(), section.title),
                cure,
            );
        }
        value
    }

    fn value(&mut self, key: &'static str) -> Option<&'a Spanned<DeValue<'a>>> {
        self.known.push(key);
        self.table.get(key)
    }

    pub(crate) fn has(&self, key: &str) -> bool {
        self.table.contains_key(key)
    }

    /// The value of a key, if it is there and `rule` accepts it.
    pub(crate) fn get<T>(
        &mut self,
        key: &'static str,
        rule: impl FnOnce(&DeValue<'_>) -> Result<T, String>,
    ) -> Option<T> {
        let value = self.value(key)?;
        rule(value.get_ref())
            .map_err(|cause| self.document.note(value.span(), format!("`{key}`: {cause}"), None))
            .ok()
    }

    /// The same, for a key that must be there.
    pub(crate) fn require<T>(
        &mut self,
        key: &'static str,
        rule: impl FnOnce(&DeValue<'_>) -> Result<T, String>,
    ) -> Option<T> {
        if !self.has(key) {
            self.document.note(self.span.clone(), format!("{} lacks `{key}`", self.title), None);
        }
        self.get(key, rule)
    }

    /// A path, relative to the file.
    pub(crate) fn path(&mut self, key: &'static str) -> Option<PathBuf> {
        self.get(key, string).map(|path| beside(&self.folder(), &path))
    }

    /// One path or a list of them, relative to the file.
    pub(crate) fn paths(&mut self, key: &'static str) -> Vec<PathBuf> {
        let written = self.get(key, |value| {
            if value.is_array() {
                list(value, string)
            } else {
                string(value).map(|path| vec![path])
            }
        });
        written.into_iter().flatten().map(|path| beside(&self.folder(), &path)).collect()
    }

    /// The table as a record, whose keys may have any of their fields' names.
    pub(crate) fn record(&mut self, fields: &[ColumnNames]) -> Record {
        self.known.extend(fields.iter().map(|field| field[0]));
        let mut record = Record::on_line(self.document.line_at(self.span.start));
        for (key, value) in self.table {
            let (key, folded) = (key.get_ref().as_ref(), perigon_places::fold(key.get_ref()));
            if fields.iter().any(|field| is_name_of(&folded, field)) {
                self.excused.push(key);
                match as_text(value.get_ref()) {
                    Ok(text) => record.add(key, &text, self.document.line_at(value.span().start)),
                    Err(cause) => {
                        self.document.note(value.span(), format!("`{key}`: {cause}"), None)
                    }
                }
            }
        }
        record
    }

    /// These keys are another reader's.
    pub(crate) fn leave(&mut self, keys: &[&'static str]) {
        self.known.extend(keys);
    }

    /// These keys have their use, but not here.
    pub(crate) fn refuse<const N: usize>(&mut self, keys: [&'static str; N], why: &str) {
        self.leave(&keys);
        keys.into_iter()
            .filter(|key| self.has(key))
            .for_each(|key| self.complain(key, format!("`{key}` {why}"), ""));
    }

    /// So are all that this one does not ask for.
    pub(crate) fn leave_the_rest(&mut self) {
        self.excused.extend(self.table.keys().map(|key| key.get_ref().as_ref()));
    }

    /// Reads `[key]`, or an empty table if there is none.
    pub(crate) fn section<T>(
        &mut self,
        key: &'static str,
        read: impl FnOnce(&mut Section<'_>) -> T,
    ) -> T {
        let (empty, value) = (DeTable::new(), self.value(key));
        let table = value.and_then(|value| value.get_ref().as_table());
        if let (Some(value), None) = (value, table) {
            self.document.note(
                value.span(),
                format!("`{key}` must be one table"),
                Some(format!("write [{key}] on a line of its own")),
            );
        }
        Section::read(
            self.document,
            format!("[{key}]"),
            table.unwrap_or(&empty),
            value.map_or(0..0, Spanned::span),
            read,
        )
    }

    /// Reads each `[[key]]`, of which there may be `most`. A lone `[key]` counts as one.
    pub(crate) fn sections<T>(
        &mut self,
        key: &'static str,
        most: usize,
        mut read: impl FnMut(&mut Section<'_>) -> Option<T>,
    ) -> Vec<T> {
        let Some(value) = self.value(key) else { return Vec::new() };
        let items = value.get_ref().as_array().map_or(std::slice::from_ref(value), |array| array);
        if let Some(extra) = items.get(most) {
            self.document.note(
                extra.span(),
                format!("there are {} of [[{key}]], and the limit is {most}", items.len()),
                None,
            );
        }
        let read_item = |item: &'a Spanned<DeValue<'a>>| match item.get_ref().as_table() {
            Some(table) => {
                Section::read(self.document, format!("[[{key}]]"), table, item.span(), &mut read)
            }
            None => {
                self.document.note(
                    item.span(),
                    format!("`{key}` must be a table"),
                    Some(format!("write [[{key}]] on a line of its own")),
                );
                None
            }
        };
        items.iter().take(most).filter_map(read_item).collect()
    }

    /// Notes a mistake that no single value shows, at a key or else at the table's header.
    pub(crate) fn complain(&self, key: &str, cause: impl Into<String>, cure: &str) {
        let span = self.table.get(key).map_or(self.span.clone(), Spanned::span);
        self.document.note(span, cause, (!cure.is_empty()).then(|| cure.to_owned()));
    }

    /// The folder that the file's paths are relative to.
    pub(crate) fn folder(&self) -> PathBuf {
        self.document.file.parent().unwrap_or(Path::new("")).to_owned()
    }
}

/// A path that was written in a file of this folder, perhaps on Windows.
pub(crate) fn beside(folder: &Path, written: &str) -> PathBuf {
    folder.join(written.replace('\\', "/"))
}
