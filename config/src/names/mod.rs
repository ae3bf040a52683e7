//! A site's own names for the wall: from a GeoNames dump, or from any list of records.

mod geonames;
mod label;

use std::path::Path;

use perigon_geometry::{LatLon, Plane};
use perigon_places::{Name, NameKind};

use self::label::label_text;
use crate::Problems;
use crate::content::columns::{LAT, LON, NAME, PLACE, REACH};
use crate::content::position;
use crate::problem::MAX_PROBLEMS;
use crate::records::{self, ColumnNames, ListSpec, Record, RecordError};
use crate::values::{parse_decimal, within};

const CLASS: ColumnNames = &["kind", "class", "featurecla", "feature_class", "natural", "type"];
const POPULATION: ColumnNames = &["population", "pop_max", "pop_est", "pop", "einwohner"];
const ELEVATION: ColumnNames = &["elevation", "elevation_m", "ele", "height", "altitude", "hohe"];
const EXTENT: ColumnNames = &["extent_m"];
const SPEC: ListSpec<'_> = ListSpec {
    fields: &[NAME, LAT, LON, PLACE, CLASS, POPULATION, ELEVATION, EXTENT, REACH],
    example: "name,lat,lon,population",
    max_bytes: 256 << 20,
    max_records: 4_000_000,
};
const MAX_LENGTH_M: f64 = 1e9;
/// What is assumed of a name that says nothing of its importance.
const DEFAULT_POPULATION: f64 = 100_000.0;
const DEFAULT_EXTENT_M: f64 = 50_000.0;

/// Reads the names in a file, in a language where it has them. Entries without a name are left out.
pub fn read_names(
    file: &Path,
    language: &str,
    plane: Option<Plane>,
) -> Result<Vec<Name>, Problems> {
    if let Some(names) = geonames::read(file, language)? {
        return Ok(names);
    }
    let mut names = Vec::new();
    let mut problems = Vec::new();
    let own_column = format!("name_{language}");
    records::read(file, &SPEC, plane, |record| {
        match record.and_then(|record| name(&record, &own_column)) {
            Ok(Some(name)) => names.push(name),
            Err(error) if problems.len() < MAX_PROBLEMS => problems.push(error.in_file(file)),
            Ok(None) | Err(_) => {}
        }
    })?;
    if problems.is_empty() { Ok(names) } else { Err(Problems(problems)) }
}

fn name(record: &Record, own_column: &str) -> Result<Option<Name>, RecordError> {
    let (Some(text), Some(place)) =
        (record.text(&[own_column]).or(record.text(NAME)), position::coordinates(record)?)
    else {
        return Ok(None);
    };
    let text = label_text(text);
    // Real tables hold `n/a`, `1.234.567` and `4,808 m` here, and none of that is worth a refusal.
    let number = |field| {
        let text: String = record
            .text(field)?
            .chars()
            .filter(|c| c.is_ascii_digit() || ".,-".contains(*c))
            .collect();
        let is_grouped = text.split(['.', ',']).skip(1).all(|group| group.len() == 3)
            && text.find(['.', ',']).is_some_and(|at| at <= 3);
        parse_decimal(&if is_grouped { text.replace(['.', ','], "") } else { text }).ok()
    };
    let class = record.text(CLASS).unwrap_or_default().to_lowercase();
    let is = |words: &[&str]| {
        class.split(|c: char| !c.is_alphanumeric()).any(|word| words.contains(&word))
    };
    let length_m = |text: &str| within(record.length_m(text)?, 0.0..=MAX_LENGTH_M);
    let extent_m = record.text(EXTENT).and_then(|text| length_m(text).ok());
    let area = |kind| Name::area(&text, place, kind, extent_m.unwrap_or(DEFAULT_EXTENT_M));
    let name = if is(&[
        "water", "ocean", "sea", "lake", "bay", "gulf", "strait", "channel", "sound", "river",
        "lagoon", "fjord", "inlet", "reef",
    ]) {
        area(NameKind::Water)
    } else if extent_m.is_some() || is(&["land", "country", "region", "island", "desert"]) {
        area(NameKind::Land)
    } else {
        point(
            &text,
            place,
            &class,
            number(POPULATION),
            number(ELEVATION),
            is(&["peak", "mountain", "volcano", "summit", "hill"]),
        )
    };
    let reach_m = record.get(REACH, length_m)?;
    Ok(Some(Name { reach_m: reach_m.map_or(name.reach_m, |reach_m| reach_m as f32), ..name }))
}

fn point(
    text: &str,
    place: LatLon,
    class: &str,
    population: Option<f64>,
    elevation_m: Option<f64>,
    is_peak: bool,
) -> Name {
    match (population, elevation_m) {
        (_, elevation_m)
            if is_peak || (class.is_empty() && population.is_none() && elevation_m.is_some()) =>
        {
            Name::peak(text, place, elevation_m.unwrap_or(1500.0))
        }
        _ if ["capital", "admin-0 capital"].contains(&class) => {
            Name::capital(text, place, population.unwrap_or(DEFAULT_POPULATION))
        }
        _ => Name::town(text, place, population.unwrap_or(DEFAULT_POPULATION)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(contents: &str, language: &str) -> Vec<Name> {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, contents).unwrap();
        read_names(file.path(), language, None).unwrap()
    }

    #[test]
    fn a_table_gives_each_kind_of_name_in_the_sites_language() {
        let names = read(
            "Name;name:de;Lat;Lon;Type;Population;Ele\nLake Constance;Bodensee;47,6;9,4;lake;;\nSäntis;;47,25;9,34;peak;;2.502 m\nArbon;;47,5;9,4;;14 950;\n",
            "de",
        );
        let place = |index: usize| names[index].place;
        assert_eq!((&*names[0].text, names[0].kind), ("Bodensee", NameKind::Water));
        assert_eq!(
            names[1..],
            [Name::peak("Säntis", place(1), 2502.0), Name::town("Arbon", place(2), 14_950.0)]
        );
    }

    #[test]
    fn no_number_makes_a_name_reach_without_end_or_less_than_nowhere() {
        let crowd = "9".repeat(90);
        let rows = format!("A,1,2,,1e39\nB,1,2,,-5\nC,1,2,{crowd},\n");
        let names = read(&format!("name,lat,lon,population,extent_m\n{rows}"), "en");
        let usual = |text| Name::town(text, LatLon::new(1.0, 2.0), DEFAULT_POPULATION);
        assert_eq!(names[..2], ["A", "B"].map(usual));
        assert!(names[2].reach_m.is_finite());

        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, "name,lat,lon,reach\nA,1,2,1e39\nB,1,2,-5\nC,1,2,5\n").unwrap();
        let problems = read_names(file.path(), "en", None).unwrap_err();
        let lines: Vec<_> = problems.list().iter().map(|problem| problem.line).collect();
        assert_eq!(lines, [Some(2), Some(3)]);
    }

    #[test]
    fn the_name_of_a_crooked_sea_stands_in_the_water() {
        let sea = r#"{"type":"Feature","properties":{"name":"L","featurecla":"sea"},
            "geometry":{"type":"Polygon","coordinates":[[[0,0],[9,0],[9,1],[2,1],[2,9],[0,9],[0,0]]]}}"#;
        let Name { place, width_m, .. } = read(sea, "en")[0];
        assert!(
            (place.lon_deg - 1.0).abs() < 0.2 && (width_m / 556_000.0 - 1.0).abs() < 0.01,
            "{place:?} {width_m}"
        );
    }

    #[test]
    fn a_geonames_dump_is_known_by_its_columns() {
        let row = |name: &str, class: &str| {
            format!(
                "1\t{name}\t{name}\tArbona,Арбон\t47.5\t9.4\t{class}\tCH\t\tTG\t\t\t\t14950\t\t400\tEurope/Zurich\t2020-01-01\r\n"
            )
        };
        let dump = [row("Arbon", "P\tPPL"), row("Hotel", "S\tHTL"), row("Berg", "T\tMT")].concat();
        let place = LatLon::new(47.5, 9.4);
        assert_eq!(
            read(&dump, "de"),
            [Name::town("Arbon", place, 14_950.0), Name::peak("Berg", place, 400.0)]
        );
        assert_eq!(&*read(&format!("\u{feff}{dump}"), "ru")[0].text, "Арбон");
    }
}
