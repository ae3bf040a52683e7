//! Keeping spreadsheets from taking a cell's text for a formula.

/// A spreadsheet takes a cell that begins so for a formula.
const FORMULA_SIGNS: [char; 4] = ['=', '+', '-', '@'];

/// A cell that a spreadsheet shows as text, whatever it holds.
pub fn as_spreadsheet_text(text: &str) -> String {
    format!("{}{text}", if text.trim_start().starts_with(FORMULA_SIGNS) { "'" } else { "" })
}

/// A cell's text without the mark that [`as_spreadsheet_text`] may have put before it.
pub(super) fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| rest.starts_with(FORMULA_SIGNS)).unwrap_or(cell)
}
