//! How large a GPU's tile pool and page tables must be.

use std::f64::consts::TAU;

use perigon_geometry::{NeededTile, Quality, Sector, TILE_PX};
use perigon_shaders::MAX_SLOTS;
use rustc_hash::FxHashSet;

use super::page_table::cell_of;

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

    /// Enough for one stereographic view of a stripe of this span through these sectors, wherever the
    /// view goes.
    pub(crate) fn for_sectors(sectors: &[Sector], span: f64, quality: Quality) -> Self {
        let tile_px = f64::from(TILE_PX);
        // The side that chooses the level of a sector's smallest pixel, in radians of the wall.
        let side_rad = |sector: &Sector| {
            quality.deciding_side([TAU * sector.min_pixel.du, span * sector.min_pixel.dv])
        };
        let pixels_of = |sector: &Sector| {
            let area = (sector.max.u - sector.min.u) * TAU * (sector.max.v - sector.min.v) * span;
            area / side_rad(sector).powi(2)
        };
        let texels = sectors.iter().map(pixels_of).sum::<f64>() * texels_per_pixel(quality);
        let ring_px_of =
            |sector: &Sector| (TAU / side_rad(sector)).max(sector.min_pixel.du.recip());
        let ring_px = sectors.iter().map(ring_px_of).fold(0.0, f64::max);
        let widest = (level_spread(quality) * ring_px.round() / tile_px).ceil() as u32;
        Self {
            slots: ((texels / (tile_px * tile_px) + ANCESTOR_SLOTS) as u32).min(MAX_SLOTS),
            page_table_side: widest
                .clamp(PAGE_TABLE_SIDES[0], PAGE_TABLE_SIDES[1])
                .next_power_of_two(),
        }
    }

    /// This capacity, with at least an eighth more slots than these tiles take. Anisotropic filtering
    /// needs that in the projections that stretch the ground.
    pub(crate) fn with_headroom_for(self, needed: &[NeededTile]) -> Self {
        let wanted = (needed.len() + needed.len() / 8) as u32;
        Self { slots: self.slots.max(wanted.min(MAX_SLOTS)), ..self }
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

/// The most texels that a level can have across, for each pixel round the wall. A level spreads
/// widest when a ring runs round the whole world.
const fn level_spread(quality: Quality) -> f64 {
    match quality {
        Quality::Fast => 2.0,
        Quality::Fine => 3.0,
    }
}

/// The pool's texels for each pixel of an output. That is over twice what a stereographic view needs
/// with its ancestors, and the rest keeps the tiles that it has just left.
const fn texels_per_pixel(quality: Quality) -> f64 {
    match quality {
        Quality::Fast => 8.0,
        Quality::Fine => 12.0,
    }
}

#[cfg(test)]
mod tests {
    use perigon_geometry::{LatLon, Panorama, Projection, View, WallPoint, cover, span_of_pixels};

    use super::*;

    /// The wall's pixels, and the part of the ring that one GPU draws.
    const RIGS: [([u32; 2], f64); 5] = [
        ([8192, 928], 0.375),
        ([8192, 928], 1.0),
        ([10240, 1080], 0.375),
        ([20480, 2160], 0.375),
        ([1600, 640], 1.0),
    ];

    fn random_panorama(rng: &mut fastrand::Rng, span: f64) -> Panorama {
        let centre = LatLon::new(rng.f64() * 180.0 - 90.0, rng.f64() * 360.0 - 180.0);
        let near_m = if rng.bool() { 2e7 * rng.f64() } else { (16.0 * rng.f64()).exp() };
        Panorama {
            view: View { centre, near_m, heading_deg: rng.f64() * 360.0 },
            projection: rng.choice(Projection::ALL).unwrap(),
            span,
            opening_deg: 0.0,
        }
    }

    #[test]
    fn every_view_leaves_an_eighth_more_slots_than_it_needs() {
        let mut rng = fastrand::Rng::with_seed(4);
        for (pixels, width) in RIGS {
            let sectors =
                [Sector { max: WallPoint::new(width, 1.0), ..Sector::whole_wall(pixels) }];
            let span = span_of_pixels(pixels);
            for quality in Quality::ALL {
                let at_start = Capacity::for_sectors(&sectors, span, quality);
                for _ in 0..150 {
                    let panorama = random_panorama(&mut rng, span);
                    let needed = cover(&panorama, &sectors, quality);
                    let may_grow = quality == Quality::Fine
                        && panorama.projection != Projection::Stereographic;
                    let given =
                        if may_grow { at_start.with_headroom_for(&needed) } else { at_start };
                    // The count of tiles, unlike a capacity, is not held to any limit.
                    let tiles = needed.len() as u32;
                    let case = format!("{pixels:?}, {quality:?}, {panorama:?}");
                    assert!(tiles + tiles / 8 <= given.slots, "{tiles} in {given:?} for {case}");
                    let side = Capacity::for_tiles(&needed).page_table_side;
                    assert!(side <= given.page_table_side, "{side} in {given:?} for {case}");
                }
            }
        }
    }
}
