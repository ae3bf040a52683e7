//! A calibration on the GPU, and the rectangle of a target that it is drawn into.

use std::ops::Range;
use std::sync::Arc;

use perigon_calibration::{Calibration, InverseWarp, Light, Tone};
use perigon_geometry::Sector;
use perigon_shaders::{self as shaders, Lighting, WarpVertex};

use crate::gpu::{texture_bytes, view_of};
use crate::pass::{Pass, Rect};
use crate::pipelines::{LIGHT_FORMAT, Pipelines, Program};

pub(crate) struct Output {
    pub calibration: Arc<Calibration>,
    pub rect: Rect,
    pub sector: Sector,
    pub inverse: InverseWarp,
    /// The same for the GPU, once a stroke needs it.
    pub lattice: std::cell::OnceCell<wgpu::BindGroup>,
    /// What suits any of its pixels.
    pub lighting: Lighting,
    /// `rect` in pieces, none of them empty.
    pieces: Vec<(Rect, Lighting)>,
    vertices: wgpu::Buffer,
    indices: wgpu::Buffer,
    light_map: wgpu::Texture,
    bindings: wgpu::BindGroup,
}

impl Output {
    /// An output that fills a target of the given size.
    pub(crate) fn filling(
        pipelines: &Pipelines,
        calibration: Arc<Calibration>,
        [width, height]: [u32; 2],
    ) -> Self {
        Self::new(pipelines, calibration, [0, 0, width, height])
    }

    pub(crate) fn new(pipelines: &Pipelines, calibration: Arc<Calibration>, rect: Rect) -> Self {
        let gpu = &pipelines.gpu;
        let Calibration { warp, light, tone, .. } = &*calibration;
        let sector = warp.sector([rect[2], rect[3]]);
        let vertices: Vec<_> =
            warp.nodes().iter().map(|node| WarpVertex::new(node.picture, node.wall)).collect();

        let encode =
            |light: &Light| [light.weight(), light.lift].map(|x| (x * 65535.0).round() as u16);
        let cells: Vec<_> = light.cells().iter().map(encode).collect();
        let light_map = gpu.filled_texture("light map", light.size(), LIGHT_FORMAT, &cells);

        let (plain, plain_cells) = light.plain_part();
        let lighting = Lighting { is_plain: false, is_toned: *tone != Tone::default() };
        let pieces = pieces(rect, plain_cells, light.size())
            .map(|(rect, is_plain)| (rect, Lighting { is_plain, ..lighting }))
            .collect();
        let uniform = gpu.uniform(
            shaders::Output::new(sector.pixel, light.size(), [plain.weight(), plain.lift]).toned(
                tone.response.knee(),
                [tone.response.gamma, tone.response.offset],
                tone.gain,
            ),
        );
        let light_view = view_of(&light_map);
        let resources =
            [uniform.as_entire_binding(), wgpu::BindingResource::TextureView(&light_view)];
        Self {
            vertices: gpu.buffer(&vertices, wgpu::BufferUsages::VERTEX),
            indices: gpu.buffer(warp.triangles(), wgpu::BufferUsages::INDEX),
            bindings: gpu.bind(&pipelines.output_layout, resources),
            inverse: warp.into(),
            lattice: Default::default(),
            lighting,
            calibration,
            rect,
            sector,
            pieces,
            light_map,
        }
    }

    /// Runs a program over the whole mesh.
    pub(crate) fn draw(&self, pipelines: &mut Pipelines, pass: &mut Pass<'_>, program: Program) {
        self.draw_pieces(pipelines, pass, program, &self.pieces);
    }

    /// The same picture, more slowly, through one pipeline.
    pub(crate) fn draw_in_one_piece(
        &self,
        pipelines: &mut Pipelines,
        pass: &mut Pass<'_>,
        program: Program,
    ) {
        self.draw_pieces(pipelines, pass, program, &[(self.rect, self.lighting)]);
    }

    fn draw_pieces(
        &self,
        pipelines: &mut Pipelines,
        pass: &mut Pass<'_>,
        program: Program,
        pieces: &[(Rect, Lighting)],
    ) {
        pass.commands.set_vertex_buffer(0, self.vertices.slice(..));
        pass.commands.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint32);
        self.aim(pass);
        for &(rect, lighting) in pieces {
            pass.commands.set_pipeline(pipelines.get(program, lighting, pass.format));
            pass.clip_to(rect);
            pass.commands.draw_indexed(
                0..3 * self.calibration.warp.triangles().len() as u32,
                0,
                0..1,
            );
        }
    }

    /// Compiles one more of the pipelines that [`Self::draw`] would need, unless it has them all.
    pub(crate) fn warm_up(
        &self,
        pipelines: &mut Pipelines,
        format: wgpu::TextureFormat,
        program: Program,
    ) -> bool {
        self.pieces.iter().any(|&(_, lighting)| pipelines.warm_up(program, lighting, format))
    }

    /// Has the pass draw into this output.
    pub(crate) fn aim(&self, pass: &mut Pass<'_>) {
        pass.clip_to(self.rect);
        let [left, top, width, height] = self.rect.map(|px| px as f32);
        pass.commands.set_viewport(left, top, width, height, 0.0, 1.0);
        pass.commands.set_bind_group(0, &self.bindings, &[]);
    }

    pub(crate) fn memory_bytes(&self) -> u64 {
        self.vertices.size() + self.indices.size() + texture_bytes(&self.light_map)
    }
}

/// The four strips around the plain part of a rectangle, and that part, each with whether it is plain.
fn pieces(
    [left, top, width, height]: Rect,
    plain: [Range<u32>; 2],
    cells: [u32; 2],
) -> impl Iterator<Item = (Rect, bool)> {
    let within = |axis: usize, side: u32| {
        let start = (plain[axis].start * side).div_ceil(cells[axis]);
        [start, (plain[axis].end * side / cells[axis]).max(start)]
    };
    let ([x0, x1], [y0, y1]) = (within(0, width), within(1, height));
    let strips =
        [[0, 0, x0, height], [x1, 0, width, height], [x0, 0, x1, y0], [x0, y1, x1, height]];
    (strips.map(|edges| (edges, false)).into_iter())
        .chain([([x0, y0, x1, y1], true)])
        .filter(|([x0, y0, x1, y1], _)| x0 < x1 && y0 < y1)
        .map(move |([x0, y0, x1, y1], is_plain)| {
            ([left + x0, top + y0, x1 - x0, y1 - y0], is_plain)
        })
}
