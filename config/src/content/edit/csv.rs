//! Editing a row of a table. A field that has no column yet gets one, after the others.

use std::ops::Range;
use std::path::Path;

use super::change::{Cell, Cells};
use crate::content::kind::KindTable;
use crate::content::list::{columns_of, spec};
use crate::records::{as_spreadsheet_text, find_header, first_row};

/// Edits one row of a table's text. `start` is the offset of the row, or `None` for a new one. With
/// no cells the row is removed.
pub(super) fn edit(
    file: &Path,
    kinds: &KindTable,
    mut text: String,
    start: Option<usize>,
    cells: Option<Cells>,
) -> Result<String, String> {
    let columns = columns_of(kinds.fields());
    let spec = spec(&columns);
    if text.trim().is_empty() {
        text = format!("{}\n", spec.example);
    }
    let (header, (header_start, separator)) =
        find_header(file, &text, &spec).map_err(|problem| problem.cause)?;
    let start = start.unwrap_or(text.len());
    let (mut row, old) = row_at(&text, start, separator);
    let Some(cells) = cells else {
        text.replace_range(old, "");
        return Ok(text);
    };

    let mut new_columns = String::new();
    row.resize(header.width(), String::new());
    for (field, cell) in cells {
        let written = match &cell {
            Cell::Text(text) => as_spreadsheet_text(text),
            // Where spreadsheets separate by semicolons, they take 46.5 for a date.
            Cell::Number(number) => {
                number.to_string().replace('.', if separator == b';' { "," } else { "." })
            }
        };
        let columns = header.columns(field);
        match columns.iter().find(|&&column| !row[column].trim().is_empty()).or(columns.first()) {
            Some(&column) => row[column] = written,
            None if cell.is_empty() => {}
            None => {
                new_columns += &format!("{}{}", char::from(separator), field[0]);
                row.push(written);
            }
        }
    }
    let mut writer = csv::WriterBuilder::new().delimiter(separator).from_writer(Vec::new());
    writer.write_record(&row).map_err(|error| error.to_string())?;
    text.replace_range(
        old,
        &String::from_utf8_lossy(&writer.into_inner().map_err(|error| error.to_string())?),
    );
    let header_end =
        text[..row_at(&text, header_start, separator).1.end].trim_end_matches('\n').len();
    text.insert_str(header_end, &new_columns);
    Ok(text)
}

/// The cells of the row that begins at an offset, and its bytes with the end of its last line.
fn row_at(text: &str, start: usize, separator: u8) -> (Vec<String>, Range<usize>) {
    let cells = first_row(&text[start..], separator);
    let lines = 1 + cells.iter().map(|cell| cell.matches('\n').count()).sum::<usize>();
    let length: usize = text[start..].split_inclusive('\n').take(lines).map(str::len).sum();
    (cells, start..start + length)
}
