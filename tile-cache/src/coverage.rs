//! What a source says of itself: its levels, its bounds and its credit.

use std::ops::RangeInclusive;
use std::sync::Arc;

use parking_lot::RwLock;
use perigon_config::Layer;
use perigon_geometry::{Bounds, MAX_LEVEL, TileId};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

/// Where a source may have tiles, and whose they are. As JSON it is a part of TileJSON.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "TileJsonFields", into = "TileJsonFields")]
pub struct Coverage {
    /// The source's own levels. A 512-pixel tile has the detail of the next.
    pub levels: RangeInclusive<u8>,
    /// Nothing is shown outside these bounds.
    pub bounds: Bounds,
    /// The source's attribution, as plain text.
    pub credit: Option<String>,
}

impl Default for Coverage {
    fn default() -> Self {
        Self { levels: 0..=MAX_LEVEL, bounds: Bounds::WORLD, credit: None }
    }
}

impl Coverage {
    /// Whether a tile is within the levels and the bounds.
    pub fn includes(&self, tile: TileId) -> bool {
        self.levels.contains(&tile.level())
            && (self.bounds == Bounds::WORLD || self.bounds.overlaps(&tile.bounds()))
    }

    /// The fields that TileJSON, PMTiles and MBTiles share. Their readers take a credit for HTML.
    pub(crate) fn published(&self, name: &str) -> Value {
        let credit =
            self.credit.as_ref().map(|credit| credit.replace('&', "&amp;").replace('<', "&lt;"));
        let mut fields = json!(Self { credit, ..self.clone() });
        fields["name"] = json!(name);
        fields
    }

    /// What a source says of itself, overridden by what the user has said of it.
    pub(crate) fn overridden_by(self, layer: &Layer) -> Self {
        Self {
            levels: layer.levels.clone().unwrap_or(self.levels),
            bounds: layer.bounds.unwrap_or(self.bounds),
            credit: layer
                .credit
                .clone()
                .or(self.credit.as_deref().map(plain_text))
                .filter(|credit| !credit.is_empty()),
        }
    }
}

#[derive(Serialize, Deserialize)]
struct TileJsonFields {
    minzoom: Option<u8>,
    maxzoom: Option<u8>,
    bounds: Option<[f64; 4]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    attribution: Option<String>,
}

impl From<TileJsonFields> for Coverage {
    fn from(fields: TileJsonFields) -> Self {
        Self {
            levels: fields.minzoom.unwrap_or(0).min(MAX_LEVEL)
                ..=fields.maxzoom.unwrap_or(MAX_LEVEL).min(MAX_LEVEL),
            bounds: fields.bounds.and_then(Bounds::new).unwrap_or(Bounds::WORLD),
            credit: fields.attribution,
        }
    }
}

impl From<Coverage> for TileJsonFields {
    fn from(Coverage { levels, bounds, credit }: Coverage) -> Self {
        let [west, south, east, north] = bounds.edges();
        let [_, bottom, _, top] = TileId::ROOT.bounds().edges();
        let bounds = Some([west, south.max(bottom), east, north.min(top)]);
        Self {
            minzoom: Some(*levels.start()),
            maxzoom: Some(*levels.end()),
            bounds,
            attribution: credit,
        }
    }
}

/// A source's coverage, which a server may tell only later.
#[derive(Clone, Default)]
pub struct SharedCoverage(Arc<RwLock<Arc<Coverage>>>);

impl SharedCoverage {
    /// The coverage as it is known at present.
    pub fn get(&self) -> Arc<Coverage> {
        self.0.read().clone()
    }

    pub(crate) fn set(&self, coverage: Coverage) {
        *self.0.write() = Arc::new(coverage);
    }
}

impl From<Coverage> for SharedCoverage {
    fn from(coverage: Coverage) -> Self {
        Self(Arc::new(RwLock::new(Arc::new(coverage))))
    }
}

/// An attribution without its markup. Attributions are often HTML, with links.
fn plain_text(html: &str) -> String {
    let mut parts = html.split('<');
    let first = parts.next().unwrap_or_default();
    let text: String = [first]
        .into_iter()
        .chain(parts.map(|part| part.split_once('>').map_or(part, |(_, after)| after)))
        .collect();
    let entities = [
        ("&copy;", "©"),
        ("&#169;", "©"),
        ("&nbsp;", " "),
        ("&mdash;", "—"),
        ("&ndash;", "–"),
        ("&quot;", "\""),
        ("&#39;", "'"),
        ("&lt;", "<"),
        ("&gt;", ">"),
        ("&amp;", "&"),
    ];
    let text =
        entities.iter().fold(text, |text, (entity, character)| text.replace(entity, character));
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_attribution_loses_its_markup_and_a_credit_loses_nothing() {
        let html = "<a href=\"https://example.org\">&copy; Maps</a>\n &amp; <b>more</b>";
        assert_eq!(plain_text(html), "© Maps & more");
        let credit = "Land &amp; Sea <maps@example.org>";
        let coverage = Coverage { credit: Some(credit.to_owned()), ..Coverage::default() };
        assert_eq!(plain_text(coverage.published("a")["attribution"].as_str().unwrap()), credit);
    }
}
