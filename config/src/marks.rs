//! `marks.csv`: where known points of the wall appear in the cameras' pictures.

use std::path::Path;

use perigon_geometry::WallPoint;

use crate::Problems;
use crate::problem::MAX_PROBLEMS;
use crate::records::{self, ColumnNames, ListSpec, Record, RecordError};
use crate::values::parse_decimal;

const COLUMNS: [ColumnNames; 5] = [&["camera"], &["x"], &["y"], &["u"], &["v"]];
const SPEC: ListSpec<'_> = ListSpec {
    fields: &COLUMNS,
    example: "camera,x,y,u,v",
    max_bytes: 4 << 20,
    max_records: 20_000,
};

/// One row of `marks.csv`: a point of the wall, and where a camera sees it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mark {
    /// The camera's id.
    pub camera: String,
    /// The pixel in the camera's picture, with the middles of pixels at whole numbers.
    pub pixel: [f64; 2],
    /// The point of the wall.
    pub wall: WallPoint,
    /// The mark's line in the file, from 1.
    pub line: usize,
}

/// Reads a table as a spreadsheet saves it, whatever its separator and decimal sign.
pub fn read_marks(file: &Path) -> Result<Vec<Mark>, Problems> {
    let mut marks = Vec::new();
    let mut problems = Vec::new();
    records::read(file, &SPEC, None, |record| match record.and_then(|record| mark(&record)) {
        Ok(mark) => marks.push(mark),
        Err(error) => problems.push(error.in_file(file)),
    })?;
    problems.truncate(MAX_PROBLEMS);
    if problems.is_empty() { Ok(marks) } else { Err(Problems(problems)) }
}

fn mark(record: &Record) -> Result<Mark, RecordError> {
    let lacking = |field: ColumnNames| {
        record
            .error(field, format!("this row has no `{}`", field[0]))
            .cure(format!("the columns are {}", SPEC.example))
    };
    let [camera, numbers @ ..] = COLUMNS;
    let [x, y, u, v] =
        numbers.map(|field| record.get(field, parse_decimal)?.ok_or_else(|| lacking(field)));
    let pixel = [x?, y?];
    let wall = WallPoint::new(u?, v?);
    if !(-0.5..=1.5).contains(&wall.u) || !(-1.0..=2.0).contains(&wall.v) {
        return Err(record.error(&[], "expected u and v as parts of the wall, from 0 to 1"));
    }
    Ok(Mark {
        camera: record.text(camera).ok_or_else(|| lacking(camera))?.to_owned(),
        pixel,
        wall,
        line: record.line,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_spreadsheets_habits_give_the_same_marks() {
        let read = |text: &str| {
            let file = tempfile::NamedTempFile::new().unwrap();
            std::fs::write(&file, text).unwrap();
            read_marks(file.path()).map(|marks| {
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
