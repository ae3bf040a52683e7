//! One entry of a list, as named cells of text, and what can be wrong with it.

use std::path::Path;
use std::rc::Rc;

use perigon_geometry::Plane;
use perigon_places::fold;

use crate::Problem;

/// A column's names, the proper one first. Case, accents and punctuation do not count.
pub(crate) type ColumnNames = &'static [&'static str];

/// A row, a feature or a TOML table.
#[derive(Clone, Debug, Default)]
pub(crate) struct Record {
    /// The line on which the record begins, from 1.
    pub line: usize,
    pub(super) cells: Vec<Cell>,
    /// Whether the record's format writes the longitude before the latitude.
    pub is_lon_first: bool,
    /// The plane whose units the record's positions and lengths are in, if they are not on the
    /// Earth.
    pub plane: Option<Plane>,
}

#[derive(Clone, Debug)]
pub(super) struct Cell {
    /// The column's name, folded.
    key: Rc<str>,
    text: String,
    line: usize,
}

/// Why a record is of no use.
#[derive(Clone, Debug)]
pub struct RecordError {
    line: usize,
    cause: String,
    cure: Option<String>,
}

impl RecordError {
    /// Adds what to do about the mistake.
    pub fn cure(self, cure: impl Into<String>) -> Self {
        Self { cure: Some(cure.into()), ..self }
    }

    /// The mistake as a problem of a file. No line is quoted, since a row may hold a password.
    pub(crate) fn in_file(self, file: &Path) -> Problem {
        Problem::on_line(file, self.line, self.cause).with_cure(self.cure)
    }
}

/// Whether a folded key is one of a field's names.
pub(crate) fn is_name_of(key: &str, field: ColumnNames) -> bool {
    field.iter().any(|name| is_folded(key, name))
}

pub(super) fn is_folded(key: &str, name: &str) -> bool {
    name.bytes().filter(|&byte| byte != b'_').eq(key.bytes())
}

impl Record {
    pub(crate) fn on_line(line: usize) -> Self {
        Self { line, ..Self::default() }
    }

    /// Adds a cell. Empty text is as good as none. Of two cells with the same key, the first
    /// counts.
    pub(crate) fn add(&mut self, key: &str, text: &str, line: usize) {
        self.add_folded(fold(key).into(), text, line);
    }

    pub(super) fn add_folded(&mut self, key: Rc<str>, text: &str, line: usize) {
        let text = text.trim_matches(|c: char| {
            c.is_whitespace() || "\u{feff}\u{200b}\u{200e}\u{200f}".contains(c)
        });
        if !text.is_empty() {
            self.cells.push(Cell { key, text: text.to_owned(), line });
        }
    }

    fn cell(&self, field: &[&str]) -> Option<&Cell> {
        field.iter().find_map(|name| self.cells.iter().find(|cell| is_folded(&cell.key, name)))
    }

    pub(crate) fn text(&self, field: &[&str]) -> Option<&str> {
        self.cell(field).map(|cell| cell.text.as_str())
    }

    /// A field's value, if it has one, through a rule.
    pub(crate) fn get<T>(
        &self,
        field: ColumnNames,
        rule: impl FnOnce(&str) -> Result<T, String>,
    ) -> Result<Option<T>, RecordError> {
        self.text(field)
            .map(rule)
            .transpose()
            .map_err(|cause| self.error(field, format!("`{}`: {cause}", field[0])))
    }

    /// A length that the record gives, on the ground.
    pub(crate) fn length_m(&self, text: &str) -> Result<f64, String> {
        Ok(crate::parse_length_m(text)? * self.plane.map_or(1.0, Plane::unit_m))
    }

    pub(crate) fn error(&self, field: &[&str], cause: impl Into<String>) -> RecordError {
        RecordError {
            line: self.cell(field).map_or(self.line, |cell| cell.line),
            cause: cause.into(),
            cure: None,
        }
    }
}

/// Takes each record, or what is wrong with it. An error ends the reading.
pub(super) type RecordSink<'a> = dyn FnMut(Result<Record, RecordError>) -> Result<(), Problem> + 'a;
