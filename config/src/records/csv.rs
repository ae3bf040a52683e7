//! Text with separators, as spreadsheets save it and as people type it.

use std::path::Path;

use super::ListSpec;
use super::line_counter::LineCounter;
use super::record::{Record, RecordError, RecordSink};
use super::table::{self, Header, MAX_ROWS_ABOVE};
use crate::Problem;

const SEPARATORS: [u8; 4] = *b",;\t|";
const MAX_HEADER_LINES: usize = 32;

/// The cells of the row that a text begins with.
pub(crate) fn first_row(text: &str, separator: u8) -> Vec<String> {
    rows(&tidy(text, separator).0, separator).next().unwrap_or_default().1
}

/// The header, its offset, and the separator.
pub(crate) fn find_header(
    file: &Path,
    text: &str,
    spec: &ListSpec<'_>,
) -> Result<(Header, (usize, u8)), Problem> {
    // The header also shows the separator, so a `sep=` line matters only if it names an odd one.
    let declared =
        text.trim_start_matches('"').strip_prefix("sep=").and_then(|rest| rest.bytes().next());
    let separators = declared.filter(u8::is_ascii).into_iter().chain(SEPARATORS);
    let starts = [0].into_iter().chain(text.match_indices('\n').map(|(end, _)| end + 1));
    let candidates = starts.take(MAX_ROWS_ABOVE).flat_map(|start| {
        separators.clone().filter_map(move |separator| {
            let (_, cells) = rows(&header_text(&text[start..], separator), separator).next()?;
            Some((Header::new(&cells, spec), (start, separator)))
        })
    });
    table::best(candidates).ok_or_else(|| table::no_header(file, spec))
}

/// The first line, tidied; or the first few, if a quoted cell is wrapped over them.
fn header_text(text: &str, separator: u8) -> String {
    let ends = text.match_indices('\n').map(|(end, _)| end).chain([text.len()]);
    let mut tidied = ends.take(MAX_HEADER_LINES).map(|end| tidy(&text[..end], separator));
    let first = tidied.next().unwrap_or_default();
    match first.1 {
        None => first.0,
        Some(_) => tidied.find(|(_, open_quote)| open_quote.is_none()).unwrap_or(first).0,
    }
}

pub(super) fn read(
    file: &Path,
    text: &str,
    spec: &ListSpec<'_>,
    take: &mut RecordSink<'_>,
) -> Result<(), Problem> {
    let (_, (start, separator)) = find_header(file, text, spec)?;
    let lines_above = LineCounter::new(text).at(start) - 1;
    let (body, open_quote) = tidy(&text[start..], separator);
    let mut lines = LineCounter::new(&body);
    if let Some(offset) = open_quote {
        let problem = Problem::on_line(
            file,
            lines_above + lines.at(offset),
            "a quotation mark opens here and never closes",
        );
        return Err(
            problem.with_cure("close it, or check that the whole file was saved".to_owned())
        );
    }
    let mut rows = rows(&body, separator).peekable();
    let header = Header::new(&rows.next().unwrap_or_default().1, spec);
    while let Some((offset, cells)) = rows.next() {
        let Some(record) = header.record(lines_above + lines.at(offset), &cells) else { continue };
        let is_last = rows.peek().is_none() && !body.ends_with('\n');
        take(checked(record, &cells, &header, is_last))?;
    }
    Ok(())
}

fn checked(
    record: Record,
    cells: &[String],
    header: &Header,
    is_unended: bool,
) -> Result<Record, RecordError> {
    if cells.iter().skip(header.width()).any(|cell| !cell.trim().is_empty()) {
        let cure = "if a comma is both separator and decimal sign, or part of a name, \
                    put that cell in quotation marks";
        Err(record.error(&[], "this row has more cells than the header").cure(cure))
    } else if is_unended && cells.len() < header.width().min(3) {
        Err(record
            .error(&[], "the file ends in the middle of this row")
            .cure("check that the whole file was saved"))
    } else {
        Ok(record)
    }
}

/// Each row's offset and cells.
fn rows(text: &str, separator: u8) -> impl Iterator<Item = (usize, Vec<String>)> {
    let reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(text.as_bytes());
    reader.into_records().map_while(Result::ok).map(|row| {
        let offset = row.position().map_or(0, |position| position.byte() as usize);
        let blank_lines =
            text.as_bytes()[offset..].iter().take_while(|&&byte| byte == b'\n').count();
        (offset + blank_lines, row.iter().map(str::to_owned).collect())
    })
}

/// The text without the spaces that people type before a quoted cell, and the offset of a
/// quotation mark that is left open.
fn tidy(text: &str, separator: u8) -> (String, Option<usize>) {
    let mut tidied = String::with_capacity(text.len());
    let mut open = None;
    let mut cell_start = Some(0);
    let mut letters = text.chars().peekable();
    while let Some(letter) = letters.next() {
        match (letter, open, cell_start) {
            ('"', Some(_), _) if letters.next_if_eq(&'"').is_some() => tidied.push('"'),
            ('"', Some(_), _) => open = None,
            (_, Some(_), _) => {}
            ('"', None, Some(start)) => {
                tidied.truncate(start);
                open = Some(start);
                cell_start = None;
            }
            _ if letter == '\n' || letter == char::from(separator) => {
                cell_start = Some(tidied.len() + 1)
            }
            (' ', ..) => {}
            _ => cell_start = None,
        }
        tidied.push(letter);
    }
    (tidied, open)
}
