//! From a rectangle of the wall to a box of the picture that holds all the pixels which show it.
//!
//! The picture is divided into square cells. Within a cell the warp is nearly affine, so each keeps
//! an affine map from the wall to the picture, and the most that this is off for any of its pixels.
//! A search thus takes the same time whatever mesh the warp came from.

use glam::{DAffine2, DVec2};
use perigon_calibration::Span;
use perigon_geometry::WallPoint;

const CELL_PX: u32 = 48;
/// Room for the shader's rounding, in pixels.
const MARGIN_PX: f64 = 0.25;

pub(crate) struct WallIndex {
    size_px: DVec2,
    /// The wall that the whole picture shows.
    wall: Bounds,
    columns: Vec<Column>,
}

#[derive(Clone)]
struct Column {
    wall: Bounds,
    /// From the top; `None` where the mesh covers no pixel.
    cells: Vec<Option<Cell>>,
}

#[derive(Clone)]
struct Cell {
    wall: Bounds,
    /// The centres of the pixels that the mesh covers.
    pixels: Bounds,
    pixel_from_wall: DAffine2,
    /// What must be added to the result of `pixel_from_wall` to reach a pixel's centre.
    error_px: Bounds,
}

#[derive(Clone, Copy)]
struct Bounds {
    min: DVec2,
    max: DVec2,
}

impl WallIndex {
    /// An index of a picture of this size, with no pixels yet.
    pub(super) fn new(size @ [width, height]: [u32; 2]) -> Self {
        let cells = vec![None; height.div_ceil(CELL_PX) as usize];
        Self {
            size_px: size.map(f64::from).into(),
            wall: Bounds::EMPTY,
            columns: vec![Column { wall: Bounds::EMPTY, cells }; width.div_ceil(CELL_PX) as usize],
        }
    }

    pub(super) fn add(&mut self, span: &Span) {
        let last = span.columns.end - 1;
        for index in span.columns.start / CELL_PX..=last / CELL_PX {
            let column = &mut self.columns[index as usize];
            // Along a span all is linear, so its two ends within the cell bound the rest.
            for x in [span.columns.start.max(index * CELL_PX), last.min((index + 1) * CELL_PX - 1)]
            {
                let WallPoint { u, v } = span.wall_at(x);
                let wall = DVec2::new(u, v);
                let pixel = DVec2::new(x.into(), span.row.into()) + 0.5;
                let cell = column.cells[(span.row / CELL_PX) as usize]
                    .get_or_insert_with(|| Cell::new(span, wall, pixel));
                cell.wall.include(wall);
                cell.pixels.include(pixel);
                cell.error_px.include(pixel - cell.pixel_from_wall.transform_point2(wall));
                column.wall.include(wall);
                self.wall.include(wall);
            }
        }
    }

    /// Gives `take` a box of the picture, from 0 to 1, for each time that the picture shows some of a
    /// rectangle of the wall. With it come the whole turns that were added to the rectangle's u.
    pub(crate) fn for_each_box(
        &self,
        corners: [WallPoint; 2],
        mut take: impl FnMut(f64, [DVec2; 2]),
    ) {
        let [min, max] = corners.map(|corner| DVec2::new(corner.u, corner.v));
        if !min.cmplt(max).all() || max.x - min.x > 2.0 {
            return;
        }
        let first_turn = (self.wall.min.x - max.x).ceil() as i32;
        let last_turn = (self.wall.max.x - min.x).floor() as i32;
        for turn in (first_turn..=last_turn).map(f64::from) {
            let wall = Bounds { min: min + DVec2::X * turn, max: max + DVec2::X * turn };
            let mut found = Bounds::EMPTY;
            for column in self.columns.iter().filter(|column| column.wall.meets(wall)) {
                for cell in column.cells.iter().flatten().filter(|cell| cell.wall.meets(wall)) {
                    let pixels = cell.pixels_showing(wall);
                    if !pixels.is_empty() {
                        found.include(pixels.min);
                        found.include(pixels.max);
                    }
                }
            }
            if !found.is_empty() {
                take(turn, [found.min.floor(), found.max.ceil()].map(|px| px / self.size_px));
            }
        }
    }
}

impl Cell {
    /// A cell without pixels, whose affine map is that of a span at one of its pixels.
    fn new(span: &Span, wall: DVec2, pixel: DVec2) -> Self {
        let inverse = Some(span.jacobian.inverse()).filter(|inverse| inverse.is_finite());
        let inverse = inverse.unwrap_or(glam::DMat2::ZERO);
        Self {
            wall: Bounds::EMPTY,
            pixels: Bounds::EMPTY,
            pixel_from_wall: DAffine2::from_mat2_translation(inverse, pixel - inverse * wall),
            error_px: Bounds::EMPTY,
        }
    }

    /// Bounds on the centres of the cell's pixels that land within `wall`.
    fn pixels_showing(&self, wall: Bounds) -> Bounds {
        let Bounds { min, max } = wall.intersection(self.wall);
        let mut estimate = Bounds::EMPTY;
        for corner in [min, min.with_x(max.x), min.with_y(max.y), max] {
            estimate.include(self.pixel_from_wall.transform_point2(corner));
        }
        self.pixels.intersection(Bounds {
            min: estimate.min + self.error_px.min - MARGIN_PX,
            max: estimate.max + self.error_px.max + MARGIN_PX,
        })
    }
}

impl Bounds {
    const EMPTY: Self = Self { min: DVec2::INFINITY, max: DVec2::NEG_INFINITY };

    fn include(&mut self, point: DVec2) {
        self.min = self.min.min(point);
        self.max = self.max.max(point);
    }

    fn intersection(self, other: Self) -> Self {
        Self { min: self.min.max(other.min), max: self.max.min(other.max) }
    }

    fn is_empty(self) -> bool {
        self.min.cmpgt(self.max).any()
    }

    fn meets(self, other: Self) -> bool {
        !self.intersection(other).is_empty()
    }
}
