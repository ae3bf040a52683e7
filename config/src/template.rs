//! Addresses and paths with placeholders for a tile.

use std::fmt::Write;
use std::str::FromStr;

use perigon_geometry::TileId;

use crate::RowOrder;
use crate::values::choice;

/// A URL or path such as `https://example.org/{z}/{x}/{y}.jpg`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Template(Vec<Part>);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Part {
    Text(String),
    Field(Field),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Field {
    Level,
    Column,
    Row,
    RowFromSouth,
    Quadkey,
    Subdomain,
    Box,
    Key,
}

const FIELDS: &[(&str, Field)] = &[
    ("z", Field::Level),
    ("x", Field::Column),
    ("y", Field::Row),
    ("-y", Field::RowFromSouth),
    ("q", Field::Quadkey),
    ("quadkey", Field::Quadkey),
    ("s", Field::Subdomain),
    ("bbox", Field::Box),
    ("bbox-epsg-3857", Field::Box),
    ("key", Field::Key),
    ("zoom", Field::Level),
    ("TileMatrix", Field::Level),
    ("TileCol", Field::Column),
    ("TileRow", Field::Row),
];

impl Template {
    /// The address of a tile.
    pub fn expand(&self, tile: TileId, rows: RowOrder, key: &str) -> String {
        let mut address = String::new();
        for part in &self.0 {
            let _ = match part {
                Part::Text(text) => address.write_str(text),
                Part::Field(Field::Key) => address.write_str(key),
                Part::Field(Field::Box) => {
                    let [west, south, east, north] = tile.mercator_edges_m();
                    write!(address, "{west},{south},{east},{north}")
                }
                Part::Field(Field::Level) => write!(address, "{}", tile.level()),
                Part::Field(Field::Column) => write!(address, "{}", tile.x()),
                Part::Field(Field::Row) => write!(address, "{}", rows.row_of(tile)),
                Part::Field(Field::RowFromSouth) => write!(address, "{}", tile.y_from_south()),
                Part::Field(Field::Subdomain) => {
                    address.write_char(['a', 'b', 'c'][((tile.x() + tile.y()) % 3) as usize])
                }
                Part::Field(Field::Quadkey) => (0..tile.level()).rev().try_for_each(|bit| {
                    write!(address, "{}", (tile.x() >> bit & 1) + 2 * (tile.y() >> bit & 1))
                }),
            };
        }
        address
    }

    /// The coarsest level that has an address. The root has no quadkey.
    pub fn first_level(&self) -> u8 {
        u8::from(self.has(Field::Quadkey))
    }

    /// What comes before the first placeholder.
    pub fn prefix(&self) -> &str {
        match self.0.first() {
            Some(Part::Text(text)) => text,
            _ => "",
        }
    }

    /// The template with text in front, which is not searched for placeholders.
    pub(crate) fn prefixed(mut self, prefix: &str) -> Self {
        match self.0.first_mut() {
            Some(Part::Text(text)) => text.insert_str(0, prefix),
            _ => self.0.insert(0, Part::Text(prefix.to_owned())),
        }
        self
    }

    fn has(&self, field: Field) -> bool {
        self.0.contains(&Part::Field(field))
    }
}

impl FromStr for Template {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        // Browsers escape the braces of an address that is copied from them.
        let text =
            text.replace("%7B", "{").replace("%7b", "{").replace("%7D", "}").replace("%7d", "}");
        let mut parts = Vec::new();
        let mut rest = text.as_str();
        while let Some((before, after)) = rest.split_once('{') {
            let (name, after) = after.split_once('}').ok_or("a `{` has no `}`")?;
            let field = choice(name, FIELDS).map_err(|why| format!("the placeholder {why}"))?;
            parts.extend([Part::Text(before.to_owned()), Part::Field(field)]);
            rest = after;
        }
        parts.push(Part::Text(rest.to_owned()));
        let template = Self(parts);
        let has_row = template.has(Field::Row) || template.has(Field::RowFromSouth);
        if template.has(Field::Quadkey)
            || template.has(Field::Box)
            || (template.has(Field::Level) && template.has(Field::Column) && has_row)
        {
            Ok(template)
        } else {
            Err("a template needs {z}, {x} and {y} (or {-y} for TMS), or {quadkey}, or {bbox}"
                .to_owned())
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn expand(template: &str, rows: RowOrder) -> String {
        template.parse::<Template>().unwrap().expand(TileId::new(3, 3, 5).unwrap(), rows, "")
    }

    #[test]
    fn each_scheme_names_the_same_tile() {
        assert_eq!(expand("{s}/{z}/{x}/{y}.png", RowOrder::Xyz), "c/3/3/5.png");
        assert_eq!(expand("%7BZ%7D/{TileCol}/{y}", RowOrder::Tms), "3/3/2");
        assert_eq!(expand("{z}/{x}/{-y}", RowOrder::Xyz), "3/3/2");
        assert_eq!(expand("a{quadkey}.jpeg", RowOrder::Xyz), "a213.jpeg");
    }

    #[test]
    fn a_broken_template_is_refused_with_its_cause() {
        for (template, cause) in
            [("{z}/{x}", "needs"), ("{z}/{x}/{y", "no `}`"), ("{quadkye}", "mean `quadkey`")]
        {
            let error = template.parse::<Template>().unwrap_err();
            assert!(error.contains(cause), "{error}");
        }
    }
}
