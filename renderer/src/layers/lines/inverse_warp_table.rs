//! An output's inverse warp, from the wall to the picture, as a table that a vertex shader can read.

use glam::{DVec2, UVec2};

use crate::gpu::{BindGroupKind, Gpu, INVERSE_WARP_FORMAT, view_of};
use crate::output::Output;

/// The spacing of the table's grid, in the output's pixels.
const CELL_PX: f64 = 16.0;
/// A stroke that begins this many cells off the picture may still reach into it. The table is
/// extrapolated further still, so that all four corners of such a stroke have a position.
const REACH_CELLS: u32 = 3;
const MAX_CELLS_PER_SIDE: f64 = 1024.0;

/// Makes an output's table, and returns the bind group that holds it.
pub(super) fn bind(gpu: &Gpu, output: &Output) -> wgpu::BindGroup {
    let sector = &output.sector;
    let inverse = output.inverse();
    let [min, max] = [sector.min, sector.max].map(|corner| DVec2::new(corner.u, corner.v));
    let cells = (DVec2::from(sector.pixels()) / CELL_PX)
        .ceil()
        .clamp(DVec2::ONE, DVec2::splat(MAX_CELLS_PER_SIDE));
    let step = (max - min) / cells;
    let size = cells.as_uvec2() + 1 + 2 * REACH_CELLS;
    let first = min - step * f64::from(REACH_CELLS);
    let nodes = (0..size.element_product()).map(|index| UVec2::new(index % size.x, index / size.x));
    // Each node has its position in the picture, and how many steps of extrapolation it took.
    let mut table: Vec<_> = nodes
        .clone()
        .map(|node| inverse.picture_at(first + step * node.as_dvec2()).map(|at| (at, 0)))
        .collect();
    for steps in 1..=4 * REACH_CELLS {
        let known = |node: UVec2, [right, down]: [i32; 2]| {
            let node = node
                .checked_add_signed([right, down].into())
                .filter(|node| node.cmplt(size).all())?;
            Some(table[(node.y * size.x + node.x) as usize]?.0)
        };
        let sides = [[1, 0], [-1, 0], [0, 1], [0, -1], [1, 1], [1, -1], [-1, 1], [-1, -1]];
        let extrapolated = |node| {
            sides.iter().find_map(|&side| {
                Some((2.0 * known(node, side)? - known(node, side.map(|step| 2 * step))?, steps))
            })
        };
        table = nodes
            .clone()
            .zip(&table)
            .map(|(node, own)| own.or_else(|| extrapolated(node)))
            .collect();
    }
    let texel = |node: &Option<(DVec2, u32)>| {
        node.map_or([0.0; 4], |(at, steps)| {
            [at.x as f32, at.y as f32, f32::from(steps <= REACH_CELLS), 0.0]
        })
    };
    let texels: Vec<_> = table.iter().map(texel).collect();
    let texture =
        gpu.filled_texture("picture from wall", size.into(), INVERSE_WARP_FORMAT, &texels);
    let uniform = gpu.uniform([first, step.recip()].map(|pair| pair.as_vec2().to_array()));
    gpu.bind(
        BindGroupKind::InverseWarp,
        [uniform.as_entire_binding(), wgpu::BindingResource::TextureView(&view_of(&texture))],
    )
}
