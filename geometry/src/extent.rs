//! The box round some points of a plane.

use glam::DVec2;

/// The least and the greatest corner of the points' bounding box. With no points, the box holds
/// nothing.
pub fn box_of(points: impl IntoIterator<Item = DVec2>) -> [DVec2; 2] {
    points.into_iter().fold([DVec2::INFINITY, DVec2::NEG_INFINITY], |[min, max], point| {
        [min.min(point), max.max(point)]
    })
}
