//! Lists of things, from any of the formats that people keep them in.
//!
//! Each format is read into the same [`Record`]s of named text, so that what a column means, and
//! what can be wrong with it, is written once.

mod archive;
mod csv;
mod formula_guard;
mod geojson;
mod kml;
mod line_counter;
mod list_spec;
mod outline;
mod record;
mod table;
mod xlsx;
mod xml;

use std::path::Path;

use perigon_geometry::Plane;

pub(crate) use self::archive::read_member;
pub(crate) use self::csv::{find_header, first_row};
pub use self::formula_guard::as_spreadsheet_text;
pub(crate) use self::geojson::each_feature;
pub(crate) use self::list_spec::ListSpec;
pub use self::record::RecordError;
pub(crate) use self::record::{ColumnNames, Record, is_name_of};
pub use self::xml::Element;
use crate::{Problem, text};

/// Reads a table, a workbook, GeoJSON, KML or KMZ. Which it is goes by its contents, not its name.
pub(crate) fn read(
    file: &Path,
    spec: &ListSpec<'_>,
    plane: Option<Plane>,
    mut each: impl FnMut(Result<Record, RecordError>),
) -> Result<(), Problem> {
    let mut count = 0;
    let take = &mut |record: Result<Record, RecordError>| {
        count += 1;
        if count > spec.max_records {
            let cause = format!("has more than the limit of {} entries", spec.max_records);
            return Err(Problem::in_file(file, cause));
        }
        each(record.map(|record| Record { plane, ..record }));
        Ok(())
    };
    let bytes = text::read_bytes(file, spec.max_bytes)?;
    if is_zip(&bytes) {
        return match archive::open(file, &bytes, spec.max_bytes)? {
            archive::Contents::Workbook => xlsx::read(file, &bytes, spec, take),
            archive::Contents::Kml(documents) => documents
                .iter()
                .try_for_each(|bytes| kml::read(file, &text::decode(bytes), plane, take)),
        };
    }
    if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        let cure = "save it as .xlsx or .csv, without a password".to_owned();
        return Err(Problem::in_file(file, "is an old or a locked Excel file").with_cure(cure));
    }
    let text = text::decode(&bytes);
    drop(bytes);
    match Syntax::of(file, &text) {
        _ if text.trim_start().is_empty() => Err(Problem::in_file(file, "is empty")),
        Syntax::Json => geojson::read(file, &text, plane, take),
        Syntax::Xml => kml::read(file, &text, plane, take),
        Syntax::Csv => csv::read(file, &text, spec, take),
    }
}

/// Whether [`read`] takes a file for text with separators.
pub(crate) fn is_csv(file: &Path, bytes: &[u8]) -> bool {
    !is_zip(bytes) && matches!(Syntax::of(file, &text::decode(bytes)), Syntax::Csv)
}

fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK") && bytes.get(2).is_some_and(u8::is_ascii_control)
}

enum Syntax {
    Json,
    Xml,
    Csv,
}

impl Syntax {
    fn of(file: &Path, text: &str) -> Self {
        let is_named = |ending| text::has_ending(file, ending);
        match text.trim_start().chars().next() {
            Some('{') => Self::Json,
            Some('[') if !is_named("csv") => Self::Json,
            Some('<') => Self::Xml,
            _ if is_named("geojson") || is_named("json") => Self::Json,
            _ if is_named("kml") => Self::Xml,
            _ => Self::Csv,
        }
    }
}
