//! A GeoJSON file's shapes.

use std::collections::BTreeSet;

use glam::DVec2;
use perigon_geometry::{LatLon, Plane};
use perigon_places::fold;
use serde_json::Value;

use super::{Paint, VectorLayer};
use crate::records::each_feature;
use crate::values::nearest;
use crate::{Problem, Problems, text};

const MAX_BYTES: u64 = 256 << 20;
const MAX_POINTS: usize = 5_000_000;
/// Files round the poles and the date line up a little.
const SLACK_DEG: f64 = 1e-3;

/// All the shapes of one feature. Rings may or may not be closed.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Feature {
    /// Dots.
    pub points: Vec<LatLon>,
    /// Open paths.
    pub lines: Vec<Vec<LatLon>>,
    /// Polygons, each as its rings.
    pub polygons: Vec<Vec<Vec<LatLon>>>,
    /// The feature's simplestyle. What cannot be understood of it is left out.
    pub paint: Paint,
    /// The feature's value of the layer's `colour_by`.
    pub value: Option<String>,
}

struct Reader {
    plane: Option<Plane>,
    points: usize,
}

impl VectorLayer {
    /// Reads the file. On a plane, its coordinates are that plane's x and y.
    pub fn features(&self, plane: Option<Plane>) -> Result<Vec<Feature>, Problems> {
        let text = text::decode(&text::read_bytes(&self.file, MAX_BYTES)?);
        let wanted = self.colour_by.as_deref().map(fold);
        let mut features = Vec::new();
        let mut reader = Reader { plane, points: 0 };
        let mut keys = BTreeSet::new();
        each_feature(&self.file, &text, plane.is_some(), |json, line| {
            let mut feature = Feature::default();
            let geometry = if json["type"] == "Feature" || json.get("geometry").is_some() {
                &json["geometry"]
            } else {
                json
            };
            reader
                .add(geometry, &mut feature)
                .map_err(|cause| Problem::on_line(&self.file, line, cause))?;
            for (key, value) in json["properties"]
                .as_object()
                .into_iter()
                .flatten()
                .filter(|(_, value)| !value.is_null())
            {
                let text = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
                let _ = feature.paint.set(key, &text);
                if features.len() < 100 {
                    keys.insert(key.clone());
                }
                if wanted.as_ref().is_some_and(|wanted| *wanted == fold(key)) {
                    feature.value =
                        Some(crate::text::one_line(&text)).filter(|text| !text.is_empty());
                }
            }
            features.push(feature);
            Ok(())
        })?;
        match self.colour_by.as_deref().filter(|_| {
            !features.is_empty() && features.iter().all(|feature| feature.value.is_none())
        }) {
            Some(wanted) => {
                let cure = nearest(wanted, keys.iter().map(String::as_str))
                    .map(|likely| format!("did you mean `{likely}`?"));
                Err(Problem::in_file(&self.file, format!("no feature has the property `{wanted}`"))
                    .with_cure(cure)
                    .into())
            }
            None => Ok(features),
        }
    }
}

impl Reader {
    fn add(&mut self, geometry: &Value, feature: &mut Feature) -> Result<(), String> {
        let kind = geometry["type"].as_str().unwrap_or_default().to_lowercase();
        if kind == "geometrycollection" {
            let members = items(&geometry["geometries"])?;
            return members.iter().try_for_each(|member| self.add(member, feature));
        }
        let (shape, parts) = match kind.strip_prefix("multi") {
            Some(shape) => (shape, items(&geometry["coordinates"])?),
            None => (kind.as_str(), std::slice::from_ref(&geometry["coordinates"])),
        };
        if !geometry.is_null() && !["point", "linestring", "polygon"].contains(&shape) {
            return Err(
                "this is no GeoJSON feature or geometry; convert the file to GeoJSON".to_owned()
            );
        }
        for part in parts.iter().filter(|part| !items(part).is_ok_and(<[_]>::is_empty)) {
            match shape {
                "point" => feature.points.push(self.place(part)?),
                "linestring" => feature.lines.push(self.path(part)?),
                _ => feature.polygons.push(
                    items(part)?.iter().map(|ring| self.path(ring)).collect::<Result<_, _>>()?,
                ),
            }
        }
        Ok(())
    }

    fn path(&mut self, points: &Value) -> Result<Vec<LatLon>, String> {
        items(points)?.iter().map(|point| self.place(point)).collect()
    }

    fn place(&mut self, point: &Value) -> Result<LatLon, String> {
        self.points += 1;
        let number = |axis: usize| {
            point[axis].as_f64().or_else(|| crate::parse_decimal(point[axis].as_str()?).ok())
        };
        let (x, y) = number(0).zip(number(1)).ok_or(
            "a position must be two numbers, such as [8.4, 49.0]; \
             is a bracket missing or too many?",
        )?;
        match self.plane {
            _ if self.points > MAX_POINTS => {
                Err(format!("the file has more than the limit of {MAX_POINTS} points"))
            }
            Some(plane) if x.abs().max(y.abs()) <= 100.0 * plane.extent().max_element() => {
                Ok(plane.place(DVec2::new(x, y)))
            }
            Some(_) => Err(format!("[{x}, {y}] lies far off the plane")),
            None if x.abs() <= 720.0 && y.abs() <= 90.0 + SLACK_DEG => {
                Ok(LatLon::new(y.clamp(-90.0, 90.0), x))
            }
            None if x.abs() <= 90.0 && y.abs() <= 180.0 => Err(format!(
                "latitude {y} is outside -90 to 90; in GeoJSON the longitude comes first"
            )),
            None => Err(format!(
                "[{x}, {y}] is not in degrees, so the coordinates are in another reference system; \
                 export the file in WGS 84, which is EPSG:4326"
            )),
        }
    }
}

/// The items of a JSON list. Null is as good as empty.
fn items(value: &Value) -> Result<&[Value], String> {
    value
        .as_array()
        .map(Vec::as_slice)
        .or(value.is_null().then_some(&[]))
        .ok_or_else(|| "a list of coordinates is not nested as its type asks".to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<Vec<Feature>, String> {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, text).unwrap();
        VectorLayer::from(file.path().to_owned()).features(None).map_err(|error| error.to_string())
    }

    #[test]
    fn collections_nest_and_a_type_that_geojson_lacks_is_refused_at_once() {
        let nested = |kind: &str| {
            let start = format!(r#"{{"type":"{kind}","coordinates":[1,2],"geometries":["#);
            let members = r#"null,{"type":"Point","coordinates":[]},{"type":"MultiPoint","coordinates":[[8,47]]}"#;
            read(&format!("{}{members}{}", start.repeat(50), "]}".repeat(50)))
        };
        assert_eq!(nested("GeometryCollection").unwrap()[0].points, [LatLon::new(47.0, 8.0)]);
        assert!(nested("MultiGeometryCollection").unwrap_err().contains("no GeoJSON feature"));
    }
}
