//! The tiles that a view needs, found without asking the GPU.
//!
//! The tile pyramid is walked from the root. A tile is kept if some part of it can appear in a
//! sector at a level finer than its parent's. The test errs only towards keeping, so the result
//! holds every tile that the shader can touch, with all their ancestors.
//!
//! Detail gathers around two points, the centre and its antipode. Each hemisphere is therefore
//! walked by itself, with distances measured from its own middle.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use glam::DVec3;

use crate::detail::{CAP_BLUR, least_pixel_rad, level_of_pixel};
use crate::sphere::{Compass, angle_between, wrap_rad};
use crate::{LatLon, Panorama, PixelSize, Plot, Sector, TILE_PX, TileId, WallPoint, shows_caps};

/// Room for the shader's rounding, in texels.
const MARGIN_PX: f64 = 1.0;
/// Room for the shader's rounding, in levels.
const MARGIN_LEVELS: f64 = 0.01;
/// How far into a polar cap the last row of a level is still shown, in its texels.
const CAP_REACH_PX: f64 = 2.0 / CAP_BLUR + MARGIN_PX;
/// The root is shown all the way to the poles, which in f64 are no further out than this.
const POLE_PX: f64 = 2048.0;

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

/// A tile that a view needs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct NeededTile {
    /// The tile.
    pub id: TileId,
    /// Where it is needed. A tile that is needed in both is listed twice.
    pub hemisphere: Hemisphere,
    /// The finest fractional level that a pixel within the tile can ask for.
    pub finest_level: f64,
}

/// The tiles that `sectors` show of `panorama`, coarse first.
pub fn cover(panorama: &Panorama, sectors: &[Sector]) -> Vec<NeededTile> {
    let halves = [Hemisphere::Near, Hemisphere::Far].map(|side| Half::new(panorama, sectors, side));
    let mut needed: Vec<NeededTile> =
        halves.iter().filter_map(|half| half.need(TileId::ROOT)).collect();
    let mut next = 0;
    while let Some(&NeededTile { id, hemisphere, finest_level }) = needed.get(next) {
        if finest_level > f64::from(id.level()) {
            needed
                .extend(id.children().filter_map(|child| halves[hemisphere as usize].need(child)));
        }
        next += 1;
    }
    needed
}

/// A plot that a view shows some of.
#[derive(Clone, Copy, Debug)]
pub struct Parcel {
    /// The plot.
    pub plot: Plot,
    /// A plot that is seen in both is listed twice.
    pub hemisphere: Hemisphere,
    /// The column of the stripe that it lies in, from 0 to 1,
    pub u: f64,
    /// and how far to either side of that it can reach.
    pub reach_u: f64,
}

/// Plots that do not overlap, and hold all that `sectors` show. They are one level coarser than the imagery.
pub fn parcels(panorama: &Panorama, sectors: &[Sector]) -> Vec<Parcel> {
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
    let (sectors, mut parcels): (Vec<_>, _) = (sectors.iter().map(widened).collect(), Vec::new());
    for hemisphere in [Hemisphere::Near, Hemisphere::Far] {
        let (half, mut pending) = (Half::new(panorama, &sectors, hemisphere), vec![TileId::ROOT]);
        while let Some(id) = pending.pop() {
            match half.sight(id) {
                Some((level, _))
                    if level - 1.0 > f64::from(id.level()) && id.level() < crate::MAX_LEVEL =>
                {
                    pending.extend(id.children())
                }
                sight => parcels.extend(sight.map(|(_, (bearing_rad, spread_rad))| Parcel {
                    plot: Plot::Tile(id),
                    hemisphere,
                    u: ((bearing_rad - panorama.bearing_rad_at(0.0)) / TAU).rem_euclid(1.0),
                    reach_u: spread_rad / TAU,
                })),
            }
        }
        if !half.wedges.is_empty() && sectors.iter().any(|sector| shows_caps(panorama, sector)) {
            parcels.extend([Plot::NorthCap, Plot::SouthCap].map(|plot| Parcel {
                plot,
                hemisphere,
                u: 0.5,
                reach_u: 0.5,
            }));
        }
    }
    parcels
}

/// One hemisphere of a view.
struct Half<'a> {
    panorama: &'a Panorama,
    hemisphere: Hemisphere,
    /// The centre or its antipode.
    middle: LatLon,
    centre: Compass,
    wedges: Vec<Wedge>,
}

/// The ground that one sector shows in one hemisphere.
struct Wedge {
    /// From the hemisphere's middle.
    distances_rad: [f64; 2],
    bearing_rad: f64,
    half_width_rad: f64,
    pixel: PixelSize,
}

impl<'a> Half<'a> {
    fn new(panorama: &'a Panorama, sectors: &[Sector], hemisphere: Hemisphere) -> Self {
        let wedge = |sector: &Sector| {
            let lowest = panorama.distance_rad_at(sector.max.v)?;
            let highest = panorama.distance_rad_at(sector.min.v);
            let highest = highest.unwrap_or(panorama.projection.reach_rad());
            let [from, to] = hemisphere.remeasure([lowest, highest]);
            (from <= FRAC_PI_2 + 1e-6).then(|| Wedge {
                distances_rad: [from.min(FRAC_PI_2), to.min(FRAC_PI_2)],
                bearing_rad: panorama.bearing_rad_at(sector.min.u.midpoint(sector.max.u)),
                half_width_rad: (sector.max.u - sector.min.u) * PI,
                pixel: sector.pixel,
            })
        };
        let centre = panorama.view.centre;
        Self {
            panorama,
            hemisphere,
            middle: if hemisphere == Hemisphere::Near { centre } else { centre.antipode() },
            centre: Compass::at(centre),
            wedges: match panorama.root() {
                Some(root) => sectors
                    .iter()
                    .flat_map(|sector| root.stripe_boxes(sector))
                    .filter_map(|sector| wedge(&sector))
                    .collect(),
                None => sectors.iter().filter_map(wedge).collect(),
            },
        }
    }

    fn need(&self, id: TileId) -> Option<NeededTile> {
        let (finest_level, _) = self.sight(id)?;
        (finest_level > f64::from(id.level()) - 1.0).then_some(NeededTile {
            id,
            hemisphere: self.hemisphere,
            finest_level,
        })
    }

    /// If a tile's ground is in view: the finest level there, and its [`Patch::bearings`].
    fn sight(&self, id: TileId) -> Option<(f64, (f64, f64))> {
        let patch = Patch::of(id);
        let [nearest, farthest] = patch.distances_rad(self.middle);
        let mut bearings = None;
        let mut finest_level = f64::NEG_INFINITY;
        for wedge in &self.wedges {
            let [from, to] = wedge.distances_rad;
            let shared = [nearest.max(from), farthest.min(to)];
            if shared[0] > shared[1] {
                continue;
            }
            let (bearing_rad, spread_rad) =
                *bearings.get_or_insert_with(|| patch.bearings(&self.centre));
            if wrap_rad(bearing_rad - wedge.bearing_rad).abs() <= spread_rad + wedge.half_width_rad
            {
                let from_centre = self.hemisphere.remeasure(shared);
                let ground_rad = least_pixel_rad(self.panorama, wedge.pixel, from_centre);
                let level = level_of_pixel(ground_rad, patch.greatest_cos_lat()) + MARGIN_LEVELS;
                finest_level = finest_level.max(level.max(0.0));
            }
        }
        Some((finest_level, bearings?)).filter(|_| finest_level >= 0.0)
    }
}

impl Hemisphere {
    /// Turns a range of distances from the centre into one from this hemisphere's middle, or back.
    fn remeasure(self, [from, to]: [f64; 2]) -> [f64; 2] {
        match self {
            Self::Near => [from, to],
            Self::Far => [PI - to, PI - from],
        }
    }
}

/// The ground that shows a tile: its own box, with margins.
struct Patch {
    north: Parallel,
    south: Parallel,
    lon_rad: f64,
    half_width_rad: f64,
}

#[derive(Clone, Copy)]
struct Parallel {
    sin: f64,
    cos: f64,
}

impl Parallel {
    fn at_world_y(y: f64) -> Self {
        let t = (PI - y * TAU).exp();
        Self { sin: (t * t - 1.0) / (t * t + 1.0), cos: 2.0 * t / (t * t + 1.0) }
    }

    /// The point of the parallel at a longitude, given as its sine and cosine.
    fn point(self, (sin_lon, cos_lon): (f64, f64)) -> DVec3 {
        DVec3::new(self.cos * cos_lon, self.cos * sin_lon, self.sin)
    }
}

impl Patch {
    fn of(id: TileId) -> Self {
        let cap_reach_px = if id == TileId::ROOT { POLE_PX } else { CAP_REACH_PX };
        let margin = |at_cap| if at_cap { cap_reach_px } else { MARGIN_PX };
        let side_px = f64::from(TILE_PX);
        let first = id.world_point(-MARGIN_PX, -margin(id.y() == 0));
        let last = id.world_point(side_px + MARGIN_PX, side_px + margin(id.y_from_south() == 0));
        Self {
            north: Parallel::at_world_y(first.y),
            south: Parallel::at_world_y(last.y),
            lon_rad: (first.x + last.x - 1.0) * PI,
            half_width_rad: (last.x - first.x) * PI,
        }
    }

    fn greatest_cos_lat(&self) -> f64 {
        if self.north.sin * self.south.sin < 0.0 { 1.0 } else { self.north.cos.max(self.south.cos) }
    }

    /// The least and the greatest distance from a place. The second is exact up to a right angle,
    /// and beyond that only known to be beyond.
    fn distances_rad(&self, place: LatLon) -> [f64; 2] {
        // The sphere is turned so that the place lies on the prime meridian.
        let (sin, cos) = place.lat_deg.to_radians().sin_cos();
        let from = DVec3::new(cos, 0.0, sin);
        let apart_rad = wrap_rad(self.lon_rad - place.lon_deg.to_radians()).abs();
        let nearest_lon = (apart_rad - self.half_width_rad).max(0.0).sin_cos();
        let farthest_lon = (apart_rad + self.half_width_rad).min(PI).sin_cos();
        let chords = |lon| [self.north, self.south].map(|edge| edge.point(lon).distance(from));

        // On the nearest meridian the nearest point is the foot of the perpendicular, or an end.
        let length = (cos * nearest_lon.1).hypot(sin);
        let foot = Parallel { sin: sin / length, cos: cos * nearest_lon.1 / length };
        let nearest = if foot.cos > 0.0 && (self.south.sin..=self.north.sin).contains(&foot.sin) {
            foot.point(nearest_lon).distance(from)
        } else {
            let [a, b] = chords(nearest_lon);
            a.min(b)
        };
        let [a, b] = chords(farthest_lon);
        [nearest, a.max(b)].map(|chord| 2.0 * (chord / 2.0).min(1.0).asin())
    }

    /// The bearing of the patch, and how far to either side of that it can reach.
    fn bearings(&self, centre: &Compass) -> (f64, f64) {
        let meridian = self.lon_rad.sin_cos();
        let middle = (self.north.point(meridian) + self.south.point(meridian)).normalize();
        let edge = (self.lon_rad + self.half_width_rad).sin_cos();
        let reach = |parallel: Parallel| angle_between(middle, parallel.point(edge));
        let radius_rad = reach(self.north).max(reach(self.south));
        let sin_spread = radius_rad.sin() / middle.cross(centre.up).length();
        let is_small = self.half_width_rad < 1.0 && sin_spread < 1.0;
        (centre.bearing_rad(middle), if is_small { sin_spread.asin() } else { PI })
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;
    use crate::panorama::tests::random_panorama;
    use crate::{Projection, View, detail_level, span_of_pixels};

    /// The tile that the shader looks up for a pixel.
    fn shown_at(
        panorama: &Panorama,
        point: WallPoint,
        pixel: PixelSize,
    ) -> Option<(TileId, Hemisphere)> {
        let level = detail_level(panorama, point, pixel)?.ceil() as u8;
        let is_near = panorama.distance_rad_at(panorama.stripe_from_wall(point)?.v)? <= FRAC_PI_2;
        let tile = TileId::containing(panorama.sphere_from_wall(point)?.into(), level);
        Some((tile, if is_near { Hemisphere::Near } else { Hemisphere::Far }))
    }

    #[test]
    fn every_pixel_finds_its_tile_and_every_tile_its_parent() {
        let mut rng = fastrand::Rng::with_seed(3);
        for _ in 0..600 {
            let pixels = rng.choice([[8192, 928], [1600, 600], [720, 4000], [64, 64]]).unwrap();
            let span = span_of_pixels(pixels) * rng.choice([1.0, 0.8, 3.0]).unwrap();
            let panorama = random_panorama(&mut rng, span);
            let (left, width) = (rng.f64() - 0.5, rng.choice([0.02, 0.19, 1.0]).unwrap());
            let (min, max) = (WallPoint::new(left, 0.0), WallPoint::new(left + width, 1.0));
            let sector = Sector { min, max, ..Sector::whole_wall(pixels) };

            let mut listed = HashSet::new();
            for NeededTile { id, hemisphere, .. } in cover(&panorama, &[sector]) {
                assert!(id.parent().is_none_or(|parent| listed.contains(&(parent, hemisphere))));
                assert!(listed.insert((id, hemisphere)), "{id} is listed twice");
            }
            let plots: HashSet<_> = parcels(&panorama, &[sector])
                .iter()
                .map(|parcel| (parcel.plot, parcel.hemisphere))
                .collect();
            for _ in 0..500 {
                let point = WallPoint::new(left + width * rng.f64(), rng.f64());
                if let Some(tile) = shown_at(&panorama, point, sector.pixel) {
                    assert!(listed.contains(&tile), "{tile:?} at {point:?} of {panorama:?}");
                    let place = panorama.sphere_from_wall(point).unwrap();
                    let holding = (0..=24).filter(|&level| {
                        plots.contains(&(
                            Plot::Tile(TileId::containing(place.into(), level)),
                            tile.1,
                        ))
                    });
                    assert!(
                        holding.count() == 1 || place.lat_deg.abs() > 85.0,
                        "{point:?} of {panorama:?}"
                    );
                }
            }
        }
    }

    #[test]
    fn few_tiles_are_listed_that_no_pixel_shows() {
        let pixels = [8192, 928];
        let view = View { centre: LatLon::new(40.8, -74.0), near_m: 1000.0, heading_deg: 0.0 };
        let panorama = Panorama {
            view,
            projection: Projection::Stereographic,
            span: span_of_pixels(pixels),
            opening_deg: 0.0,
        };
        let sector = Sector { max: WallPoint::new(0.35, 1.0), ..Sector::whole_wall(pixels) };
        let mut shown = HashSet::new();
        for (x, y) in (0..=700).flat_map(|x| (0..=200).map(move |y| (x, y))) {
            let point = WallPoint::new(f64::from(x) / 2000.0, f64::from(y) / 200.0);
            let (tile, _) = shown_at(&panorama, point, sector.pixel).unwrap();
            shown.extend(tile.ancestors().chain([tile]));
        }
        let listed = cover(&panorama, &[sector]).len();
        assert!(listed * 100 <= shown.len() * 115, "{listed} listed for {} shown", shown.len());
    }
}
