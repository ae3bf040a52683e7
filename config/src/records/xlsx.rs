//! Excel's workbooks. Each visible sheet that has a header is read.

use std::io::Cursor;
use std::path::Path;

use calamine::{Data, Reader, SheetType, SheetVisible, Xlsx, XlsxError};

use super::table::{self, Header, MAX_ROWS_ABOVE};
use super::{Form, Take};
use crate::Problem;

const MAX_COLUMNS: usize = 256;

/// Its number from 1, and its cells.
type Row = (usize, Vec<String>);

pub(super) fn read(
    file: &Path,
    bytes: &[u8],
    form: &Form<'_>,
    take: &mut Take<'_>,
) -> Result<(), Problem> {
    let damaged =
        |error: XlsxError| Problem::in_file(file, format!("is not a whole workbook: {error}"));
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut tables = Vec::new();
    for sheet in book.sheets_metadata().to_vec() {
        if sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible {
            let rows = rows(&mut book, &sheet.name, form).map_err(damaged)?;
            let candidates = rows.iter().take(MAX_ROWS_ABOVE).map(|row| Header::new(&row.1, form));
            tables.extend(
                table::best(candidates.zip(1..)).map(|(header, first)| (header, first, rows)),
            );
        }
    }
    // A sheet of notes may happen to hold one word that is a column's name.
    let best = tables
        .iter()
        .map(|table| table.0.score())
        .max()
        .ok_or_else(|| table::no_header(file, form))?;
    for (header, first, rows) in tables.iter().filter(|table| table.0.score() >= best.min(3)) {
        rows[*first..]
            .iter()
            .filter_map(|(line, cells)| header.record(*line, cells))
            .try_for_each(|record| take(Ok(record)))?;
    }
    Ok(())
}

/// Cell by cell, since a stray cell in the far corner would make the whole range enormous.
fn rows(
    book: &mut Xlsx<Cursor<&[u8]>>,
    sheet: &str,
    form: &Form<'_>,
) -> Result<Vec<Row>, XlsxError> {
    let (mut reader, mut rows, mut bytes) =
        (book.worksheet_cells_reader(sheet)?, Vec::<Row>::new(), 0);
    while let Some(cell) =
        reader.next_cell()?.filter(|_| rows.len() <= form.max_records + MAX_ROWS_ABOVE)
    {
        let (line, column) = (cell.get_position().0 as usize + 1, cell.get_position().1 as usize);
        let text = Data::from(cell.get_value().clone()).to_string();
        if text.is_empty() || column >= MAX_COLUMNS {
            continue;
        }
        // Any number of cells can share one long text.
        bytes += text.len() as u64;
        if bytes > form.max_bytes {
            return Err(XlsxError::Unexpected("its cells hold more text than a file may"));
        }
        if rows.last().is_none_or(|row| row.0 != line) {
            rows.push((line, Vec::new()));
        }
        if let Some((_, cells)) = rows.last_mut() {
            cells.resize(cells.len().max(column + 1), String::new());
            cells[column] = text;
        }
    }
    Ok(rows)
}
