//! The one point that stands for a line or an area.

use glam::DVec2;
use perigon_geometry::EARTH_RADIUS_M;

use super::Record;

/// The number of steps along each side of the search's box.
const GRID: u32 = 12;
/// How often the search's box closes in.
const ROUNDS: u32 = 3;
/// A longer outline is thinned to this.
const MAX_POINTS: usize = 500;

/// Gives a record the `lon`, `lat` and `extent_m` of the largest of some paths of such points.
pub(super) fn describe(record: &mut Record, paths: &[Vec<[f64; 2]>], is_area: bool) {
    let is_flat = record.plane.is_some();
    let measured = paths.iter().filter(|path| !path.is_empty()).map(|path| {
        let mean_lat_deg = path.iter().map(|point| point[1]).sum::<f64>() / path.len() as f64;
        let squeeze = DVec2::new(
            if is_flat { 1.0 } else { mean_lat_deg.to_radians().cos().abs().max(0.05) },
            1.0,
        );
        let thinned = path.iter().step_by(path.len().div_ceil(MAX_POINTS));
        let mut points: Vec<_> = thinned.copied().map(DVec2::from).collect();
        if !is_flat {
            cross_date_line(&mut points);
        }
        points.iter_mut().for_each(|point| *point *= squeeze);
        let extent_deg = if is_area {
            (edges(&points).map(|(a, b)| a.perp_dot(b)).sum::<f64>().abs() / 2.0).sqrt()
        } else {
            points[0].distance(points[points.len() - 1]) / 3.0
        };
        (extent_deg, points, squeeze)
    });
    if let Some((extent_deg, points, squeeze)) = measured.max_by(|a, b| a.0.total_cmp(&b.0)) {
        let middle =
            if is_area { deepest_point(&points) } else { points[points.len() / 2] } / squeeze;
        for (key, value) in [
            // A longitude may be given up to 360°, but not below −180°.
            ("lon", if !is_flat && middle.x < -180.0 { middle.x + 360.0 } else { middle.x }),
            ("lat", middle.y),
            (
                "extent_m",
                if is_flat { extent_deg } else { extent_deg.to_radians() * EARTH_RADIUS_M },
            ),
        ] {
            record.add(key, &value.to_string(), record.line);
        }
    }
}

/// Unwraps longitudes. A step of over half a turn goes the other way round. One from −180° to 180°
/// is the side of a box.
fn cross_date_line(points: &mut [DVec2]) {
    let mut shift_deg = 0.0;
    let mut last_deg = points[0].x;
    for point in points {
        let step_deg = point.x - std::mem::replace(&mut last_deg, point.x);
        if step_deg.abs() > 180.0 && step_deg.abs() < 359.999 {
            shift_deg -= 360f64.copysign(step_deg);
        }
        point.x += shift_deg;
    }
}

fn edges(ring: &[DVec2]) -> impl Iterator<Item = (DVec2, DVec2)> {
    ring.iter().copied().zip(ring.iter().copied().cycle().skip(1))
}

/// About the point that is furthest inside a ring. A centroid may lie outside it.
fn deepest_point(ring: &[DVec2]) -> DVec2 {
    let depth = |point| perigon_geometry::depth_in_ring(ring.iter().copied(), point);
    let (min, max) =
        ring.iter().fold((ring[0], ring[0]), |(min, max), &point| (min.min(point), max.max(point)));
    let mut middle = min.midpoint(max);
    let mut step = (max - min) / f64::from(GRID);
    for _ in 0..ROUNDS {
        let offsets = (0..(GRID + 1).pow(2)).map(|n| {
            DVec2::new((n % (GRID + 1)).into(), (n / (GRID + 1)).into()) - f64::from(GRID / 2)
        });
        // Of points that are equally deep, the one nearest the middle wins.
        let tried = offsets.map(|offset| {
            (
                depth(middle + offset * step) - 1e-6 * (offset * step).length(),
                middle + offset * step,
            )
        });
        middle = tried.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(middle, |best| best.1);
        step /= f64::from(GRID / 2);
    }
    middle
}
