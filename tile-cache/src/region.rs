//! Sets of tiles that operators name: what to seed, to pin or to purge.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use perigon_geometry::{
    Bounds, EARTH_RADIUS_M, LatLon, Panorama, Projection, Quality, Sector, TileId, View,
    WorldPoint, cover, span_of_pixels,
};
use serde::{Deserialize, Serialize};

/// Rectangles of tiles that do not overlap, coarse first.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Region(Vec<Block>);

/// A rectangle of tiles on one level, as its first and last column and row.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct Block {
    level: u8,
    x: [u32; 2],
    y: [u32; 2],
}

impl Region {
    /// The tiles that share any area with a box.
    pub(crate) fn of_box(bounds: Bounds, levels: RangeInclusive<u8>) -> Self {
        // A tile that the box only touches is left out.
        let [west, south, east, north] = bounds.edges();
        let inset = 1e-9;
        let corner = |lat: f64, lon: f64, level| {
            TileId::containing(WorldPoint::from(LatLon::new(lat, lon)), level)
        };
        let blocks = levels.flat_map(|level| {
            let (first, last) = (
                corner(north - inset, west + inset, level),
                corner(south + inset, east - inset, level),
            );
            let columns = match (west <= east, first.x() > last.x()) {
                (true, _) => vec![[first.x(), last.x().max(first.x())]],
                (false, true) => vec![[first.x(), first.level_side() - 1], [0, last.x()]],
                (false, false) => vec![[0, first.level_side() - 1]],
            };
            columns.into_iter().map(move |x| Block {
                level,
                x,
                y: [first.y(), last.y().max(first.y())],
            })
        });
        Self(blocks.collect())
    }

    /// What a wall so many pixels round needs from a place, from the lowest view that these levels
    /// can serve to the far side of the Earth, with the neighbours that gutters are cut from. It
    /// is for the quality `fine`, whose tiles include those of `fast`.
    pub(crate) fn seen_from(centre: LatLon, levels: RangeInclusive<u8>, ring_px: u32) -> Self {
        const FARTHEST_M: f64 = 18_000_000.0;
        let projection = Projection::Stereographic;
        let near_m = View::MIN_NEAR_M;
        let span = projection.ln_radius(FARTHEST_M / EARTH_RADIUS_M)
            - projection.ln_radius(near_m / EARTH_RADIUS_M);
        let pixels = [ring_px, (span / span_of_pixels([ring_px, 1])).ceil() as u32];
        let panorama = Panorama {
            view: View { centre, near_m, heading_deg: 0.0 },
            projection,
            span,
            opening_deg: 0.0,
        };
        let needed = cover(&panorama, &[Sector::whole_wall(pixels)], Quality::Fine)
            .into_iter()
            .filter_map(|tile| tile.id.tile_or_edge())
            .filter(|tile| levels.contains(&tile.level()));
        let framed = needed.flat_map(|tile| {
            (0..9).filter_map(move |cell| tile.neighbour(cell % 3 - 1, cell / 3 - 1))
        });

        let mut blocks: Vec<Block> = Vec::new();
        for tile in framed.collect::<BTreeSet<_>>() {
            match blocks.last_mut() {
                Some(last)
                    if (last.level, last.x[0], last.y[1] + 1)
                        == (tile.level(), tile.x(), tile.y()) =>
                {
                    last.y[1] += 1
                }
                _ => blocks.push(Block { level: tile.level(), x: [tile.x(); 2], y: [tile.y(); 2] }),
            }
        }
        Self(blocks)
    }

    pub(crate) fn count(&self) -> u64 {
        self.0
            .iter()
            .map(|block| {
                [block.x, block.y]
                    .map(|[first, last]| u64::from(last - first) + 1)
                    .iter()
                    .product::<u64>()
            })
            .sum()
    }

    pub(crate) fn tiles(&self) -> impl Iterator<Item = TileId> {
        self.0.iter().flat_map(|&Block { level, x, y }| {
            (x[0]..=x[1])
                .flat_map(move |x| (y[0]..=y[1]).filter_map(move |y| TileId::new(level, x, y)))
        })
    }

    pub(crate) fn contains(&self, tile: TileId) -> bool {
        let within = |[first, last]: [u32; 2], index| (first..=last).contains(&index);
        let from_level = &self.0[self.0.partition_point(|block| block.level < tile.level())..];
        from_level
            .iter()
            .take_while(|block| block.level == tile.level())
            .any(|block| within(block.x, tile.x()) && within(block.y, tile.y()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_box_holds_the_tiles_that_it_overlaps_on_either_side_of_the_date_line() {
        for edges in [
            [0.0, 0.0, 90.0, 40.0],
            [170.0, -20.0, -160.0, 5.0],
            [10.0, -90.0, 5.0, 90.0],
            Bounds::WORLD.edges(),
        ] {
            let bounds = Bounds::new(edges).unwrap();
            let region = Region::of_box(bounds, 0..=5);
            let everywhere = Region::of_box(Bounds::WORLD, 0..=5);
            assert_eq!(everywhere.count(), 1365);
            assert!(
                everywhere
                    .tiles()
                    .all(|tile| region.contains(tile) == bounds.overlaps(&tile.bounds())),
                "{edges:?}"
            );
            assert_eq!(region.tiles().collect::<BTreeSet<_>>().len() as u64, region.count());
        }
    }

    #[test]
    fn what_is_seen_from_a_place_holds_every_view_from_there() {
        let centre = LatLon::new(-16.8, 179.9);
        let region = Region::seen_from(centre, 0..=15, 8192);
        assert!((3000..20_000).contains(&region.count()), "{}", region.count());
        for near_m in [5.0, 900.0, 70_000.0, 9e6] {
            let panorama = Panorama {
                view: View { centre, near_m, heading_deg: 0.0 },
                projection: Projection::Stereographic,
                span: span_of_pixels([8192, 928]),
                opening_deg: 0.0,
            };
            assert!(
                cover(&panorama, &[Sector::whole_wall([8192, 928])], Quality::Fine)
                    .iter()
                    .filter_map(|tile| tile.id.tile_or_edge())
                    .all(|tile| region.contains(tile) == (tile.level() <= 15))
            );
        }
    }
}
