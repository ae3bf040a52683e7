//! What is to be different about a hotspot, as the cells to write.

use std::collections::BTreeMap;
use std::path::Path;

use perigon_geometry::LatLon;
use serde::Deserialize;

use crate::content::columns::{CAPTION, CREDIT, KIND, LAT, LON, NAME, SOURCE};
use crate::content::field::FieldType;
use crate::content::kind::KindDefinition;
use crate::content::list::HotspotList;
use crate::content::media::Media;
use crate::records::ColumnNames;
use crate::text::one_line;

/// What is to be different about a hotspot. Empty text clears a field.
#[derive(Clone, Debug, Default, Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Change {
    /// What visitors read.
    pub name: Option<String>,
    /// Degrees north.
    #[schemars(range(min = -90, max = 90))]
    pub lat: Option<f64>,
    /// Degrees east.
    #[schemars(range(min = -180, max = 360))]
    pub lon: Option<f64>,
    /// The name of a kind of hotspot.
    pub kind: Option<String>,
    /// A file in the list's folder, or an address.
    pub source: Option<String>,
    /// Some sentences.
    pub caption: Option<String>,
    /// Whose picture the hotspot shows.
    pub credit: Option<String>,
    /// The kind's own fields by name, written as in a list.
    #[serde(default)]
    pub fields: BTreeMap<String, String>,
}

pub(super) enum Cell {
    Text(String),
    Number(f64),
}

pub(super) type Cells = Vec<(ColumnNames, Cell)>;

impl Change {
    /// The cells to write into `file`, which holds `list`.
    pub(super) fn cells(
        &self,
        file: &Path,
        list: &HotspotList,
        old_kind: Option<&str>,
    ) -> Result<Cells, String> {
        let old_kind = old_kind.unwrap_or(list.kinds.default_kind().name);
        // A kind that is no kind is refused when the edited list is read.
        let kind = list.kinds.by_word(self.kind.as_deref().unwrap_or(old_kind)).ok().flatten();
        let kind = kind.unwrap_or(list.kinds.default_kind());

        let line = |text: &Option<String>| text.as_deref().map(one_line).map(Cell::Text);
        let degrees =
            |number: Option<f64>| number.map(|number| Cell::Number((number * 1e6).round() / 1e6));
        let caption = self.caption.as_ref().map(|text| {
            Cell::Text(text.trim().lines().map(one_line).collect::<Vec<_>>().join("\n"))
        });
        let position = match (list.plane, self.lat.zip(self.lon)) {
            (None, _) => [(LAT, self.lat), (LON, self.lon)],
            (Some(plane), Some((lat, lon))) => {
                let point = (plane.point(LatLon::new(lat, lon)) * 10.0).round() / 10.0;
                [(&["y", "lat"][..], Some(point.y)), (&["x", "lon"], Some(point.x))]
            }
            (Some(_), None) => [(LAT, None), (LON, None)],
        };
        let [lat, lon] = position.map(|(column, number)| (column, degrees(number)));
        let source = self.source.as_ref().or(self.fields.get(SOURCE[0]));
        let cells = [
            (NAME, line(&self.name)),
            lat,
            lon,
            (KIND, line(&self.kind).filter(|_| self.kind.as_deref() != Some(old_kind))),
            (SOURCE, source.map(|text| kind_cell(file, kind, SOURCE[0], text)).transpose()?),
            (CAPTION, caption),
            (CREDIT, line(&self.credit)),
        ];
        let mut cells: Cells =
            cells.into_iter().filter_map(|(column, cell)| Some((column, cell?))).collect();
        for (name, text) in self.fields.iter().filter(|(name, _)| *name != SOURCE[0]) {
            let field = kind.field(name).ok_or_else(|| {
                let names: Vec<_> = kind.fields.iter().map(|field| field.name()).collect();
                format!("a `{}` has no field `{name}`, only: {}", kind.name, names.join(", "))
            })?;
            cells.push((field.names, kind_cell(file, kind, name, text)?));
        }
        Ok(cells)
    }
}

/// The cell for one of a kind's own fields. An editor may name only files in the list's folder.
fn kind_cell(list: &Path, kind: &KindDefinition, name: &str, text: &str) -> Result<Cell, String> {
    let text = one_line(text);
    let is_file = kind
        .field(name)
        .is_none_or(|field| matches!(field.value_type, FieldType::File | FieldType::Picture));
    if is_file && !text.is_empty() {
        Media::beside(list, &text)?;
    }
    Ok(Cell::Text(text))
}

impl Cell {
    pub(super) fn is_empty(&self) -> bool {
        matches!(self, Self::Text(text) if text.is_empty())
    }
}
