//! Lists of things, from any of the formats that people keep them in.
//!
//! Each format is read into the same [`Record`]s of named text, so that what a column means, and
//! what can be wrong with it, is written once.

mod archive;
mod csv;
mod geojson;
mod kml;
mod outline;
mod table;
mod xlsx;
mod xml;

use std::path::Path;
use std::rc::Rc;

use perigon_geometry::Plane;
use perigon_places::fold;

pub(crate) use self::archive::read_member;
pub use self::csv::as_spreadsheet_text;
pub(crate) use self::csv::{find_header, first_row};
pub(crate) use self::geojson::each_feature;
pub use self::xml::Element;
use crate::{Problem, text};

/// A column's names, the proper one first. Case, accents and punctuation do not count.
pub(crate) type ColumnNames = &'static [&'static str];

/// What a file is expected to hold.
pub(crate) struct Form<'a> {
    /// The header of a table is the row that names the most of these.
    pub fields: &'a [ColumnNames],
    /// A header that people can copy.
    pub example: &'static str,
    pub max_bytes: u64,
    pub max_records: usize,
}

/// A row, a feature or a TOML table.
#[derive(Clone, Debug, Default)]
pub(crate) struct Record {
    /// From 1.
    pub line: usize,
    cells: Vec<Cell>,
    /// Its format writes the longitude before the latitude.
    pub is_lon_first: bool,
    /// Its positions and lengths are in the units of this, and not on the Earth.
    pub plane: Option<Plane>,
}

#[derive(Clone, Debug)]
struct Cell {
    /// Folded.
    key: Rc<str>,
    text: String,
    line: usize,
}

/// Why a record is of no use.
#[derive(Clone, Debug)]
pub struct Flaw {
    line: usize,
    cause: String,
    cure: Option<String>,
}

impl Flaw {
    /// Adds what to do about the mistake.
    pub fn cure(self, cure: impl Into<String>) -> Self {
        Self { cure: Some(cure.into()), ..self }
    }

    /// No line is quoted, since a row may hold a password.
    pub(crate) fn in_file(self, file: &Path) -> Problem {
        Problem::on_line(file, self.line, self.cause).with_cure(self.cure)
    }
}

/// Whether a folded key is one of a field's names.
pub(crate) fn is_name_of(key: &str, field: ColumnNames) -> bool {
    field.iter().any(|name| is_folded(key, name))
}

fn is_folded(key: &str, name: &str) -> bool {
    name.bytes().filter(|&byte| byte != b'_').eq(key.bytes())
}

impl Record {
    pub(crate) fn on_line(line: usize) -> Self {
        Self { line, ..Self::default() }
    }

    /// Empty text is as good as none. Of two cells with the same key, the first counts.
    pub(crate) fn add(&mut self, key: &str, text: &str, line: usize) {
        self.add_folded(fold(key).into(), text, line);
    }

    fn add_folded(&mut self, key: Rc<str>, text: &str, line: usize) {
        let text = text.trim_matches(|c: char| {
            c.is_whitespace() || "\u{feff}\u{200b}\u{200e}\u{200f}".contains(c)
        });
        self.cells.extend((!text.is_empty()).then(|| Cell { key, text: text.to_owned(), line }));
    }

    fn cell(&self, field: &[&str]) -> Option<&Cell> {
        field.iter().find_map(|name| self.cells.iter().find(|cell| is_folded(&cell.key, name)))
    }

    pub(crate) fn text(&self, field: &[&str]) -> Option<&str> {
        self.cell(field).map(|cell| cell.text.as_str())
    }

    /// A field's value, if it has one, through a rule.
    pub(crate) fn get<T>(
        &self,
        field: ColumnNames,
        rule: impl FnOnce(&str) -> Result<T, String>,
    ) -> Result<Option<T>, Flaw> {
        self.text(field)
            .map(rule)
            .transpose()
            .map_err(|cause| self.flaw(field, format!("`{}`: {cause}", field[0])))
    }

    /// A length that it gives, on the ground.
    pub(crate) fn length_m(&self, text: &str) -> Result<f64, String> {
        Ok(crate::parse_length_m(text)? * self.plane.map_or(1.0, Plane::unit_m))
    }

    pub(crate) fn flaw(&self, field: &[&str], cause: impl Into<String>) -> Flaw {
        Flaw {
            line: self.cell(field).map_or(self.line, |cell| cell.line),
            cause: cause.into(),
            cure: None,
        }
    }
}

/// Takes each record, or what is wrong with it. An error ends the reading.
type Take<'a> = dyn FnMut(Result<Record, Flaw>) -> Result<(), Problem> + 'a;

/// Reads a table, a workbook, GeoJSON, KML or KMZ. Which it is goes by its contents, not its name.
pub(crate) fn read(
    file: &Path,
    form: &Form<'_>,
    plane: Option<Plane>,
    mut each: impl FnMut(Result<Record, Flaw>),
) -> Result<(), Problem> {
    let mut count = 0;
    let take = &mut |record: Result<Record, Flaw>| {
        count += 1;
        if count > form.max_records {
            let cause = format!("has more than the limit of {} entries", form.max_records);
            return Err(Problem::in_file(file, cause));
        }
        each(record.map(|record| Record { plane, ..record }));
        Ok(())
    };
    let bytes = text::read_bytes(file, form.max_bytes)?;
    if is_zip(&bytes) {
        return match archive::open(file, &bytes, form.max_bytes)? {
            archive::Contents::Workbook => xlsx::read(file, &bytes, form, take),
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
        Syntax::Csv => csv::read(file, &text, form, take),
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

/// Finds the lines of offsets that only ever grow, in one pass over the text.
struct LineCounter<'a> {
    text: &'a [u8],
    offset: usize,
    line: usize,
}

impl<'a> LineCounter<'a> {
    fn new(text: &'a str) -> Self {
        Self { text: text.as_bytes(), offset: 0, line: 1 }
    }

    fn at(&mut self, offset: usize) -> usize {
        let offset = offset.clamp(self.offset, self.text.len());
        self.line += self.text[self.offset..offset].iter().filter(|&&byte| byte == b'\n').count();
        self.offset = offset;
        self.line
    }
}
