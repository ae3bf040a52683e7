//! Line layers: the lines and dots of the site's vector layers, drawn as strokes.
//!
//! Strokes come by the tile. They are cut and thinned off the render threads, as imagery is, and stay
//! on the GPU while any layer shows them. A frame thus costs the CPU one draw call for each tile,
//! however many strokes there are. Until a tile has come, its part of a near ancestor stands in.

mod inverse_warp_table;
mod stroke_buffers;
mod stroke_cache;
mod view;

use std::ops::Range;

use perigon_frame::{Frame, Layer};
use perigon_shaders::{Placement, StrokeInstance, Variant};
use wgpu::VertexStepMode::{Instance, Vertex};

use self::stroke_cache::StrokeCache;
use self::view::LineView;
use super::layer_renderer::{DrawContext, LayerRenderer, PrepareContext};
use crate::gpu::{BindGroupKind, FrameVertices};
use crate::pipelines::{Program, ProgramState, vertex_buffer};

const VERTEX_BUFFERS: &[Option<wgpu::VertexBufferLayout<'static>>] = &[
    vertex_buffer::<StrokeInstance>(
        Instance,
        &wgpu::vertex_attr_array![0 => Float32x4, 1 => Float32x2, 2 => Float32, 3 => Unorm8x4],
    ),
    vertex_buffer::<Placement>(
        Vertex,
        &wgpu::vertex_attr_array![4 => Float32x4, 5 => Float32x4, 6 => Float32x3],
    ),
];

static LINES: Program = Program {
    shader: perigon_shaders::LINES,
    state: ProgramState {
        bind_groups: &[BindGroupKind::Output, BindGroupKind::Uniform, BindGroupKind::InverseWarp],
        vertex_buffers: VERTEX_BUFFERS,
        topology: wgpu::PrimitiveTopology::TriangleStrip,
        blend: Some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING),
    },
};

#[derive(Default)]
pub(crate) struct LineRenderer {
    cache: StrokeCache,
    /// One for each line layer, or none at all if the supply has no strokes.
    views: Vec<LineView>,
    placements: FrameVertices,
}

impl LayerRenderer for LineRenderer {
    fn prepare(&mut self, context: &mut PrepareContext<'_>, frame: &Frame) -> bool {
        if !context.supply.has_strokes() {
            return !std::mem::take(self).views.is_empty();
        }
        self.placements.begin_frame();
        let layers = frame.layers.iter().filter_map(|layer| match layer {
            Layer::Lines(lines) => Some(lines),
            _ => None,
        });
        let count = layers.clone().count();
        let mut has_changed = count != self.views.len();
        self.views.resize_with(count, || LineView::new(context.gpu));
        for (view, layer) in self.views.iter_mut().zip(layers) {
            has_changed |= view.show(context.gpu, layer, context.sectors, frame.wall_height_px);
        }
        if !has_changed && self.cache.is_complete_for(context.supply) {
            return false;
        }
        self.cache.update(context, self.views.iter().flat_map(LineView::tiles));
        for view in &mut self.views {
            view.find_strokes(&self.cache);
        }
        true
    }

    fn draw(&mut self, context: &mut DrawContext<'_, '_>, layers: Range<usize>) {
        for view in self.views.get(layers).unwrap_or_default() {
            draw_view(context, view, &mut self.placements);
        }
    }

    fn memory_bytes(&self) -> u64 {
        self.cache.memory_bytes() + self.placements.memory_bytes()
    }

    fn is_sharp(&self) -> bool {
        self.cache.awaited() == 0
    }
}

fn draw_view(context: &mut DrawContext<'_, '_>, view: &LineView, buffer: &mut FrameVertices) {
    let Some(panorama) = view.panorama() else { return };
    let specialisation = context.specialisation(Some(Variant::for_lines(panorama)));
    let DrawContext { gpu, pipelines, pass, output, .. } = context;
    // The table and the pipeline are made even if no stroke is in sight, so that the first stroke to
    // come costs no frame.
    let table = output.inverse_table.get_or_init(|| inverse_warp_table::bind(gpu, output));
    let pipeline = pipelines.get(&LINES, specialisation);

    let mut tiles = Vec::new();
    let mut placements = Vec::new();
    view.for_each_in(&output.sector, |tile, placement| {
        tiles.push(tile);
        placements.push([placement; 4]);
    });
    if tiles.is_empty() {
        return;
    }

    pass.commands.set_bind_group(1, &view.bindings, &[]);
    pass.commands.set_bind_group(2, table, &[]);
    pass.commands.set_vertex_buffer(1, buffer.add(gpu, &placements));
    pass.commands.set_pipeline(pipeline);
    output.bind(pass);
    let mut bound = None;
    for (first, tile) in (0..).step_by(4).zip(tiles) {
        if bound.replace(&tile.buffer) != Some(&tile.buffer) {
            pass.commands.set_vertex_buffer(0, tile.buffer.slice(..));
        }
        pass.draw_instances(first..first + 4, tile.strokes.clone());
    }
}
