//! A warp as a grid, which is how it is measured, edited and exchanged.

use glam::{DVec2, DVec3};
use perigon_geometry::WallPoint;

use crate::spline::{bilinear_taps, lattice};
use crate::triangle_grid::TriangleGrid;
use crate::{Warp, WarpNode};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Node {
    /// The node's place in the picture, from (0, 0) at the picture's top left to (1, 1).
    pub picture: DVec2,
    /// The node's place on the wall: u, unwrapped, and v.
    pub wall: DVec2,
    /// A blend weight, in the formats that have one for each node.
    pub intensity: f64,
}

/// A grid of nodes, at least two by two. A cell that lacks a corner is not drawn.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Mesh {
    pub size: [usize; 2],
    /// The nodes, row by row.
    pub nodes: Vec<Option<Node>>,
}

impl Node {
    pub(crate) fn new(picture: DVec2, wall: DVec2) -> Self {
        Self { picture, wall, intensity: 1.0 }
    }

    pub(crate) fn mix(parts: impl IntoIterator<Item = (Self, f64)>) -> Self {
        parts.into_iter().fold(
            Self { intensity: 0.0, ..Self::new(DVec2::ZERO, DVec2::ZERO) },
            |sum, (node, weight)| Self {
                picture: sum.picture + node.picture * weight,
                wall: sum.wall + node.wall * weight,
                intensity: sum.intensity + node.intensity * weight,
            },
        )
    }
}

impl Mesh {
    /// A mesh whose nodes are evenly spread over the whole picture.
    pub(crate) fn regular(
        size: [usize; 2],
        mut wall_at: impl FnMut(DVec2) -> Option<DVec2>,
    ) -> Self {
        Self {
            size,
            nodes: lattice(size)
                .map(|picture| Some(Node::new(picture, wall_at(picture)?)))
                .collect(),
        }
    }

    /// The mesh with each cell split evenly, until there are at least so many columns and rows.
    pub(crate) fn refined(&self, min_size: [usize; 2]) -> Self {
        let size = [0, 1].map(|axis| {
            (self.size[axis] - 1) * (min_size[axis] - 1).div_ceil(self.size[axis] - 1).max(1) + 1
        });
        let node = |at| {
            let parts = bilinear_taps(self.size, at).into_iter().filter(|part| part.1 > 1e-9);
            parts
                .map(|(index, weight)| Some((self.nodes[index]?, weight)))
                .collect::<Option<Vec<_>>>()
                .map(Node::mix)
        };
        if size == self.size {
            self.clone()
        } else {
            Self { size, nodes: lattice(size).map(node).collect() }
        }
    }

    /// Takes out the jumps where u passes from 1 to 0.
    pub(crate) fn unwrap_u(&mut self, min_jump: f64) {
        let mut last = None::<f64>;
        let columns = self.size[0];
        for index in 0..self.nodes.len() {
            let above = index
                .checked_sub(columns)
                .and_then(|above| self.nodes[above])
                .map(|node| node.wall.x);
            if let Some(Node { wall, .. }) = &mut self.nodes[index] {
                let jump = wall.x - above.or(last).unwrap_or(wall.x);
                wall.x -= if jump.abs() > min_jump { jump.round() } else { 0.0 };
                last = Some(wall.x);
            }
        }
    }

    fn triangles(&self) -> Vec<[u32; 3]> {
        let [columns, rows] = self.size.map(|side| side as u32);
        let firsts = (0..rows - 1).flat_map(|y| (0..columns - 1).map(move |x| y * columns + x));
        let cells = firsts.map(|first| [first, first + 1, first + columns, first + columns + 1]);
        cells
            .filter(|cell| cell.iter().all(|&index| self.nodes[index as usize].is_some()))
            .flat_map(|[a, b, c, d]| [[a, b, c], [c, b, d]])
            .collect()
    }

    pub(crate) fn warp(&self) -> Warp {
        let mut nodes = Vec::new();
        let mut numbers = vec![None; self.nodes.len()];
        let mut number = |index: u32| {
            *numbers[index as usize].get_or_insert_with(|| {
                if let Some(node) = self.nodes[index as usize] {
                    nodes.push(WarpNode {
                        picture: node.picture.into(),
                        wall: WallPoint::new(node.wall.x, node.wall.y),
                    });
                }
                nodes.len() as u32 - 1
            })
        };
        let triangles =
            self.triangles().into_iter().map(|triangle| triangle.map(&mut number)).collect();
        Warp::new(nodes, triangles)
    }

    /// Whether any of the mesh lies both in the picture and on the wall.
    pub(crate) fn shows_wall(&self) -> bool {
        let locator = Locator::new(self);
        let is_shown =
            |at| locator.at_picture(at).is_some_and(|(node, _)| (0.0..=1.0).contains(&node.wall.y));
        let pixel = self.warp().sector([1, 1]).pixel;
        lattice([64, 64]).any(is_shown) && pixel.du > 1e-4 && pixel.dv > 1e-4
    }
}

/// A mesh that can be looked up by a point of the picture or of the wall.
pub(crate) struct Locator {
    /// Each node, with its place in the grid, from (0, 0) to (1, 1).
    nodes: Vec<(Node, DVec2)>,
    triangles: Vec<[u32; 3]>,
    in_picture: TriangleGrid,
    on_wall: TriangleGrid,
}

impl Locator {
    pub(crate) fn new(mesh: &Mesh) -> Self {
        let nodes: Vec<_> = mesh
            .nodes
            .iter()
            .map(|node| node.unwrap_or(Node::new(DVec2::ZERO, DVec2::ZERO)))
            .zip(lattice(mesh.size))
            .collect();
        let triangles = mesh.triangles();
        let grid = |side: fn(&Node) -> DVec2| {
            TriangleGrid::new(
                &nodes.iter().map(|node| side(&node.0)).collect::<Vec<_>>(),
                &triangles,
            )
        };
        Self {
            in_picture: grid(|node| node.picture),
            on_wall: grid(|node| node.wall),
            nodes,
            triangles,
        }
    }

    fn within(&self, (triangle, weights): (usize, DVec3)) -> (Node, DVec2) {
        let parts = || {
            self.triangles[triangle]
                .into_iter()
                .map(|index| self.nodes[index as usize])
                .zip(weights.to_array())
        };
        (
            Node::mix(parts().map(|(node, weight)| (node.0, weight))),
            parts().map(|(node, weight)| node.1 * weight).sum(),
        )
    }

    pub(crate) fn at_picture(&self, picture: DVec2) -> Option<(Node, DVec2)> {
        self.in_picture.locate(picture).map(|found| self.within(found))
    }

    /// The interpolated node at a point of the wall, and its place in the grid. u may be in any
    /// turn.
    pub(crate) fn at_wall(&self, wall: DVec2) -> Option<(Node, DVec2)> {
        let [min, max] = self.on_wall.extent;
        let wall = wall.with_x(wall.x + (min.x - wall.x).ceil());
        (wall.x <= max.x)
            .then(|| self.on_wall.locate(wall))
            .flatten()
            .map(|found| self.within(found))
    }
}
