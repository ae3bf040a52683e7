//! Which detail level a pixel shows. `imagery.wesl` does the same on the GPU.

use std::f64::consts::TAU;

use glam::DVec2;

use crate::{
    ExtendedTileId, MAX_LEVEL, Panorama, PixelSize, Quality, TILE_PX, WallPoint, WorldPoint,
};

/// The part of the way from one level to the next over which the two are mixed. Mixing all the way,
/// as trilinear filtering does, needs more than twice the tiles.
pub const MIXED_PART: f64 = 0.1875;

/// The fractional level of the pixel at `point`; `None` in the sky. The whole level above fades in
/// over the first [`MIXED_PART`] of the fraction.
pub fn detail_level(
    panorama: &Panorama,
    point: WallPoint,
    pixel: PixelSize,
    quality: Quality,
) -> Option<f64> {
    let distance_rad = panorama.distance_rad_at(panorama.stripe_from_wall(point)?.v)?;
    let place = panorama.sphere_from_wall(point)?;
    let ground_rad = min_pixel_rad(panorama, pixel, quality, [distance_rad; 2]);
    let is_detailed = (ExtendedTileId::Y_RANGE[0]..=ExtendedTileId::Y_RANGE[1])
        .contains(&WorldPoint::from(place).y);
    let level = level_of_pixel(ground_rad, place.lat_deg.to_radians().cos(), quality);
    Some(if is_detailed { level.clamp(0.0, MAX_LEVEL.into()) } else { 0.0 })
}

/// The least that the side of a pixel which chooses its level measures on the ground, between two
/// distances from the centre that lie in the same hemisphere.
pub(crate) fn min_pixel_rad(
    panorama: &Panorama,
    pixel: PixelSize,
    quality: Quality,
    [a, b]: [f64; 2],
) -> f64 {
    let projection = panorama.projection;
    let root = panorama.root();
    let mut on_wall = DVec2::new(TAU * pixel.du, panorama.span * pixel.dv);
    if root.is_some() && quality == Quality::Fine {
        // An opening turns the pixel against the stripe, so either side may lie along either axis.
        on_wall = DVec2::splat(on_wall.min_element());
    }
    let sides_rad = |distance_rad: f64| {
        let row = || {
            1.0 - (projection.ln_radius(distance_rad) - panorama.ln_radius_at(1.0)) / panorama.span
        };
        let in_stripe =
            on_wall * DVec2::new(distance_rad.sin(), projection.ground_per_ln_radius(distance_rad));
        root.map_or(in_stripe, |root| in_stripe / root.magnification(row()))
    };
    quality.deciding_side(sides_rad(a).min(sides_rad(b)).into())
}

/// The fractional level of a pixel that measures `ground_rad`.
pub(crate) fn level_of_pixel(ground_rad: f64, cos_lat: f64, quality: Quality) -> f64 {
    (TAU * cos_lat / (f64::from(TILE_PX) * ground_rad)).log2() - quality.lod_bias()
}
