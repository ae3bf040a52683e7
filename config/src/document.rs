//! A TOML file that is being read, and the mistakes that have been found in it.

use std::cell::{OnceCell, RefCell};
use std::ops::Range;
use std::path::Path;

use crate::problem::MAX_PROBLEMS;
use crate::{Problem, Problems};

/// A TOML file's text, and the mistakes that its readers have noted.
pub(crate) struct Document<'a> {
    pub file: &'a Path,
    text: &'a str,
    problems: RefCell<Vec<Problem>>,
    line_ends: OnceCell<Vec<usize>>,
}

impl<'a> Document<'a> {
    pub(crate) fn new(file: &'a Path, text: &'a str) -> Self {
        Self { file, text, problems: RefCell::default(), line_ends: OnceCell::new() }
    }

    /// Notes a mistake in some bytes of the text.
    pub(crate) fn note(&self, span: Range<usize>, cause: impl Into<String>, cure: Option<String>) {
        let mut problems = self.problems.borrow_mut();
        if problems.len() < MAX_PROBLEMS {
            problems.push(Problem::at(self.file, self.text, span, cause).with_cure(cure));
        }
    }

    /// Notes that the text is not TOML, with advice for the usual causes.
    pub(crate) fn note_syntax_error(&self, error: &toml::de::Error) {
        let span = error.span().unwrap_or_default();
        let cure = syntax_cure(self.text, span.start);
        self.note(span, error.message(), cure.map(str::to_owned));
    }

    /// The line, from 1, that holds a byte of the text.
    pub(crate) fn line_at(&self, offset: usize) -> usize {
        let ends = self
            .line_ends
            .get_or_init(|| self.text.match_indices('\n').map(|(end, _)| end).collect());
        ends.partition_point(|&end| end < offset) + 1
    }

    /// What was read, unless any mistake has been noted.
    pub(crate) fn finish<T>(self, value: Option<T>) -> Result<T, Problems> {
        let mut problems = self.problems.into_inner();
        problems.sort_by_key(|problem| problem.line);
        value.filter(|_| problems.is_empty()).ok_or(Problems(problems))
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
