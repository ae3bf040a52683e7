//! Reading TOML key by key, so that one pass finds every mistake.
//!
//! A [`Section`] remembers which keys were asked for. Whatever else it holds is a mistake, and the
//! nearest of those keys is the likely cure. A reader that finds a bad value notes it and goes on
//! as if the key were absent.

use std::cell::{OnceCell, RefCell};
use std::fmt::Display;
use std::ops::{Range, RangeInclusive};
use std::path::{Path, PathBuf};

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::problem::MOST_PROBLEMS;
use crate::records::{Field, Record, is_name_of};
use crate::values::parse_number;
use crate::{Problem, Problems, text};

const MOST_BYTES: u64 = 16 << 20;
/// The newest version of the TOML formats.
const VERSION: i64 = 1;

/// Reads a TOML file through `read`.
pub(crate) fn read_file<T>(
    file: &Path,
    read: impl FnOnce(&mut Section<'_>) -> T,
) -> Result<T, Problems> {
    read_text(file, &text::decode(&text::read_bytes(file, MOST_BYTES)?), read)
}

pub(crate) fn read_text<T>(
    file: &Path,
    text: &str,
    read: impl FnOnce(&mut Section<'_>) -> T,
) -> Result<T, Problems> {
    let document =
        Document { file, text, problems: RefCell::default(), line_ends: OnceCell::new() };
    let value = match DeTable::parse(text) {
        Ok(table) => Some(Section::read(
            &document,
            "the top of the file".to_owned(),
            table.get_ref(),
            0..0,
            |root| {
                let version = root.get("version", |value| integer::<i64>(value, 1..=i64::MAX));
                if let Some(version) = version.filter(|&version| version > VERSION) {
                    root.complain("version", format!("this file has version {version}, and this Perigon reads up to {VERSION}"), "upgrade Perigon");
                }
                read(root)
            },
        )),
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
        if problems.len() < MOST_PROBLEMS {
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
        self.get(key, string).map(|path| self.folder().join(path.replace('\\', "/")))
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
        written
            .into_iter()
            .flatten()
            .map(|path| self.folder().join(path.replace('\\', "/")))
            .collect()
    }

    /// The table as a record, whose keys may have any of their fields' names.
    pub(crate) fn record(&mut self, fields: &[Field]) -> Record {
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

/// The candidate that is most like `word`.
pub(crate) fn nearest<'a>(
    word: &str,
    candidates: impl Iterator<Item = &'a str>,
) -> Option<&'a str> {
    let word: String = word.chars().take(64).flat_map(char::to_lowercase).collect();
    let likeness = |other: &str| {
        strsim::jaro_winkler(&word, other) + strsim::normalized_damerau_levenshtein(&word, other)
    };
    candidates.max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
}

fn expected(what: &str, value: &DeValue<'_>) -> String {
    let kind = value.type_str();
    format!("expected {what}, not {} {kind}", if kind.starts_with(['a', 'i']) { "an" } else { "a" })
}

pub(crate) fn string(value: &DeValue<'_>) -> Result<String, String> {
    value
        .as_str()
        .map(|text| text.trim().to_owned())
        .ok_or_else(|| expected("text in quotation marks", value))
}

/// A value as it would be written in a flag: a list has commas between its items.
pub(crate) fn as_text(value: &DeValue<'_>) -> Result<String, String> {
    match value {
        DeValue::Array(_) => Ok(list(value, as_text)?.join(",")),
        DeValue::Boolean(truth) => Ok(truth.to_string()),
        DeValue::Datetime(date) => Ok(date.to_string()),
        DeValue::Integer(_) | DeValue::Float(_) => Ok(any_number(value)?.to_string()),
        _ => string(value),
    }
}

/// A name, which may also be written as a bare number.
pub(crate) fn name(value: &DeValue<'_>) -> Result<String, String> {
    let name = value.as_integer().map_or_else(|| string(value), |number| Ok(number.to_string()))?;
    if name.is_empty() { Err("must not be empty".to_owned()) } else { Ok(name) }
}

pub(crate) fn boolean(value: &DeValue<'_>) -> Result<bool, String> {
    value.as_bool().ok_or_else(|| expected("true or false", value))
}

/// Text that names a `T`.
pub(crate) fn parsed<T: std::str::FromStr<Err: Display>>(value: &DeValue<'_>) -> Result<T, String> {
    string(value)?.parse().map_err(|error: T::Err| error.to_string())
}

/// Any finite number, even one in quotation marks.
pub(crate) fn any_number(value: &DeValue<'_>) -> Result<f64, String> {
    match value {
        DeValue::Integer(whole) => i64::from_str_radix(whole.as_str(), whole.radix())
            .map(|n| n as f64)
            .map_err(|error| error.to_string()),
        DeValue::Float(number) => parse_number(number.as_str()),
        DeValue::String(text) => parse_number(text),
        _ => Err(expected("a number", value)),
    }
}

pub(crate) fn number(value: &DeValue<'_>, range: RangeInclusive<f64>) -> Result<f64, String> {
    within(any_number(value)?, range)
}

pub(crate) fn integer<T: TryFrom<i64>>(
    value: &DeValue<'_>,
    range: RangeInclusive<i64>,
) -> Result<T, String> {
    let number = any_number(value)?;
    if number.fract() != 0.0 {
        return Err(format!("{number} is not a whole number"));
    }
    T::try_from(within(number as i64, range)?).map_err(|_| format!("{number} is too large"))
}

pub(crate) fn within<T: PartialOrd + Display>(
    number: T,
    range: RangeInclusive<T>,
) -> Result<T, String> {
    if range.contains(&number) {
        Ok(number)
    } else {
        Err(format!("{number} is outside {} to {}", range.start(), range.end()))
    }
}

pub(crate) fn list<T>(
    value: &DeValue<'_>,
    rule: impl Fn(&DeValue<'_>) -> Result<T, String>,
) -> Result<Vec<T>, String> {
    let items = value.as_array().ok_or_else(|| expected("a list in square brackets", value))?;
    items.iter().map(|item| rule(item.get_ref())).collect()
}

/// A list of exactly N values.
pub(crate) fn array<T, const N: usize>(
    value: &DeValue<'_>,
    rule: impl Fn(&DeValue<'_>) -> Result<T, String>,
) -> Result<[T; N], String> {
    list(value, rule)?
        .try_into()
        .map_err(|items: Vec<T>| format!("expected {N} values, not {}", items.len()))
}

/// One of a few words, in any case.
pub(crate) fn choice<T: Copy>(word: &str, choices: &[(&str, T)]) -> Result<T, String> {
    let names = || choices.iter().map(|choice| choice.0);
    let found = choices.iter().find(|choice| {
        choice.0.eq_ignore_ascii_case(crate::values::narrow(word).trim().trim_end_matches('.'))
    });
    found.map(|choice| choice.1).ok_or_else(|| {
        let nearest = nearest(word, names()).unwrap_or_default();
        format!(
            "`{word}` is none of {}; did you mean `{nearest}`?",
            names().collect::<Vec<_>>().join(", ")
        )
    })
}
