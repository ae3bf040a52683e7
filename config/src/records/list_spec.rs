//! What a caller expects of a list.

use super::record::ColumnNames;

/// What a file is expected to hold.
pub(crate) struct ListSpec<'a> {
    /// The header of a table is the row that names the most of these.
    pub fields: &'a [ColumnNames],
    /// A header that people can copy.
    pub example: &'static str,
    pub max_bytes: u64,
    pub max_records: usize,
}
