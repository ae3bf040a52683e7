//! Where a projector's pixels land on the wall.
//!
//! A warp is a triangle mesh over the projector's picture, which is what most calibration formats
//! store. Pixels that no triangle covers stay black.

use glam::{DMat2, DVec2};
use perigon_geometry::{PixelSize, Sector, WallPoint, box_of};

use crate::raster::{Span, edges, pixel_size, rasterise_triangle};

/// A corner of the mesh.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WarpNode {
    /// The corner's place in the picture, from (0, 0) at the top left to (1, 1).
    pub picture: [f64; 2],
    /// The corner's place on the wall. u is unwrapped, so that it is continuous over the mesh.
    pub wall: WallPoint,
}

/// The mapping from a projector's picture to the wall.
#[derive(Clone, Debug, PartialEq)]
pub struct Warp {
    nodes: Vec<WarpNode>,
    triangles: Vec<[u32; 3]>,
}

impl Warp {
    pub(crate) fn new(nodes: Vec<WarpNode>, triangles: Vec<[u32; 3]>) -> Self {
        Self { nodes, triangles }
    }

    /// The warp whose picture fills a rectangle of the wall, given by its top left and bottom right
    /// corners.
    pub(crate) fn rectangle([min, max]: [WallPoint; 2]) -> Self {
        let node = |x: usize, y: usize| WarpNode {
            picture: [x as f64, y as f64],
            wall: WallPoint::new([min.u, max.u][x], [min.v, max.v][y]),
        };
        Self {
            nodes: vec![node(0, 0), node(1, 0), node(0, 1), node(1, 1)],
            triangles: vec![[0, 1, 2], [2, 1, 3]],
        }
    }

    /// The mesh's corners.
    pub fn nodes(&self) -> &[WarpNode] {
        &self.nodes
    }

    /// The triangles, as indices of their corners.
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.triangles
    }

    /// The wall that the picture can reach, and the sizes of the pixels in a picture of this
    /// resolution.
    pub fn sector(&self, [width, height]: [u32; 2]) -> Sector {
        let [min, max] = box_of(self.nodes.iter().map(on_wall));
        let mut area = 0.0;
        let mut sum = DVec2::ZERO;
        let mut sizes = Vec::with_capacity(self.triangles.len());
        for corners in self.corners() {
            let picture = edges(corners.map(in_picture));
            let weight = picture.determinant().abs();
            if weight > 1e-14 {
                let per_pixel =
                    DMat2::from_diagonal(DVec2::new(width.into(), height.into()).recip());
                let wall_from_pixel = edges(corners.map(on_wall)) * picture.inverse() * per_pixel;
                let size = pixel_size(wall_from_pixel);
                area += weight;
                sum += weight * size;
                sizes.push(size);
            }
        }
        let mean = sum / area;
        let [du, dv] = [0, 1].map(|axis| least_size(&mut sizes, axis, mean[axis]));
        Sector {
            min: WallPoint::new(min.x, min.y.max(0.0)),
            max: WallPoint::new(max.x, max.y.min(1.0)),
            pixel: PixelSize { du: mean.x, dv: mean.y },
            min_pixel: PixelSize { du, dv },
        }
    }

    /// Whether the warp is no more than an upright rectangle of the wall, so that all pixels are alike.
    pub fn is_rectangle(&self) -> bool {
        let [first, .., last] = self.nodes[..] else { return false };
        let rectangle = Self::rectangle([first.wall, last.wall]);
        let is_same = |(own, other): (&WarpNode, &WarpNode)| {
            own.picture == other.picture && on_wall(own).abs_diff_eq(on_wall(other), 1e-12)
        };
        self.triangles == rectangle.triangles
            && self.nodes.iter().zip(&rectangle.nodes).all(is_same)
    }

    /// Gives `take` all the pixels that the mesh covers in a picture of this resolution, triangle by
    /// triangle. Where triangles overlap, the later one counts.
    pub fn rasterise(&self, size: [u32; 2], mut take: impl FnMut(Span)) {
        let size_px = DVec2::from(size.map(f64::from));
        for corners in self.corners() {
            let corners_px = corners.map(|node| in_picture(node) * size_px);
            rasterise_triangle(corners_px, corners.map(on_wall), size, &mut take);
        }
    }

    /// Where a point of the picture lands. Off the mesh, the nearest triangle is carried on, so
    /// that a drag may leave the picture.
    pub fn wall_from_picture(&self, picture: [f64; 2]) -> Option<WallPoint> {
        let landings = self.corners().filter_map(|corners| {
            let (from, to) = (corners.map(in_picture), corners.map(on_wall));
            let weights = edges(from).inverse() * (DVec2::from(picture) - from[0]);
            let depth_inside = weights.min_element().min(1.0 - weights.element_sum());
            weights.is_finite().then(|| (depth_inside, to[0] + edges(to) * weights))
        });
        landings.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, wall)| WallPoint::new(wall.x, wall.y))
    }

    fn corners(&self) -> impl Iterator<Item = [&WarpNode; 3]> {
        self.triangles.iter().map(|triangle| triangle.map(|index| &self.nodes[index as usize]))
    }
}

/// The least of the triangles' pixel sizes along u or v. The smallest pixel decides how many tiles a
/// projector needs, so a few stray nodes must not count: the smallest hundredth of the triangles are
/// left out, and the result is at least half the mean.
fn least_size(sizes: &mut [DVec2], axis: usize, mean: f64) -> f64 {
    if sizes.is_empty() {
        return mean;
    }
    let (_, least, _) =
        sizes.select_nth_unstable_by(sizes.len() / 100, |a, b| a[axis].total_cmp(&b[axis]));
    least[axis].max(mean / 2.0).min(mean)
}

fn in_picture(node: &WarpNode) -> DVec2 {
    node.picture.into()
}

fn on_wall(node: &WarpNode) -> DVec2 {
    DVec2::new(node.wall.u, node.wall.v)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn warp() -> Warp {
        Warp::rectangle([WallPoint::new(-0.125, 0.0), WallPoint::new(0.375, 1.0)])
    }

    #[test]
    fn a_point_of_the_picture_lands_on_the_wall() {
        assert_eq!(warp().wall_from_picture([0.75, 0.5]), Some(WallPoint::new(0.25, 0.5)));
        assert_eq!(warp().wall_from_picture([1.5, 0.5]), Some(WallPoint::new(0.625, 0.5)));
    }

    #[test]
    fn each_pixel_is_rasterised_once_and_lands_where_the_mesh_puts_it() {
        // The corners and the diagonals of the cells run through the centres of pixels.
        let bent = |at: DVec2| Some(DVec2::new(at.x * (1.0 + at.y), at.y + at.x * at.x));
        let warp = crate::mesh::Mesh::regular([5, 5], bent).warp();
        assert!(!warp.is_rectangle() && self::warp().is_rectangle());
        let mut counts = [[0; 18]; 18];
        warp.rasterise([18, 18], |span| {
            for column in span.columns.clone() {
                counts[span.row as usize][column as usize] += 1;
                let centre = [column, span.row].map(|px| (f64::from(px) + 0.5) / 18.0);
                let expected = warp.wall_from_picture(centre).unwrap();
                assert!(span.wall_at(column).offset_to(expected, 1.0).length() < 1e-12);
            }
        });
        assert_eq!(counts, [[1; 18]; 18]);
    }

    #[test]
    fn the_sector_has_the_size_of_a_pixel() {
        let sector = warp().sector([1024, 512]);
        assert_eq!(sector.pixel, PixelSize { du: 1.0 / 2048.0, dv: 1.0 / 512.0 });
        assert_eq!(sector.pixels(), [1024.0, 512.0]);
    }
}
