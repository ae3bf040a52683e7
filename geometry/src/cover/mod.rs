//! The tiles that a view needs, found without asking the GPU.
//!
//! The pyramid is walked from its roots. A tile is kept if some part of it can appear in a
//! sector at a level finer than its parent's. The test errs only towards keeping, so the result
//! holds every tile that the shader can touch, with all their ancestors.
//!
//! Detail gathers around two points, the centre and its antipode. Each hemisphere is therefore
//! walked by itself, with distances measured from its own middle.

mod hemisphere;
mod patch;

use std::f64::consts::TAU;

pub use self::hemisphere::Hemisphere;
use self::hemisphere::HemisphereView;
use crate::{ExtendedTileId, MAX_LEVEL, Panorama, Quality, Sector, WallPoint};

/// How far a line or a dot may reach from its own tile, in pixels.
const STROKE_REACH_PX: f64 = 24.0;

/// A tile that a view needs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct NeededTile {
    /// The tile's level, column and row.
    pub id: ExtendedTileId,
    /// The hemisphere that needs the tile. A tile that is needed in both is listed twice.
    pub hemisphere: Hemisphere,
    /// The finest fractional level that a pixel within the tile can ask for.
    pub finest_level: f64,
    /// The index of the tile's parent in the same list.
    pub parent: Option<usize>,
}

/// The tiles that `sectors` show of `panorama`, coarse first. Every root is among them, since a root
/// has no ancestor to stand in for it when it comes into view.
pub fn cover(panorama: &Panorama, sectors: &[Sector], quality: Quality) -> Vec<NeededTile> {
    let hemispheres =
        Hemisphere::BOTH.map(|side| HemisphereView::new(panorama, sectors, quality, side));
    let need = |id: ExtendedTileId, hemisphere: Hemisphere, parent| {
        let finest_level = hemispheres[hemisphere as usize].visibility(id)?.finest_level;
        let tile = NeededTile { id, hemisphere, finest_level, parent };
        (finest_level > f64::from(id.level()) - 1.0).then_some(tile)
    };
    let mut needed = Vec::with_capacity(512);
    for id in ExtendedTileId::roots() {
        let unseen =
            NeededTile { id, hemisphere: Hemisphere::Near, finest_level: 0.0, parent: None };
        needed.push(need(id, Hemisphere::Near, None).unwrap_or(unseen));
        needed.extend(need(id, Hemisphere::Far, None));
    }
    let mut next = 0;
    while let Some(&NeededTile { id, hemisphere, finest_level, .. }) = needed.get(next) {
        if finest_level > f64::from(id.level()) {
            needed.extend(id.children().filter_map(|child| need(child, hemisphere, Some(next))));
        }
        next += 1;
    }
    needed
}

/// A tile of which a view shows some part.
#[derive(Clone, Copy, Debug)]
pub struct VisibleTile {
    /// The tile's level, column and row.
    pub id: ExtendedTileId,
    /// The hemisphere that shows the tile. A tile that is seen in both is listed twice.
    pub hemisphere: Hemisphere,
    /// The column of the stripe that the tile lies in, from 0 to 1.
    pub u: f64,
    /// How far the tile can reach to either side of `u`.
    pub reach_u: f64,
}

/// Tiles that do not overlap, and hold all that `sectors` show. They are one level coarser than the
/// imagery in [`Quality::Fast`] at the mean resolution.
pub fn visible_tiles(panorama: &Panorama, sectors: &[Sector]) -> Vec<VisibleTile> {
    let widened = |Sector { min, max, pixel, .. }: &Sector| {
        let moved = |corner: &WallPoint, px: f64| {
            WallPoint::new(corner.u + px * pixel.du, corner.v + px * pixel.dv)
        };
        Sector {
            min: moved(min, -STROKE_REACH_PX),
            max: moved(max, STROKE_REACH_PX),
            pixel: *pixel,
            min_pixel: *pixel,
        }
    };
    let sectors: Vec<_> = sectors.iter().map(widened).collect();
    let mut visible = Vec::new();
    for hemisphere in Hemisphere::BOTH {
        let view = HemisphereView::new(panorama, &sectors, Quality::Fast, hemisphere);
        let mut pending = Vec::from_iter(ExtendedTileId::roots());
        while let Some(id) = pending.pop() {
            let Some(visibility) = view.visibility(id) else { continue };
            if visibility.finest_level - 1.0 > f64::from(id.level()) && id.level() < MAX_LEVEL {
                pending.extend(id.children());
            } else {
                let [bearing_rad, spread_rad] = visibility.disc.bearings_rad();
                let u = ((bearing_rad - panorama.bearing_rad_at(0.0)) / TAU).rem_euclid(1.0);
                visible.push(VisibleTile { id, hemisphere, u, reach_u: spread_rad / TAU });
            }
        }
    }
    visible
}

#[cfg(test)]
mod tests;
