//! How large a GPU's tile pool and page tables must be.

use perigon_geometry::{NeededTile, Sector, TILE_PX};
use perigon_shaders::MAX_SLOTS;
use rustc_hash::FxHashSet;

use super::page_table::cell_of;

/// The pool's texels for each pixel of an output. The finer level has up to four, and its ancestors a
/// third as many again. The rest allows for tiles that lie only partly in view.
const TEXELS_PER_PIXEL: f64 = 8.0;
/// The slots for the chain of ancestors up to the root, a few to a level.
const ANCESTOR_SLOTS: f64 = 160.0;
/// The least and the greatest side of a page table.
const PAGE_TABLE_SIDES: [u32; 2] = [16, 1024];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Capacity {
    /// The tiles that the pool holds.
    pub slots: u32,
    /// The width and height of each page table, which is a power of two.
    pub page_table_side: u32,
}

impl Capacity {
    /// The least capacity: one slot that stays black, and one tile.
    pub(crate) const MIN: Self = Self { slots: 2, page_table_side: PAGE_TABLE_SIDES[0] };

    /// Enough for one view through these sectors, wherever the view goes.
    pub(crate) fn for_sectors(sectors: &[Sector]) -> Self {
        let tile_px = f64::from(TILE_PX);
        let pixels: f64 =
            sectors.iter().map(|sector| sector.pixels().iter().product::<f64>()).sum();
        let ring_px = sectors
            .iter()
            .map(|sector| sector.pixel.du.min(sector.pixel.dv).recip())
            .fold(0.0, f64::max);
        // A level spreads widest when a ring runs round the whole world, at two texels to a pixel.
        let widest = (2.0 * ring_px.round() / tile_px).ceil() as u32;
        Self {
            slots: ((pixels * TEXELS_PER_PIXEL / (tile_px * tile_px) + ANCESTOR_SLOTS) as u32)
                .min(MAX_SLOTS),
            page_table_side: widest
                .clamp(PAGE_TABLE_SIDES[0], PAGE_TABLE_SIDES[1])
                .next_power_of_two(),
        }
    }

    /// Just enough for these tiles of one view.
    pub(crate) fn for_tiles(needed: &[NeededTile]) -> Self {
        let fits = |side| {
            let mut cells = FxHashSet::default();
            needed.iter().all(|tile| cells.insert(cell_of(tile, side)))
        };
        let mut page_table_side = PAGE_TABLE_SIDES[0];
        while page_table_side < PAGE_TABLE_SIDES[1] && !fits(page_table_side) {
            page_table_side *= 2;
        }
        Self { slots: (needed.len() as u32 + Self::MIN.slots).min(MAX_SLOTS), page_table_side }
    }

    /// Enough for the views of both capacities at once, even if they share no tile.
    pub(crate) fn plus(self, other: Self) -> Self {
        Self {
            slots: (self.slots + other.slots).min(MAX_SLOTS),
            page_table_side: self.page_table_side.max(other.page_table_side),
        }
    }

    /// This capacity, enlarged where `wanted` exceeds it. Growing copies the whole pool, so the pool
    /// grows by at least a quarter, and a view that widens in every frame seldom causes that.
    pub(crate) fn grown_to_hold(self, wanted: Self) -> Self {
        let slots = if wanted.slots > self.slots {
            wanted.slots.max(self.slots + self.slots / 4).min(MAX_SLOTS)
        } else {
            self.slots
        };
        Self { slots, page_table_side: self.page_table_side.max(wanted.page_table_side) }
    }
}

#[cfg(test)]
mod tests {
    use perigon_geometry::{LatLon, Panorama, Projection, View, WallPoint, cover, span_of_pixels};

    use super::*;

    #[test]
    fn every_view_leaves_an_eighth_more_slots_than_it_needs() {
        let mut rng = fastrand::Rng::with_seed(4);
        let rigs = [
            ([8192, 928], 0.375),
            ([8192, 928], 1.0),
            ([10240, 1080], 0.375),
            ([20480, 2160], 0.375),
            ([1600, 640], 1.0),
        ];
        for (pixels, width) in rigs {
            let sectors =
                [Sector { max: WallPoint::new(width, 1.0), ..Sector::whole_wall(pixels) }];
            let given = Capacity::for_sectors(&sectors);
            for _ in 0..150 {
                let centre = LatLon::new(rng.f64() * 180.0 - 90.0, rng.f64() * 360.0 - 180.0);
                let near_m = if rng.bool() { 2e7 * rng.f64() } else { (16.0 * rng.f64()).exp() };
                let view = View { centre, near_m, heading_deg: rng.f64() * 360.0 };
                let panorama = Panorama {
                    view,
                    projection: rng.choice(Projection::ALL).unwrap(),
                    span: span_of_pixels(pixels),
                    opening_deg: 0.0,
                };
                // The count of tiles, unlike a capacity, is not held to any limit.
                let needed = cover(&panorama, &sectors);
                let (tiles, slots) = (needed.len() as u32, given.slots);
                assert!(tiles + tiles / 8 < slots, "{tiles} tiles, {slots} slots: {panorama:?}");
                assert!(Capacity::for_tiles(&needed).page_table_side <= given.page_table_side);
            }
        }
    }
}
