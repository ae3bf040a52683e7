//! GeoJSON features, each with its line.

use std::path::Path;

use perigon_geometry::Plane;
use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;

use super::line_counter::LineCounter;
use super::outline;
use super::record::{Record, RecordSink};
use crate::Problem;

#[derive(Deserialize)]
struct Top<'a> {
    #[serde(borrow)]
    features: Option<Vec<&'a RawValue>>,
    #[serde(default)]
    crs: Value,
}

pub(super) fn read(
    file: &Path,
    text: &str,
    plane: Option<Plane>,
    take: &mut RecordSink<'_>,
) -> Result<(), Problem> {
    each_feature(file, text, plane.is_some(), |feature, line| {
        take(Ok(record(feature, line, plane)))
    })
}

/// Gives `take` each feature of a GeoJSON text, with its line. On a plane, any reference system
/// will do.
pub(crate) fn each_feature(
    file: &Path,
    text: &str,
    is_flat: bool,
    mut take: impl FnMut(&Value, usize) -> Result<(), Problem>,
) -> Result<(), Problem> {
    let broken = |lines_above: usize, error: serde_json::Error| {
        let cause = error.to_string();
        let cause = cause.rsplit_once(" at line ").map_or(&*cause, |(cause, _)| cause);
        let cause =
            cause.replace("recursion limit exceeded", "it nests deeper than the limit of 128");
        let cure = error.is_eof().then(|| "check that the whole file was saved".to_owned());
        Problem::on_line(
            file,
            lines_above + error.line(),
            format!("this is not whole GeoJSON: {cause}"),
        )
        .with_cure(cure)
    };
    let features: Vec<&RawValue> = if text.trim_start().starts_with('[') {
        serde_json::from_str(text).map_err(|error| broken(0, error))?
    } else {
        let Top { features, crs } = serde_json::from_str(text).map_err(|error| broken(0, error))?;
        let system = crs["properties"]["name"].as_str().unwrap_or("CRS84");
        if !is_flat
            && !["CRS84", "4326", "4258", "4269", "4979"]
                .iter()
                .any(|degrees| system.ends_with(degrees))
        {
            let problem = Problem::in_file(
                file,
                format!("its coordinates are in another reference system, {system}"),
            );
            return Err(problem.with_cure("export it in WGS 84, which is EPSG:4326".to_owned()));
        }
        features
            .map_or_else(|| serde_json::from_str(text).map(|whole| vec![whole]), Ok)
            .map_err(|error| broken(0, error))?
    };
    let mut lines = LineCounter::new(text);
    for feature in features.into_iter().map(RawValue::get) {
        let line = lines.at(feature.as_ptr().addr() - text.as_ptr().addr());
        take(&serde_json::from_str(feature).map_err(|error| broken(line - 1, error))?, line)?;
    }
    Ok(())
}

fn record(feature: &Value, line: usize, plane: Option<Plane>) -> Record {
    let mut record = Record { plane, ..Record::on_line(line) };
    let add = |record: &mut Record, key: &str, value: &Value| match value {
        Value::String(text) => record.add(key, text, line),
        Value::Number(_) | Value::Bool(_) => record.add(key, &value.to_string(), line),
        _ => {}
    };
    let geometry = &feature["geometry"];
    let geometry = geometry["geometries"].get(0).unwrap_or(geometry);
    let coordinates = &geometry["coordinates"];
    let list = |value: &Value| value.as_array().cloned().unwrap_or_default();
    let path = |points: &Value| -> Vec<_> {
        list(points)
            .iter()
            .filter_map(|point| Some([point[0].as_f64()?, point[1].as_f64()?]))
            .collect()
    };
    match geometry["type"].as_str().unwrap_or_default() {
        kind @ ("Point" | "MultiPoint") => {
            let point = if kind == "Point" { coordinates } else { &coordinates[0] };
            ["lon", "lat"]
                .iter()
                .enumerate()
                .for_each(|(axis, key)| add(&mut record, key, &point[axis]));
        }
        "LineString" => outline::describe(&mut record, &[path(coordinates)], false),
        "MultiLineString" => outline::describe(
            &mut record,
            &list(coordinates).iter().map(path).collect::<Vec<_>>(),
            false,
        ),
        "Polygon" => outline::describe(&mut record, &[path(&coordinates[0])], true),
        "MultiPolygon" => outline::describe(
            &mut record,
            &list(coordinates).iter().map(|rings| path(&rings[0])).collect::<Vec<_>>(),
            true,
        ),
        _ => {}
    }
    record.is_lon_first = !record.cells.is_empty();
    // A plain list of objects is not GeoJSON, but its meaning is clear.
    for (key, value) in
        feature.get("properties").unwrap_or(feature).as_object().into_iter().flatten()
    {
        add(&mut record, key, value);
    }
    record
}
