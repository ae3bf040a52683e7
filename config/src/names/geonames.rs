//! GeoNames dumps, such as `cities500.txt` or `allCountries.zip`, read as a stream.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::ops::RangeInclusive;
use std::path::Path;

use perigon_geometry::LatLon;
use perigon_places::{Name, NameKind};

use super::label::label_text;
use crate::{Problem, text};

const COLUMNS: usize = 19;
const MAX_BYTES: u64 = 4 << 30;
const MAX_NAMES: usize = 16_000_000;
const MAX_LINE_BYTES: u64 = 1 << 16;

/// A dump does not say which language a spelling is in, but its alphabet may.
const ALPHABETS: [(&[&str], RangeInclusive<char>); 9] = [
    (&["ru", "uk", "bg", "be", "sr", "mk"], '\u{400}'..='\u{4ff}'),
    (&["el"], '\u{370}'..='\u{3ff}'),
    (&["he"], '\u{590}'..='\u{5ff}'),
    (&["ar", "fa", "ur"], '\u{600}'..='\u{6ff}'),
    (&["hi", "mr"], '\u{900}'..='\u{97f}'),
    (&["th"], '\u{e00}'..='\u{e7f}'),
    (&["ja"], '\u{3040}'..='\u{30ff}'),
    (&["zh"], '\u{4e00}'..='\u{9fff}'),
    (&["ko"], '\u{ac00}'..='\u{d7af}'),
];

/// Reads a GeoNames dump, or gives `None` if the file is something else.
pub(super) fn read(file: &Path, language: &str) -> Result<Option<Vec<Name>>, Problem> {
    let attempt = || {
        let Ok(mut archive) = zip::ZipArchive::new(File::open(file)?) else {
            return read_lines(File::open(file)?, language);
        };
        let member = archive
            .file_names()
            .flatten()
            .find(|name| name.ends_with(".txt") && name != "readme.txt")
            .map(String::from);
        member.map_or(Ok(None), |member| read_lines(archive.by_name(&member)?, language))
    };
    attempt().map_err(|error: io::Error| Problem::in_file(file, format!("cannot be read: {error}")))
}

fn read_lines(source: impl Read, language: &str) -> io::Result<Option<Vec<Name>>> {
    let alphabet = ALPHABETS
        .iter()
        .find(|(languages, _)| languages.contains(&language))
        .map(|(_, letters)| letters);
    let mut source = BufReader::new(source.take(MAX_BYTES));
    let mut names = Vec::new();
    let mut bytes = Vec::new();
    for number in 1.. {
        bytes.clear();
        if (&mut source).take(MAX_LINE_BYTES).read_until(b'\n', &mut bytes)? == 0 {
            return Ok((number > 1).then_some(names));
        }
        let line = str::from_utf8(&bytes)
            .map_or_else(|_| text::decode(&bytes).into(), std::borrow::Cow::from);
        let columns = <[&str; COLUMNS]>::try_from(line.split('\t').collect::<Vec<_>>()).ok();
        match columns.and_then(|columns| {
            Some((LatLon::new(columns[4].parse().ok()?, columns[5].parse().ok()?), columns))
        }) {
            Some((place, columns))
                if place.lat_deg.abs() <= 90.0 && place.lon_deg.abs() <= 180.0 =>
            {
                if let Some(name) = name(&columns, place, alphabet) {
                    names.push(name);
                }
            }
            _ if number == 1 => break,
            _ if line.trim().is_empty() => {}
            _ => {
                return Err(io::Error::other(format!(
                    "line {number} is not a whole row of GeoNames"
                )));
            }
        }
        if names.len() > MAX_NAMES || source.get_ref().limit() == 0 {
            return Err(io::Error::other(format!(
                "it is over the limit of {MAX_NAMES} names or {} GiB",
                MAX_BYTES >> 30
            )));
        }
    }
    Ok(None)
}

/// The name in a row, for settlements, summits, waters and islands. Buildings, roads and offices
/// are left out.
fn name(
    columns: &[&str; COLUMNS],
    place: LatLon,
    alphabet: Option<&RangeInclusive<char>>,
) -> Option<Name> {
    let is_in_alphabet = |text: &&str| {
        alphabet.zip(text.chars().next()).is_some_and(|(letters, first)| letters.contains(&first))
    };
    let text = || label_text(columns[3].split(',').find(is_in_alphabet).unwrap_or(columns[1]));
    let number = |column: usize| columns[column].parse::<u32>().ok().map(f64::from);
    let area = |kind, width_m| Name::area(&text(), place, kind, width_m);
    Some(match (columns[6], columns[7]) {
        ("P", "PPLH" | "PPLQ" | "PPLW" | "PPLCH") => return None,
        ("P", "PPLC") => Name::capital(&text(), place, number(14).unwrap_or(0.0)),
        ("P", "PPLX") => Name::town(&text(), place, 0.0),
        ("P", _) => Name::town(&text(), place, number(14).unwrap_or(0.0)),
        ("T", "MT" | "PK" | "VLC" | "HLL") => {
            Name::peak(&text(), place, number(15).or(number(16)).unwrap_or(0.0))
        }
        ("T", "DSRT") => area(NameKind::Land, 30_000.0),
        ("T", "ISL" | "ISLS" | "PEN") | ("L", "PRK") => area(NameKind::Land, 1500.0),
        ("H", "OCN") => area(NameKind::Water, 3_000_000.0),
        ("H", "SEA") => area(NameKind::Water, 300_000.0),
        ("H", "GULF" | "STRT") => area(NameKind::Water, 20_000.0),
        ("H", "LK" | "BAY" | "RSV" | "FJD" | "LGN" | "GLCR") => area(NameKind::Water, 1000.0),
        _ => return None,
    })
}
