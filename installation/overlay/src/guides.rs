//! What explains the view: the compass points, and a scale of distances between them.

use perigon_content::Style;
use perigon_frame::Sprite;
use perigon_geometry::{EARTH_RADIUS_M, Panorama, WallPoint};

use crate::sprite_cache::{SpriteCache, SpriteKey};

/// Round distances within a factor of ten, from the sparsest series to the densest.
const SERIES: [&[f64]; 4] =
    [&[1.0], &[1.0, 3.0], &[1.0, 2.0, 5.0], &[1.0, 1.2, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0]];

pub(crate) fn sprites(cache: &mut SpriteCache, style: &Style, panorama: &Panorama) -> Vec<Sprite> {
    let words = &style.content.words;
    let line_rad = 1.4 * cache.font_px / cache.canvas.px_per_rad();
    let u_at = |bearing_deg: f64| 0.5 + (bearing_deg - panorama.view.heading_deg) / 360.0;
    let mut wanted = Vec::new();
    if style.labels.compass {
        let v = 1.0 - 2.4 * line_rad / panorama.span;
        wanted.extend((0..).zip(&words.compass).map(|(quarter, text)| {
            (
                SpriteKey::CompassPoint(text.clone()),
                WallPoint::new(u_at(90.0 * f64::from(quarter)), v),
                1.0,
            )
        }));
    }
    let ticks = if style.labels.scale { ticks(panorama, 2.5 * line_rad) } else { Vec::new() };
    for (distance_m, v) in ticks {
        // A tick fades as it nears an edge.
        let opacity = ((v * panorama.span / line_rad - 1.0)
            .min((1.0 - v) * panorama.span / line_rad))
        .clamp(0.0, 1.0);
        wanted.extend([45.0, 135.0, 225.0, 315.0].map(|bearing_deg| {
            (
                SpriteKey::Tick(words.distance(distance_m)),
                WallPoint::new(u_at(bearing_deg), v),
                opacity,
            )
        }));
    }
    let sprite = |(key, at, opacity): (SpriteKey, WallPoint, f64)| {
        let cached = cache.get(key)?;
        let at = panorama.wall_from_stripe(at)?;
        let middle = at.moved_by(cached.offset_rad, panorama.span);
        Some(cache.canvas.stretched(&cached.picture, middle, cached.size_rad).faded(opacity))
    };
    wanted.into_iter().filter_map(sprite).collect()
}

/// Round distances on the wall, with their rows, at least so far apart.
fn ticks(panorama: &Panorama, apart_rad: f64) -> Vec<(f64, f64)> {
    let has_room = |series: &&&[f64]| series.get(1).is_none_or(|second| second.ln() >= apart_rad);
    let series = SERIES.iter().rfind(has_room).unwrap_or(&SERIES[0]);
    let distances_m =
        (0..8).flat_map(|power| series.iter().map(move |lead| lead * 10f64.powi(power)));
    let row = |distance_m: f64| {
        1.0 - (panorama.projection.ln_radius(distance_m / EARTH_RADIUS_M)
            - panorama.ln_radius_at(1.0))
            / panorama.span
    };
    let mut ticks: Vec<_> = distances_m
        .filter(|&distance_m| distance_m < 0.95 * panorama.projection.reach_rad() * EARTH_RADIUS_M)
        .map(|distance_m| (distance_m, row(distance_m)))
        .collect();
    ticks.dedup_by(|upper, lower| (lower.1 - upper.1) * panorama.span < apart_rad / 2.0);
    ticks.retain(|(_, v)| (0.0..=1.0).contains(v));
    ticks
}

#[cfg(test)]
mod tests {
    use perigon_geometry::{LatLon, Projection, View};

    use super::*;

    #[test]
    fn each_tick_is_on_the_row_of_its_distance() {
        let view = View { centre: LatLon::new(0.0, 0.0), near_m: 1_600_000.0, heading_deg: 0.0 };
        let panorama =
            Panorama { view, projection: Projection::Stereographic, span: 0.71, opening_deg: 0.0 };
        let ticks = ticks(&panorama, 0.06);
        assert_eq!(ticks.iter().map(|tick| tick.0).collect::<Vec<_>>(), [2e6, 2.5e6, 3e6]);
        assert!(ticks.iter().all(|&(distance_m, v)| {
            (panorama.distance_rad_at(v).unwrap() * EARTH_RADIUS_M - distance_m).abs() < 0.01
        }));
    }
}
