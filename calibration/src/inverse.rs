//! From a box on the wall to the part of a projector's picture that shows it.
//!
//! The warp's own triangles are cut to the box. What is drawn with the pieces thus lands exactly
//! where the imagery under it does, however the mesh bends, and wherever it has holes.

use glam::{DVec2, DVec4, Vec4Swizzles};
use perigon_geometry::WallPoint;

use crate::triangle_grid::TriangleGrid;
use crate::{Warp, WarpNode};

/// A corner: its place on the wall in xy, and in the picture in zw.
type Corner = DVec4;

/// A warp's triangles, indexed by where they land on the wall.
pub struct InverseWarp {
    corners: Vec<Corner>,
    triangles: Vec<[u32; 3]>,
    on_wall: TriangleGrid,
}

impl From<&Warp> for InverseWarp {
    fn from(warp: &Warp) -> Self {
        let corner = |node: &WarpNode| {
            DVec4::new(node.wall.u, node.wall.v, node.picture[0], node.picture[1])
        };
        let corners: Vec<_> = warp.nodes().iter().map(corner).collect();
        let on_wall = TriangleGrid::new(
            &corners.iter().map(|corner| corner.xy()).collect::<Vec<_>>(),
            warp.triangles(),
        );
        Self { corners, triangles: warp.triangles().to_vec(), on_wall }
    }
}

impl InverseWarp {
    /// Where in the picture a point of the wall lies, if the mesh reaches it. The point's u is
    /// unwrapped.
    pub fn picture_at(&self, wall: DVec2) -> Option<DVec2> {
        let (triangle, weights) = self.on_wall.locate(wall)?;
        let [a, b, c] = self.triangles[triangle].map(|index| self.corners[index as usize].zw());
        Some(a * weights.x + b * weights.y + c * weights.z)
    }

    /// Gives `take` the corners of triangles, three by three, that together show a box of the wall.
    /// With each comes its place in the box, from (0, 0) to (1, 1). The box may reach across u = 0.
    pub fn cut(&self, corners: [WallPoint; 2], mut take: impl FnMut(WarpNode, DVec2)) {
        let [min, max] = corners.map(|corner| DVec2::new(corner.u, corner.v));
        if !min.cmplt(max).all() || max.x - min.x > 2.0 {
            return;
        }
        let mut piece = Vec::new();
        let mut spare = Vec::new();
        let [origin, end] = self.on_wall.extent;
        for turn in (origin.x - max.x).ceil() as i32..=(end.x - min.x).floor() as i32 {
            let [min, max] = [min, max].map(|corner| corner + DVec2::X * f64::from(turn));
            for (triangle, [box_min, box_max]) in self.on_wall.overlapping([min, max]) {
                piece.clear();
                piece.extend(self.triangles[triangle].map(|index| self.corners[index as usize]));
                for axis in 0..2 {
                    for (edge, side, is_crossed) in [
                        (min[axis], 1.0, box_min[axis] < min[axis]),
                        (max[axis], -1.0, box_max[axis] > max[axis]),
                    ] {
                        if is_crossed {
                            clip(&piece, &mut spare, |corner| side * (corner[axis] - edge));
                            std::mem::swap(&mut piece, &mut spare);
                        }
                    }
                }
                for corner in
                    (2..piece.len()).flat_map(|index| [piece[0], piece[index - 1], piece[index]])
                {
                    let node = WarpNode {
                        picture: corner.zw().into(),
                        wall: WallPoint::new(corner.x, corner.y),
                    };
                    take(node, (corner.xy() - min) / (max - min));
                }
            }
        }
    }
}

/// The part of a convex polygon where `depth` is not negative (Sutherland and Hodgman).
fn clip(polygon: &[Corner], inside: &mut Vec<Corner>, depth: impl Fn(Corner) -> f64) {
    inside.clear();
    for (index, &from) in polygon.iter().enumerate() {
        let to = polygon[(index + 1) % polygon.len()];
        let (before, after) = (depth(from), depth(to));
        if before >= 0.0 {
            inside.push(from);
        }
        if before * after < 0.0 {
            inside.push(from.lerp(to, before / (before - after)));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_box_across_u_0_shows_at_both_ends_of_a_picture_of_the_whole_ring() {
        let inverse = InverseWarp::from(&Warp::rectangle([
            WallPoint::new(0.0, 0.0),
            WallPoint::new(1.0, 1.0),
        ]));
        let mut corners = Vec::new();
        inverse.cut([WallPoint::new(0.9, 0.25), WallPoint::new(1.3, 1.5)], |node, within| {
            assert!((0.9 + 0.4 * within.x - node.picture[0] + 1e-9).rem_euclid(1.0) < 1e-8);
            corners.push(DVec2::from(node.picture));
        });
        let area: f64 = corners
            .chunks(3)
            .map(|three| (three[1] - three[0]).perp_dot(three[2] - three[0]).abs() / 2.0)
            .sum();
        assert!((area - 0.4 * 0.75).abs() < 1e-12, "{area}");
    }
}
