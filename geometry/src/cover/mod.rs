//! The tiles that a view needs, found without asking the GPU.
//!
//! The pyramid is walked from its roots. A tile is kept if some part of it can appear in a
//! sector at a level finer than its parent's. The test errs only towards keeping, so the result
//! holds every tile that the shader can touch, with all their ancestors.
//!
//! Detail gathers around two points, the centre and its antipode. Each hemisphere is therefore
//! walked by itself, with distances measured from its own middle.

mod half;
mod patch;

use std::f64::consts::TAU;

use self::half::Half;
use crate::{ExtendedTileId, MAX_LEVEL, Panorama, Sector, WallPoint};

/// How far a line or a dot may reach from its own plot, in pixels.
const STROKE_REACH_PX: f64 = 24.0;

/// A half of the sphere, as seen from the view's centre.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Hemisphere {
    /// The half around the centre.
    Near,
    /// The half around the antipode.
    Far,
}

impl Hemisphere {
    const BOTH: [Self; 2] = [Self::Near, Self::Far];
}

/// A tile that a view needs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct NeededTile {
    /// Its ground.
    pub id: ExtendedTileId,
    /// Where it is needed. A tile that is needed in both is listed twice.
    pub hemisphere: Hemisphere,
    /// The finest fractional level that a pixel within the tile can ask for.
    pub finest_level: f64,
    /// Where in the list its parent is.
    pub parent: Option<usize>,
}

/// The tiles that `sectors` show of `panorama`, coarse first. Every root is among them, since a root
/// has no ancestor to stand in for it when it comes into view.
pub fn cover(panorama: &Panorama, sectors: &[Sector]) -> Vec<NeededTile> {
    let halves = Hemisphere::BOTH.map(|side| Half::new(panorama, sectors, side));
    let need = |id: ExtendedTileId, hemisphere: Hemisphere, parent| {
        let finest_level = halves[hemisphere as usize].sight(id)?.finest_level;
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

/// A plot that a view shows some of.
#[derive(Clone, Copy, Debug)]
pub struct VisibleTile {
    /// The plot.
    pub plot: ExtendedTileId,
    /// A plot that is seen in both is listed twice.
    pub hemisphere: Hemisphere,
    /// The column of the stripe that it lies in, from 0 to 1,
    pub u: f64,
    /// and how far to either side of that it can reach.
    pub reach_u: f64,
}

/// Plots that do not overlap, and hold all that `sectors` show. They are one level coarser than the imagery.
pub fn visible_tiles(panorama: &Panorama, sectors: &[Sector]) -> Vec<VisibleTile> {
    let widened = |Sector { min, max, pixel }: &Sector| {
        let moved = |corner: &WallPoint, px: f64| {
            WallPoint::new(corner.u + px * pixel.du, corner.v + px * pixel.dv)
        };
        Sector {
            min: moved(min, -STROKE_REACH_PX),
            max: moved(max, STROKE_REACH_PX),
            pixel: *pixel,
        }
    };
    let sectors: Vec<_> = sectors.iter().map(widened).collect();
    let mut parcels = Vec::new();
    for hemisphere in Hemisphere::BOTH {
        let half = Half::new(panorama, &sectors, hemisphere);
        let mut pending = Vec::from_iter(ExtendedTileId::roots());
        while let Some(plot) = pending.pop() {
            let Some(sight) = half.sight(plot) else { continue };
            if sight.finest_level - 1.0 > f64::from(plot.level()) && plot.level() < MAX_LEVEL {
                pending.extend(plot.children());
            } else {
                let [bearing_rad, spread_rad] = sight.disc.bearings_rad();
                let u = ((bearing_rad - panorama.bearing_rad_at(0.0)) / TAU).rem_euclid(1.0);
                parcels.push(VisibleTile { plot, hemisphere, u, reach_u: spread_rad / TAU });
            }
        }
    }
    parcels
}

#[cfg(test)]
mod tests;
