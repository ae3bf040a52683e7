//! Finding triangles in the plane.

use glam::{DMat2, DVec2, DVec3, UVec2};
use perigon_geometry::box_of;

const MAX_CELLS_A_SIDE: f64 = 512.0;
/// A point so far outside a triangle, as a part of its size, is taken to be on its edge.
const SLACK: f64 = 1e-6;

/// A uniform grid for finding triangles. Each triangle is listed under the cells that its box
/// touches.
pub(crate) struct TriangleGrid {
    pub extent: [DVec2; 2],
    corners: Vec<[DVec2; 3]>,
    cell: DVec2,
    size: UVec2,
    cells: Vec<Vec<u32>>,
}

impl TriangleGrid {
    pub(crate) fn new(points: &[DVec2], triangles: &[[u32; 3]]) -> Self {
        let corners: Vec<_> =
            triangles.iter().map(|triangle| triangle.map(|index| points[index as usize])).collect();
        let extent @ [origin, end] = box_of(corners.iter().flatten().copied());
        // With cells of the triangles' RMS size, each touches only a few on average, whatever the mesh.
        let squares: DVec2 = corners
            .iter()
            .map(|&three| box_of(three))
            .map(|[min, max]| (max - min) * (max - min))
            .sum();
        let cell = (squares / corners.len().max(1) as f64)
            .map(f64::sqrt)
            .max((end - origin) / MAX_CELLS_A_SIDE)
            .max(DVec2::splat(1e-9));
        let size = ((end - origin) / cell).as_uvec2() + 1;
        let mut grid = Self { extent, corners, cell, size, cells: Vec::new() };
        let mut cells = vec![Vec::new(); size.element_product() as usize];
        for (index, &three) in (0..).zip(&grid.corners) {
            grid.cells_in(box_of(three))
                .for_each(|at| cells[(at.y * size.x + at.x) as usize].push(index));
        }
        grid.cells = cells;
        grid
    }

    fn cell_at(&self, point: DVec2) -> UVec2 {
        ((point - self.extent[0]) / self.cell).as_uvec2().min(self.size - 1)
    }

    fn cells_in(&self, corners: [DVec2; 2]) -> impl Iterator<Item = UVec2> + use<> {
        let [first, last] = corners.map(|corner| self.cell_at(corner));
        (first.y..=last.y).flat_map(move |y| (first.x..=last.x).map(move |x| UVec2::new(x, y)))
    }

    fn triangles_at(&self, at: UVec2) -> impl Iterator<Item = usize> {
        self.cells[(at.y * self.size.x + at.x) as usize].iter().map(|&index| index as usize)
    }

    /// A triangle that holds a point, and the point's weight for each corner.
    pub(crate) fn locate(&self, point: DVec2) -> Option<(usize, DVec3)> {
        if point.cmplt(self.extent[0] - self.cell).any()
            || point.cmpgt(self.extent[1] + self.cell).any()
        {
            return None;
        }
        self.triangles_at(self.cell_at(point)).find_map(|index| {
            let [a, b, c] = self.corners[index];
            let edges = DMat2::from_cols(b - a, c - a);
            let parts =
                DVec2::new((point - a).perp_dot(edges.y_axis), edges.x_axis.perp_dot(point - a))
                    / edges.determinant();
            let weights = DVec3::new(1.0 - parts.element_sum(), parts.x, parts.y);
            weights.cmpge(DVec3::splat(-SLACK)).all().then_some((index, weights))
        })
    }

    /// Each triangle whose box overlaps this one, once, with its own box.
    pub(crate) fn overlapping(
        &self,
        [min, max]: [DVec2; 2],
    ) -> impl Iterator<Item = (usize, [DVec2; 2])> {
        self.cells_in([min, max]).flat_map(move |at| {
            let boxes = self.triangles_at(at).map(|index| (index, box_of(self.corners[index])));
            boxes.filter(move |(_, [own_min, own_max])| {
                own_min.cmplt(max).all()
                    && own_max.cmpgt(min).all()
                    && self.cell_at(own_min.max(min)) == at
            })
        })
    }
}
