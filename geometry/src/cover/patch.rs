//! A patch is the ground that shows a tile: the tile's own box with margins. This module measures
//! it as seen from a place.

use std::f64::consts::{PI, TAU};
use std::sync::LazyLock;

use glam::{DVec2, DVec3};

use crate::sphere::{LocalFrame, wrap_rad};
use crate::{ExtendedTileId, MAX_LEVEL, Quality, TILE_PX};

/// The outermost roots are shown all the way to the poles, which in f64 are no further out than this.
const POLE_Y: [f64; 2] = [-8.0, 9.0];

/// Half the width of a patch, in each quality and at each level.
static HALF_WIDTHS: LazyLock<[[Angle; MAX_LEVEL as usize + 1]; 2]> = LazyLock::new(|| {
    Quality::ALL.map(|quality| {
        let root_rad = PI * (1.0 + 2.0 * margin_px(quality) / f64::from(TILE_PX));
        std::array::from_fn(|level| Angle::new(root_rad / f64::from(1u32 << level)))
    })
});

/// How far from a tile the centre of a pixel that reads it can lie, in texels. One texel is room for
/// the shader's rounding. The rest is the reach of the outermost probe of an anisotropic footprint:
/// probes are at most 1.25 pixels apart, and a pixel is at most 2.2 texels long.
fn margin_px(quality: Quality) -> f64 {
    1.0 + (quality.max_anisotropy() - 1.0) / 2.0 * 1.25 * 2.2
}

pub(super) struct Patch {
    north: Parallel,
    south: Parallel,
    lon: Angle,
    half_width: Angle,
}

#[derive(Clone, Copy)]
pub(super) struct Parallel {
    sin: f64,
    cos: f64,
}

#[derive(Clone, Copy)]
struct Angle {
    rad: f64,
    /// The angle's cosine and sine.
    unit: DVec2,
}

/// A circle that holds a patch, seen from above the view's centre.
#[derive(Clone, Copy)]
pub(super) struct Disc {
    /// How far the disc's middle lies to the north and to the east.
    middle: DVec2,
    /// The sine of the disc's radius, infinite for a patch that is too large to tell.
    radius: f64,
}

impl Angle {
    fn new(rad: f64) -> Self {
        Self { rad, unit: DVec2::from_angle(rad) }
    }
}

impl Parallel {
    pub(super) fn at_latitude(lat_deg: f64) -> Self {
        let (sin, cos) = lat_deg.to_radians().sin_cos();
        Self { sin, cos }
    }

    fn at_world_y(y: f64) -> Self {
        let t = (PI - y * TAU).exp();
        Self { sin: (t * t - 1.0) / (t * t + 1.0), cos: 2.0 * t / (t * t + 1.0) }
    }

    /// The point of the parallel at a longitude, given as its cosine and sine.
    fn point(self, lon: DVec2) -> DVec3 {
        (self.cos * lon).extend(self.sin)
    }
}

impl Patch {
    /// The patch of a tile, on a sphere that is turned to the west by `turned_rad`.
    pub(super) fn of(tile: ExtendedTileId, turned_rad: f64, quality: Quality) -> Self {
        let [min, max] = tile.corners();
        let margin = margin_px(quality) * tile.texel();
        let is_root = tile.level() == 0;
        let [min_y, max_y] = ExtendedTileId::Y_RANGE;
        let top = if is_root && min.y < min_y { POLE_Y[0] } else { min.y - margin };
        let bottom = if is_root && max.y > max_y { POLE_Y[1] } else { max.y + margin };
        Self {
            north: Parallel::at_world_y(top),
            south: Parallel::at_world_y(bottom),
            lon: Angle::new(wrap_rad((min.x.midpoint(max.x) - 0.5) * TAU - turned_rad)),
            half_width: HALF_WIDTHS[quality as usize][usize::from(tile.level())],
        }
    }

    pub(super) fn greatest_cos_lat(&self) -> f64 {
        if self.north.sin * self.south.sin < 0.0 { 1.0 } else { self.north.cos.max(self.south.cos) }
    }

    /// The shortest and the longest chord from a place on the prime meridian. The second is exact
    /// up to a right angle, and beyond that only known to be beyond.
    pub(super) fn chords(&self, place: Parallel) -> [f64; 2] {
        let from = place.point(DVec2::X);
        let Angle { rad: half_rad, unit: half } = self.half_width;
        let apart_rad = self.lon.rad.abs();
        let apart = self.lon.unit.with_y(self.lon.unit.y.abs());
        let nearest_lon =
            if apart_rad > half_rad { apart.rotate(half.with_y(-half.y)) } else { DVec2::X };
        let farthest_lon =
            if apart_rad + half_rad < PI { apart.rotate(half) } else { DVec2::NEG_X };
        let ends = |lon| {
            DVec2::from([self.north, self.south].map(|edge| edge.point(lon).distance_squared(from)))
        };

        // On the nearest meridian the nearest point is the foot of the perpendicular, or an end.
        let [cos, sin] = DVec2::new(place.cos * nearest_lon.x, place.sin).normalize().into();
        let nearest = if cos > 0.0 && (self.south.sin..=self.north.sin).contains(&sin) {
            Parallel { sin, cos }.point(nearest_lon).distance_squared(from)
        } else {
            ends(nearest_lon).min_element()
        };
        [nearest, ends(farthest_lon).max_element()].map(f64::sqrt)
    }

    pub(super) fn disc(&self, centre: &LocalFrame) -> Disc {
        let middle =
            (self.north.point(self.lon.unit) + self.south.point(self.lon.unit)).normalize();
        let edge = self.lon.unit.rotate(self.half_width.unit);
        let reach = |parallel: Parallel| middle.cross(parallel.point(edge)).length_squared();
        let is_small = self.half_width.rad < 1.0;
        Disc {
            middle: DVec2::new(middle.dot(centre.north), middle.dot(centre.east)),
            radius: if is_small {
                reach(self.north).max(reach(self.south)).sqrt()
            } else {
                f64::INFINITY
            },
        }
    }
}

impl Disc {
    /// Whether any of the disc lies within `half_width` to either side of `bearing`. Both are given
    /// as their cosine and sine.
    pub(super) fn meets(&self, bearing: DVec2, half_width: DVec2) -> bool {
        let tangent_squared = self.middle.length_squared() - self.radius * self.radius;
        if tangent_squared <= 0.0 {
            return true;
        }
        // `half_width` and the angle that the disc subtends, added up.
        let both = half_width.rotate(DVec2::new(tangent_squared.sqrt(), self.radius));
        both.y <= 0.0 || self.middle.dot(bearing) >= both.x
    }

    /// The disc's bearing, and how far the disc reaches to either side.
    pub(super) fn bearings_rad(&self) -> [f64; 2] {
        let sin_spread = self.radius / self.middle.length();
        [self.middle.to_angle(), if sin_spread < 1.0 { sin_spread.asin() } else { PI }]
    }
}
