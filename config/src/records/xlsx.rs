//! Excel's workbooks. Each visible sheet that has a header is read.

use std::io::Cursor;
use std::path::Path;

use calamine::{Data, Reader, SheetType, SheetVisible, Xlsx, XlsxError};

use super::ListSpec;
use super::record::RecordSink;
use super::table::{self, Header, MAX_ROWS_ABOVE};
use crate::Problem;

const MAX_COLUMNS: usize = 256;

/// A row's number from 1, and its cells.
type Row = (usize, Vec<String>);

pub(super) fn read(
    file: &Path,
    bytes: &[u8],
    spec: &ListSpec<'_>,
    take: &mut RecordSink<'_>,
) -> Result<(), Problem> {
    let damaged =
        |error: XlsxError| Problem::in_file(file, format!("is not a whole workbook: {error}"));
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut tables = Vec::new();
    for sheet in book.sheets_metadata().to_vec() {
        if sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible {
            let rows = rows(&mut book, &sheet.name, spec).map_err(damaged)?;
            let candidates = rows.iter().take(MAX_ROWS_ABOVE).map(|row| Header::new(&row.1, spec));
            if let Some((header, first)) = table::best(candidates.zip(1..)) {
                tables.push((header, first, rows));
            }
        }
    }
    // A sheet of notes may happen to hold one word that is a column's name.
    let best = tables
        .iter()
        .map(|table| table.0.score())
        .max()
        .ok_or_else(|| table::no_header(file, spec))?;
    for (header, first, rows) in tables.iter().filter(|table| table.0.score() >= best.min(3)) {
        rows[*first..]
            .iter()
            .filter_map(|(line, cells)| header.record(*line, cells))
            .try_for_each(|record| take(Ok(record)))?;
    }
    Ok(())
}

/// Reads a sheet cell by cell, since a stray cell in the far corner would make the whole range
/// enormous.
fn rows(
    book: &mut Xlsx<Cursor<&[u8]>>,
    sheet: &str,
    spec: &ListSpec<'_>,
) -> Result<Vec<Row>, XlsxError> {
    let mut reader = book.worksheet_cells_reader(sheet)?;
    let mut rows = Vec::<Row>::new();
    let mut bytes = 0;
    while let Some(cell) =
        reader.next_cell()?.filter(|_| rows.len() <= spec.max_records + MAX_ROWS_ABOVE)
    {
        let line = cell.get_position().0 as usize + 1;
        let column = cell.get_position().1 as usize;
        let text = Data::from(cell.get_value().clone()).to_string();
        if text.is_empty() || column >= MAX_COLUMNS {
            continue;
        }
        // Any number of cells can share one long text.
        bytes += text.len() as u64;
        if bytes > spec.max_bytes {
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
