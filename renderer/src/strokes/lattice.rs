//! An output's warp backwards, as a table that a vertex shader can read.

use glam::{DVec2, UVec2};

use crate::gpu::view_of;
use crate::output::Output;
use crate::pipelines::{LATTICE_FORMAT, Pipelines};

const CELL_PX: f64 = 16.0;
/// A stroke that begins so many cells off the picture may still reach into it. The table is carried
/// on in straight lines further still, so that all its corners have a place.
const REACH_CELLS: u32 = 3;
const MAX_CELLS_A_SIDE: f64 = 1024.0;

pub(super) fn bind(
    pipelines: &Pipelines,
    Output { sector, inverse, .. }: &Output,
) -> wgpu::BindGroup {
    let [min, max] = [sector.min, sector.max].map(|corner| DVec2::new(corner.u, corner.v));
    let cells = (DVec2::from(sector.pixels()) / CELL_PX)
        .ceil()
        .clamp(DVec2::ONE, DVec2::splat(MAX_CELLS_A_SIDE));
    let (step, size) = ((max - min) / cells, cells.as_uvec2() + 1 + 2 * REACH_CELLS);
    let first = min - step * f64::from(REACH_CELLS);
    let nodes = (0..size.element_product()).map(|index| UVec2::new(index % size.x, index / size.x));
    let mut table: Vec<_> = nodes
        .clone()
        .map(|node| inverse.picture_at(first + step * node.as_dvec2()).map(|at| (at, 0)))
        .collect();
    for round in 1..=4 * REACH_CELLS {
        let known = |node: UVec2, [right, down]: [i32; 2]| {
            let node = node
                .checked_add_signed([right, down].into())
                .filter(|node| node.cmplt(size).all())?;
            Some(table[(node.y * size.x + node.x) as usize]?.0)
        };
        let sides = [[1, 0], [-1, 0], [0, 1], [0, -1], [1, 1], [1, -1], [-1, 1], [-1, -1]];
        let carried_on = |node| {
            sides.iter().find_map(|&side| {
                Some((2.0 * known(node, side)? - known(node, side.map(|step| 2 * step))?, round))
            })
        };
        table =
            nodes.clone().zip(&table).map(|(node, own)| own.or_else(|| carried_on(node))).collect();
    }
    let texel = |node: &Option<(DVec2, u32)>| {
        node.map_or([0.0; 4], |(at, round)| {
            [at.x as f32, at.y as f32, f32::from(round <= REACH_CELLS), 0.0]
        })
    };
    let gpu = &pipelines.gpu;
    let texels: Vec<_> = table.iter().map(texel).collect();
    let texture = gpu.filled_texture("picture from wall", size.into(), LATTICE_FORMAT, &texels);
    let uniform = gpu.uniform([first, step.recip()].map(|pair| pair.as_vec2().to_array()));
    gpu.bind(
        &pipelines.lattice_layout,
        [uniform.as_entire_binding(), wgpu::BindingResource::TextureView(&view_of(&texture))],
    )
}
