//! Whose imagery a view shows.

use perigon_geometry::{NeededTile, Panorama, Quality, Sector, cover};
use perigon_tile_cache::{Coverage, SharedCoverage};

/// How often the view is checked for layers that have come or gone.
const CHECK_EVERY_S: f64 = 0.25;
const MAX_CHARACTERS: usize = 300;
const SEPARATOR: &str = "  ·  ";

/// Names the owners of the layers that are on the wall.
pub struct Credits {
    /// Each layer's coverage, from the bottom up.
    layers: Vec<SharedCoverage>,
    /// The credit for what lies under all layers.
    ground: Option<String>,
    checked_at_s: Option<f64>,
    text: String,
}

impl Credits {
    pub(crate) fn new(layers: Vec<SharedCoverage>, ground: Option<String>) -> Self {
        Self { layers, ground, checked_at_s: None, text: String::new() }
    }

    /// The credits for a view and some `others`, as one line, which may be empty.
    pub fn line(
        &mut self,
        panorama: &Panorama,
        wall_px: [u32; 2],
        quality: Quality,
        others: &[&str],
        time_s: f64,
    ) -> &str {
        if self.checked_at_s.is_none_or(|at_s| time_s - at_s >= CHECK_EVERY_S) {
            self.checked_at_s = Some(time_s);
            self.text = [&*self.text_for(panorama, wall_px, quality)]
                .into_iter()
                .chain(others.iter().copied())
                .filter(|credit| !credit.is_empty())
                .collect::<Vec<_>>()
                .join(SEPARATOR);
        }
        &self.text
    }

    /// A layer is named while some tile on the wall lies in its bounds and is fine enough for it.
    fn text_for(&self, panorama: &Panorama, wall_px: [u32; 2], quality: Quality) -> String {
        let layers: Vec<_> = self
            .layers
            .iter()
            .map(SharedCoverage::get)
            .filter(|layer| layer.credit.is_some())
            .collect();
        let needed = if layers.is_empty() {
            Vec::new()
        } else {
            cover(panorama, &[Sector::whole_wall(wall_px)], quality)
        };
        let is_leaf = |tile: &&NeededTile| {
            tile.finest_level <= f64::from(tile.id.level()) || tile.id.children().next().is_none()
        };
        let shown: Vec<_> =
            needed.iter().filter(is_leaf).filter_map(|tile| tile.id.tile()).collect();
        let is_shown = |layer: &&Coverage| {
            shown.iter().any(|tile| {
                tile.level() >= *layer.levels.start() && layer.bounds.overlaps(&tile.bounds())
            })
        };

        let mut names: Vec<String> = Vec::new();
        let credits = layers
            .iter()
            .rev()
            .map(|layer| &**layer)
            .filter(is_shown)
            .filter_map(|layer| layer.credit.as_deref());
        for credit in credits.chain(self.ground.as_deref()) {
            if !names.iter().any(|name| name.contains(credit)) {
                names.push(
                    credit.chars().filter(|c| !c.is_control()).take(MAX_CHARACTERS).collect(),
                );
            }
        }
        names.join(SEPARATOR)
    }
}

#[cfg(test)]
mod tests {
    use perigon_geometry::{Bounds, LatLon, Projection, View};

    use super::*;
    use crate::earth::CREDIT as EARTH_CREDIT;

    #[test]
    fn a_layer_is_named_while_it_is_on_the_wall() {
        let austria = Bounds::new([9.5, 46.4, 17.2, 49.0]).unwrap();
        let credits = Credits::new(
            vec![
                Coverage { levels: 9..=20, bounds: austria, credit: Some("basemap.at".to_owned()) }
                    .into(),
            ],
            Some(EARTH_CREDIT.to_owned()),
        );
        let text = |lat, lon, near_m| {
            let view = View { centre: LatLon::new(lat, lon), near_m, heading_deg: 0.0 };
            credits.text_for(
                &Panorama {
                    view,
                    projection: Projection::Stereographic,
                    span: 0.7,
                    opening_deg: 0.0,
                },
                [8192, 928],
                Quality::Fast,
            )
        };
        assert_eq!(text(48.2, 16.4, 500.0), "basemap.at  ·  NASA Earth Observatory");
        assert_eq!([text(48.9, 2.3, 500.0), text(48.9, 2.3, 800_000.0)], [EARTH_CREDIT; 2]);
    }
}
