//! Which detail level a pixel shows. `mapping.wgsl` does the same on the GPU.

use std::f64::consts::{PI, TAU};

use glam::DVec2;

use crate::sphere::wrap_rad;
use crate::{MAX_LEVEL, Panorama, PixelSize, Sector, TILE_PX, WallPoint, WorldPoint};

/// A polar cap has no tiles, and shows the last row before it instead. To keep that row from
/// drawing streaks, the texels there are at least this part of the way back to the row.
pub const CAP_BLUR: f64 = 0.25;

/// The part of the way from one level to the next over which the two are mixed. Mixing all the way,
/// as trilinear filtering does, needs more than twice the tiles.
pub const MIXED_PART: f64 = 0.1875;

/// A level begins to fade in so far beyond the one whose texels are just a pixel large. Texels thus
/// measure 0.74 to 1.68 pixels. Smaller ones shimmer in flight, and fetching them is most of a frame.
pub const LEVEL_LAG: f64 = 0.5625;

/// The fractional level of the pixel at `point`; `None` in the sky. The whole level above fades in
/// over the first [`MIXED_PART`] of the fraction.
pub fn detail_level(panorama: &Panorama, point: WallPoint, pixel: PixelSize) -> Option<f64> {
    let distance_rad = panorama.distance_rad_at(panorama.stripe_from_wall(point)?.v)?;
    let place = panorama.sphere_from_wall(point)?;
    let ground_rad = least_pixel_rad(panorama, pixel, [distance_rad; 2]);
    let into_cap = (WorldPoint::from(place).y - 0.5).abs() - 0.5;
    let cap_level = -(CAP_BLUR * into_cap.max(0.0) * f64::from(TILE_PX)).log2();
    let level = level_of_pixel(ground_rad, place.lat_deg.to_radians().cos());
    Some(level.min(cap_level).clamp(0.0, MAX_LEVEL.into()))
}

/// The least that a pixel's longer side measures on the ground, between two distances from the
/// centre that lie in the same hemisphere.
pub(crate) fn least_pixel_rad(panorama: &Panorama, pixel: PixelSize, [a, b]: [f64; 2]) -> f64 {
    let (projection, root) = (panorama.projection, panorama.root());
    let sides_rad = |distance_rad: f64| {
        let row = || {
            1.0 - (projection.ln_radius(distance_rad) - panorama.ln_radius_at(1.0)) / panorama.span
        };
        let in_stripe = DVec2::new(
            distance_rad.sin() * TAU * pixel.du,
            projection.ground_per_ln_radius(distance_rad) * panorama.span * pixel.dv,
        );
        root.map_or(in_stripe, |root| in_stripe / root.magnification(row()))
    };
    sides_rad(a).min(sides_rad(b)).max_element()
}

/// The fractional level of a pixel that measures `ground_rad`.
pub(crate) fn level_of_pixel(ground_rad: f64, cos_lat: f64) -> f64 {
    (TAU * cos_lat / (f64::from(TILE_PX) * ground_rad)).log2() - LEVEL_LAG
}

/// Whether a sector may show a polar cap, or the ground next to one.
pub fn shows_caps(panorama: &Panorama, sector: &Sector) -> bool {
    let cap_rad = 5.5f64.to_radians();
    let [lowest, highest] = panorama.distances_rad();
    let faces = |pole_rad: f64, bearing_rad: f64| {
        let middle_rad = panorama.bearing_rad_at(sector.min.u.midpoint(sector.max.u));
        let sin_spread = cap_rad.sin() / pole_rad.sin();
        panorama.root().is_some()
            || sin_spread >= 1.0
            || wrap_rad(bearing_rad - middle_rad).abs()
                <= sin_spread.asin() + (sector.max.u - sector.min.u) * PI
    };
    let lat_deg = panorama.view.centre.lat_deg;
    [(90.0 - lat_deg, 0.0), (90.0 + lat_deg, PI)].into_iter().any(|(pole_deg, bearing_rad)| {
        (lowest - cap_rad..=highest + cap_rad).contains(&pole_deg.to_radians())
            && faces(pole_deg.to_radians(), bearing_rad)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::panorama::tests::random_panorama;

    #[test]
    fn a_sector_that_shows_a_cap_is_known_to() {
        let (mut rng, mut seen, mut spared) = (fastrand::Rng::with_seed(5), 0, 0);
        for _ in 0..3000 {
            let (panorama, left) = (random_panorama(&mut rng, 2.0), rng.f64() - 0.5);
            let whole = Sector::whole_wall([8192, 928]);
            let (min, max) = (WallPoint::new(left, 0.0), WallPoint::new(left + 0.2, 1.0));
            let is_known = shows_caps(&panorama, &Sector { min, max, ..whole });
            let is_seen = (0..200).any(|_| {
                let place =
                    panorama.sphere_from_wall(WallPoint::new(left + 0.2 * rng.f64(), rng.f64()));
                place.is_some_and(|place| place.lat_deg.abs() > 84.6)
            });
            assert!(is_known || !is_seen, "from u = {left} of {panorama:?}");
            seen += usize::from(is_seen);
            spared += usize::from(!is_known && shows_caps(&panorama, &whole));
        }
        assert!(seen > 30 && spared > 30, "{seen} seen, {spared} spared");
    }
}
