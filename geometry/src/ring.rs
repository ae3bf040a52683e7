//! Polygons in the plane.

use glam::DVec2;

/// The distance from a point to a closed ring: positive inside it, and negative outside.
pub fn depth_in_ring(ring: impl Iterator<Item = DVec2> + Clone, point: DVec2) -> f64 {
    let mut is_inside = false;
    let mut distance = f64::INFINITY;
    for (a, b) in ring.clone().zip(ring.cycle().skip(1)) {
        is_inside ^= (a.y > point.y) != (b.y > point.y)
            && ((b - a).perp_dot(point - a) > 0.0) == (b.y > a.y);
        let along = ((point - a).dot(b - a) / (b - a).length_squared().max(1e-30)).clamp(0.0, 1.0);
        distance = distance.min(point.distance(a.lerp(b, along)));
    }
    if is_inside { distance } else { -distance }
}
