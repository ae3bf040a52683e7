//! Which detail level a pixel shows. `mapping.wgsl` does the same on the GPU.

use std::f64::consts::TAU;

use crate::{MAX_LEVEL, Panorama, PixelSize, TILE_PX, WallPoint, WorldPoint};

/// A polar cap has no tiles, and shows the last row before it instead. To keep that row from
/// drawing streaks, the texels there are at least this part of the way back to the row.
pub const CAP_BLUR: f64 = 0.25;

/// The fractional level whose texels are as large as the pixel at `point`; `None` in the sky.
/// The renderer mixes the whole levels on either side.
pub fn detail_level(panorama: &Panorama, point: WallPoint, pixel: PixelSize) -> Option<f64> {
    let distance_rad = panorama.distance_rad_at(point.v)?;
    let place = panorama.sphere_from_wall(point)?;
    let ground_rad = least_pixel_rad(panorama, pixel, [distance_rad; 2]);
    let into_cap = (WorldPoint::from(place).y - 0.5).abs() - 0.5;
    let cap_ground_rad = CAP_BLUR * into_cap * TAU * place.lat_deg.to_radians().cos();
    let level = level_of_texel(ground_rad.max(cap_ground_rad), place.lat_deg.to_radians().cos());
    Some(level.clamp(0.0, MAX_LEVEL.into()))
}

/// The least that a pixel's longer side measures on the ground, between two distances from the
/// centre that lie in the same hemisphere.
pub(crate) fn least_pixel_rad(panorama: &Panorama, pixel: PixelSize, [a, b]: [f64; 2]) -> f64 {
    let rise = |distance_rad| panorama.projection.ground_per_ln_radius(distance_rad);
    let width_rad = a.sin().min(b.sin()) * TAU * pixel.du;
    let height_rad = rise(a).min(rise(b)) * panorama.span * pixel.dv;
    width_rad.max(height_rad)
}

/// The fractional level at which a texel measures `ground_rad`.
pub(crate) fn level_of_texel(ground_rad: f64, cos_lat: f64) -> f64 {
    (TAU * cos_lat / (f64::from(TILE_PX) * ground_rad)).log2()
}
