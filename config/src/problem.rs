//! Mistakes in files, shown with their line.

use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};

/// A line longer than this is not worth printing.
const MAX_QUOTED_BYTES: usize = 400;
/// The most mistakes that are reported for a file. More would only bury the first ones.
pub(crate) const MAX_PROBLEMS: usize = 100;

/// One mistake.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Problem {
    /// The file that holds the mistake.
    pub file: PathBuf,
    /// The mistake's line, from 1, unless it concerns the whole file.
    pub line: Option<usize>,
    /// What is wrong.
    pub cause: String,
    /// What would probably put the mistake right.
    pub cure: Option<String>,
    /// The text of the line, and the bytes of it that are wrong.
    quote: Option<Box<(String, Range<usize>)>>,
}

impl Problem {
    pub(crate) fn in_file(file: &Path, cause: impl Into<String>) -> Self {
        Self { file: file.to_owned(), line: None, cause: cause.into(), cure: None, quote: None }
    }

    /// A mistake in some bytes of a file's text.
    pub(crate) fn at(
        file: &Path,
        text: &str,
        span: Range<usize>,
        cause: impl Into<String>,
    ) -> Self {
        let start = span.start.min(text.len());
        let before = &text.as_bytes()[..start];
        let line_start = before.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
        let line = text[line_start..].lines().next().unwrap_or_default();
        let within = |byte: usize| (byte.max(start) - line_start).min(line.len());
        let span = within(span.start)..within(span.end);
        let may_hold_secret = line.to_lowercase().contains("passw")
            || (line.contains("://") && line.contains(['?', '@']));
        let is_quotable =
            line.len() <= MAX_QUOTED_BYTES && line.get(span.clone()).is_some() && !may_hold_secret;
        Self {
            line: Some(before.iter().filter(|&&byte| byte == b'\n').count() + 1),
            quote: is_quotable.then(|| Box::new((line.to_owned(), span))),
            ..Self::in_file(file, cause)
        }
    }

    /// A mistake somewhere in a line, or in a row of a workbook.
    pub(crate) fn on_line(file: &Path, line: usize, cause: impl Into<String>) -> Self {
        Self { line: Some(line), ..Self::in_file(file, cause) }
    }

    pub(crate) fn with_cure(self, cure: impl Into<Option<String>>) -> Self {
        Self { cure: cure.into(), ..self }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = self.line.map(|line| format!(", line {line}")).unwrap_or_default();
        write!(f, "{}{line}: {}", self.file.display(), printable(&self.cause))?;
        if let (Some((text, span)), Some(line)) = (self.quote.as_deref(), self.line) {
            let indent = " ".repeat(text[..span.start].chars().count());
            let marks = "^".repeat(text[span.clone()].chars().count().max(1));
            write!(f, "\n{line:5} | {}\n      | {indent}{marks}", printable(text))?;
        }
        if let Some(cure) = &self.cure {
            write!(f, "\n      = {}", printable(cure))?;
        }
        Ok(())
    }
}

fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// Every mistake that was found: at least one, in the order of their lines.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problems(pub(crate) Vec<Problem>);

impl Problems {
    /// The mistakes.
    pub fn list(&self) -> &[Problem] {
        &self.0
    }
}

impl From<Problem> for Problems {
    fn from(problem: Problem) -> Self {
        Self(vec![problem])
    }
}

impl fmt::Display for Problems {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.len() > 1 {
            write!(f, "there are {} mistakes\n\n", self.0.len())?;
        }
        f.write_str(&self.0.iter().map(Problem::to_string).collect::<Vec<_>>().join("\n\n"))
    }
}

impl std::error::Error for Problems {}
