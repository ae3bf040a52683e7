//! Rows under a header, whether they come from text or from a workbook.

use std::path::Path;
use std::rc::Rc;

use perigon_places::fold;

use super::ListSpec;
use super::formula_guard::unguarded;
use super::record::{ColumnNames, Record, is_folded, is_name_of};
use crate::Problem;

/// How far down a header is looked for.
pub(super) const MAX_ROWS_ABOVE: usize = 100;

const SUMS: [&str; 7] = ["total", "totals", "grand total", "sum", "summe", "gesamt", "ergebnis"];

pub(crate) struct Header {
    keys: Vec<Rc<str>>,
    /// For each column, whether it is one of the expected fields.
    is_known: Vec<bool>,
}

impl Header {
    pub(super) fn new(cells: &[impl AsRef<str>], spec: &ListSpec<'_>) -> Self {
        let is_known = |key: &str| spec.fields.iter().any(|field| is_name_of(key, field));
        let key = |cell: &str| {
            // A unit or a hint may follow in brackets: `Latitude (°)`.
            let whole = fold(cell);
            let first = fold(cell.split(['(', '[']).next().unwrap_or(cell));
            Rc::from(if !is_known(&whole) && is_known(&first) { first } else { whole })
        };
        let keys: Vec<Rc<str>> = cells.iter().map(|cell| key(cell.as_ref())).collect();
        Self { is_known: keys.iter().map(|key| is_known(key)).collect(), keys }
    }

    /// How much the row looks like a header.
    pub(super) fn score(&self) -> usize {
        self.is_known.iter().filter(|&&is_known| is_known).count()
    }

    /// The columns that hold a field, the one that counts first.
    pub(crate) fn columns(&self, field: ColumnNames) -> Vec<usize> {
        let named =
            |name| (0..self.width()).filter(move |&column| is_folded(&self.keys[column], name));
        field.iter().copied().flat_map(named).collect()
    }

    pub(crate) fn width(&self) -> usize {
        self.keys.len()
    }

    /// The record of a row, or `None` for one that is empty, a comment, the columns' sums, or the
    /// header once more.
    pub(super) fn record(&self, line: usize, cells: &[impl AsRef<str>]) -> Option<Record> {
        let known = || {
            cells
                .iter()
                .map(AsRef::as_ref)
                .zip(&self.keys)
                .zip(&self.is_known)
                .filter(|cell| *cell.1)
                .map(|cell| cell.0)
        };
        let after_hash = cells.first()?.as_ref().trim_start().strip_prefix('#');
        if after_hash.is_some_and(|rest| !rest.starts_with(|c: char| c.is_ascii_digit()))
            || SUMS.iter().any(|word| {
                cells[0].as_ref().trim().trim_end_matches(':').eq_ignore_ascii_case(word)
            })
            || known().all(|(text, key)| text.trim().is_empty() || fold(text) == **key)
        {
            return None;
        }
        let mut record = Record::on_line(line);
        cells
            .iter()
            .zip(&self.keys)
            .for_each(|(cell, key)| record.add_folded(key.clone(), unguarded(cell.as_ref()), line));
        Some(record)
    }
}

/// The first of the candidates that look most like a header.
pub(super) fn best<T>(candidates: impl Iterator<Item = (Header, T)>) -> Option<(Header, T)> {
    candidates
        .filter(|(header, _)| header.score() > 0)
        .min_by_key(|(header, _)| std::cmp::Reverse(header.score()))
}

pub(super) fn no_header(file: &Path, spec: &ListSpec<'_>) -> Problem {
    Problem::on_line(file, 1, "no row names the columns")
        .with_cure(format!("begin with a row such as: {}", spec.example))
}
