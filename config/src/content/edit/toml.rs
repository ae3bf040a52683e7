//! Editing a `[[hotspot]]` table, by replacing only the bytes of its values.

use std::ops::Range;

use perigon_places::fold;
use toml::de::DeTable;

use super::change::{Cell, Cells};
use crate::records::is_name_of;

/// Edits one `[[hotspot]]` of a file's text. `start` is the offset of the table's line, or `None`
/// for a new one. With no cells the table is removed.
pub(super) fn edit(
    mut text: String,
    start: Option<usize>,
    cells: Option<Cells>,
) -> Result<String, String> {
    let start = start.unwrap_or_else(|| {
        text.push_str(if text.is_empty() { "[[hotspot]]\n" } else { "\n[[hotspot]]\n" });
        text.len() - "[[hotspot]]\n".len()
    });
    let mut splices = splices(&text, start, cells)?;
    splices.sort_by_key(|splice| splice.0.start);
    splices.into_iter().rev().for_each(|(range, new)| text.replace_range(range, &new));
    Ok(text)
}

fn splices(
    text: &str,
    start: usize,
    cells: Option<Cells>,
) -> Result<Vec<(Range<usize>, String)>, String> {
    let root = DeTable::parse(text)
        .map_err(|error| format!("the file must be mended first: {}", error.message()))?;
    let all = root.get_ref().get("hotspot").map_or(&[][..], |value| {
        value.get_ref().as_array().map_or(std::slice::from_ref(value), |array| array)
    });
    let found =
        all.iter().find(|item| item.span().start >= start && text[item.span()].starts_with('['));
    let (header, table) = found
        .and_then(|item| Some((item.span(), item.get_ref().as_table()?)))
        .ok_or("only hotspots that are written as [[hotspot]] tables are edited here")?;
    let line_end = |at: usize| text[at..].find('\n').map_or(text.len(), |length| at + length + 1);
    let Some(cells) = cells else {
        let statements =
            table.iter().map(|(key, value)| key.span().start..value.span().end).chain([header]);
        let with_blank_rest = |range: Range<usize>| {
            let rest = &text[range.end..line_end(range.end)];
            (range.start..range.end + rest.len() - rest.trim_start().len(), String::new())
        };
        return Ok(statements.map(with_blank_rest).collect());
    };
    let end = line_end(table.values().map(|value| value.span().end).fold(header.end, usize::max));
    let mut splices = Vec::new();
    for (field, cell) in cells {
        let written = match &cell {
            Cell::Text(text) => toml::Value::from(text.as_str()).to_string(),
            Cell::Number(number) => number.to_string(),
        };
        let before = splices.len();
        splices.extend(
            table
                .iter()
                .filter(|(key, _)| is_name_of(&fold(key.get_ref()), field))
                .map(|(_, value)| (value.span(), written.clone())),
        );
        if splices.len() == before && !cell.is_empty() {
            splices.push((end..end, format!("{} = {written}\n", field[0])));
        }
    }
    Ok(splices)
}
