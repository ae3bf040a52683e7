//! A warp's triangles, cut into the rows of pixels that they cover, as a GPU's rasteriser would.

use std::ops::Range;

use glam::{DMat2, DVec2};
use perigon_geometry::{PixelSize, WallPoint};

/// Neighbouring pixels of one row that lie in one triangle of a warp.
#[derive(Clone, Debug)]
pub struct Span {
    /// The pixels' row, from the top.
    pub row: u32,
    /// The pixels' columns. The range is not empty.
    pub columns: Range<u32>,
    /// What a step of one pixel to the right, and one down, adds to u and v.
    pub jacobian: DMat2,
    /// Where the centre of the first pixel lands.
    first: DVec2,
}

impl Span {
    /// How much of the wall each of the span's pixels covers.
    pub fn pixel_size(&self) -> PixelSize {
        let [du, dv] = pixel_size(self.jacobian).into();
        PixelSize { du, dv }
    }

    /// Where the centre of one of the span's pixels lands, with u unwrapped.
    #[inline]
    pub fn wall_at(&self, column: u32) -> WallPoint {
        let wall = self.first + self.jacobian.x_axis * f64::from(column - self.columns.start);
        WallPoint::new(wall.x, wall.y)
    }
}

/// Gives `take` the spans of a triangle with corners at `corners_px`, which land at `wall`. A pixel
/// whose centre lies on an edge between two triangles belongs to just one of them.
pub(crate) fn rasterise_triangle(
    corners_px: [DVec2; 3],
    wall: [DVec2; 3],
    [width, height]: [u32; 2],
    take: &mut impl FnMut(Span),
) {
    let jacobian = edges(wall) * edges(corners_px).inverse();
    if !jacobian.is_finite() {
        return;
    }
    let mut from_top = corners_px;
    from_top.sort_by(|a, b| a.y.total_cmp(&b.y));
    let [top, middle, bottom] = from_top;
    let first_pixel_from = |px: f64, side: u32| ((px - 0.5).ceil() as u32).min(side);
    for row in first_pixel_from(top.y, height)..first_pixel_from(bottom.y, height) {
        let y = f64::from(row) + 0.5;
        let crossing = |upper: DVec2, lower: DVec2| {
            let x = upper.x + (lower.x - upper.x) * (y - upper.y) / (lower.y - upper.y);
            first_pixel_from(x, width)
        };
        let long_edge = crossing(top, bottom);
        let short_edge =
            if y < middle.y { crossing(top, middle) } else { crossing(middle, bottom) };
        let columns = long_edge.min(short_edge)..long_edge.max(short_edge);
        if !columns.is_empty() {
            let centre = DVec2::new(f64::from(columns.start) + 0.5, y);
            let first = wall[0] + jacobian * (centre - corners_px[0]);
            take(Span { row, columns, jacobian, first });
        }
    }
}

/// A pixel's extent in u and in v, however the projector is turned.
pub(crate) fn pixel_size(jacobian: DMat2) -> DVec2 {
    DVec2::new(jacobian.row(0).length(), jacobian.row(1).length())
}

/// The two edges that leave a triangle's first corner, as columns.
pub(crate) fn edges([a, b, c]: [DVec2; 3]) -> DMat2 {
    DMat2::from_cols(b - a, c - a)
}
