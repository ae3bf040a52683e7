//! `marks.csv`: where known points of the wall appear in the cameras' pictures.

use std::path::Path;

use perigon_geometry::WallPoint;

use crate::values::parse_number;
use crate::{Problem, Problems, text};

const COLUMNS: [&str; 5] = ["camera", "x", "y", "u", "v"];
const MOST_BYTES: u64 = 4 << 20;

/// One row.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mark {
    /// The camera's id.
    pub camera: String,
    /// In its picture, with the middles of pixels at whole numbers.
    pub pixel: [f64; 2],
    /// On the wall.
    pub wall: WallPoint,
    /// In the file, from 1.
    pub line: usize,
}

/// Reads a table as a spreadsheet saves it, whatever its separator and decimal sign.
pub fn read_marks(file: &Path) -> Result<Vec<Mark>, Problems> {
    parse(file, &text::decode(&text::read_bytes(file, MOST_BYTES)?))
}

fn cells(line: &str, separator: u8) -> Vec<String> {
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .delimiter(separator)
        .from_reader(line.as_bytes());
    reader
        .records()
        .flatten()
        .next()
        .iter()
        .flatten()
        .map(|cell| cell.trim().trim_matches('"').to_owned())
        .collect()
}

fn parse(file: &Path, text: &str) -> Result<Vec<Mark>, Problems> {
    // The header is the first line that names all the columns. It also shows the separator.
    let header = |line: &str, separator| {
        let names = cells(line, separator);
        let found: Vec<_> = COLUMNS
            .iter()
            .filter_map(|column| names.iter().position(|name| name.eq_ignore_ascii_case(column)))
            .collect();
        Some((separator, <[usize; 5]>::try_from(found).ok()?, names.len()))
    };
    let mut lines = (1..).zip(text.lines());
    let found = lines
        .by_ref()
        .take(100)
        .find_map(|(_, line)| b",;\t|".iter().find_map(|&separator| header(line, separator)));
    let (separator, columns, width) = found
        .ok_or_else(|| Problem::in_file(file, "no line names the columns camera, x, y, u and v"))?;

    let (mut marks, mut problems) = (Vec::new(), Vec::new());
    for (number, line) in
        lines.filter(|(_, line)| !line.starts_with('#') && header(line, separator).is_none())
    {
        let cells = cells(line, separator);
        let [camera, numbers @ ..] =
            columns.map(|column| cells.get(column).map_or("", String::as_str));
        let mark = || {
            if cells.iter().skip(width).any(|cell| !cell.is_empty()) {
                return Err("this row has more cells than the header; is a comma both separator and decimal sign?".to_owned());
            }
            let [x, y, u, v] = numbers.map(|cell| parse_number(&cell.replace(',', ".")));
            let (pixel, wall) = ([x?, y?], WallPoint::new(u?, v?));
            if camera.is_empty()
                || !(-0.5..=1.5).contains(&wall.u)
                || !(-1.0..=2.0).contains(&wall.v)
            {
                return Err(
                    "expected a camera's id, and u and v as parts of the wall, from 0 to 1"
                        .to_owned(),
                );
            }
            Ok(Mark { camera: camera.to_owned(), pixel, wall, line: number })
        };
        match mark() {
            _ if cells.iter().all(String::is_empty) => {}
            Ok(mark) => marks.push(mark),
            Err(cause) if problems.len() < 100 => {
                problems.push(Problem::in_line(file, number, line, cause))
            }
            Err(_) => break,
        }
    }
    if problems.is_empty() { Ok(marks) } else { Err(Problems(problems)) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_spreadsheets_habits_give_the_same_marks() {
        let read = |text: &str| {
            parse(Path::new("marks.csv"), text).map(|marks| {
                marks
                    .into_iter()
                    .map(|mark| (mark.camera, mark.pixel, mark.wall))
                    .collect::<Vec<_>>()
            })
        };
        let expected = Ok(vec![("c1".to_owned(), [10.5, 20.0], WallPoint::new(0.25, -0.1))]);
        assert_eq!(read("camera,x,y,u,v\nc1,10.5,20,0.25,-0.1"), expected);
        assert_eq!(
            read(
                "sep=;\nMarks of May\n\nNote;V; U;Y;X;\"Camera\"\n;;;;;\ndoor;−0,1;0,25;20;\"10,5\";c1 \n"
            ),
            expected
        );
        let problem = read("camera,x,y,u,v\n\nc1,10,5,20,0,25,0,1").unwrap_err().to_string();
        assert!(problem.contains("line 3") && problem.contains("decimal sign"), "{problem}");
    }
}
