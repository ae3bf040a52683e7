//! A calibration on the GPU, and the rectangle of a target that it is drawn into.

use std::cell::OnceCell;
use std::ops::Range;
use std::sync::Arc;

use perigon_calibration::{Calibration, InverseWarp, Light, Tone};
use perigon_geometry::Sector;
use perigon_shaders::{self as shaders, Lighting, Variant, WarpVertex};

use crate::gpu::{BindGroupKind, Gpu, LIGHT_FORMAT, texture_bytes, view_of};
use crate::pass::{Pass, Rect};
use crate::pipelines::{PipelineCache, Program, Specialisation};

pub(crate) struct Output {
    pub calibration: Arc<Calibration>,
    rect: Rect,
    /// The part of the wall that the output shows.
    pub sector: Sector,
    /// Leads from the wall to the output's picture.
    pub inverse: InverseWarp,
    /// `inverse` as a table for vertex shaders, made when the first layer needs it.
    pub inverse_table: OnceCell<wgpu::BindGroup>,
    /// The lighting that suits every pixel of the output.
    pub lighting: Lighting,
    /// Whether the black level is lifted anywhere in the picture.
    pub has_lift: bool,
    /// `rect` cut into regions, none of them empty, each with the cheapest lighting that suits it.
    regions: Vec<(Rect, Lighting)>,
    vertices: wgpu::Buffer,
    indices: wgpu::Buffer,
    light_map: wgpu::Texture,
    bindings: wgpu::BindGroup,
}

/// How [`Output::draw`] runs a program over the warp mesh.
pub(crate) struct MeshDraw<'a> {
    pub program: &'static Program,
    pub variant: Option<Variant>,
    /// Triangles of [`WarpVertex`] that were cut from the mesh, to draw in place of all of it.
    pub pieces: Option<wgpu::BufferSlice<'a>>,
    /// Draws the same picture more slowly, through one pipeline in place of one for each lighting.
    pub is_one_region: bool,
}

impl MeshDraw<'_> {
    /// Draws the whole mesh, with a program that has no variants.
    pub(crate) fn of(program: &'static Program) -> Self {
        Self { program, variant: None, pieces: None, is_one_region: false }
    }
}

impl Output {
    /// An output that fills a target of the given size.
    pub(crate) fn filling(
        gpu: &Gpu,
        calibration: Arc<Calibration>,
        [width, height]: [u32; 2],
    ) -> Self {
        Self::new(gpu, calibration, [0, 0, width, height])
    }

    pub(crate) fn new(gpu: &Gpu, calibration: Arc<Calibration>, rect: Rect) -> Self {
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
        let regions = regions(rect, plain_cells, light.size())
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
            bindings: gpu.bind(BindGroupKind::Output, resources),
            inverse: warp.into(),
            inverse_table: OnceCell::new(),
            has_lift: cells.iter().any(|&[_, lift]| lift > 0),
            lighting,
            calibration,
            rect,
            sector,
            regions,
            light_map,
        }
    }

    /// The width and height of the output's rectangle.
    pub(crate) fn size(&self) -> [u32; 2] {
        [self.rect[2], self.rect[3]]
    }

    /// Runs a program over the warp mesh, or over pieces of it.
    pub(crate) fn draw(
        &self,
        pipelines: &mut PipelineCache,
        pass: &mut Pass<'_>,
        draw: MeshDraw<'_>,
    ) {
        let MeshDraw { program, variant, pieces, is_one_region } = draw;
        if let Some(pieces) = pieces {
            pass.commands.set_vertex_buffer(0, pieces);
        } else {
            pass.commands.set_vertex_buffer(0, self.vertices.slice(..));
            pass.commands.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint32);
        }
        self.bind(pass);
        let whole = [(self.rect, self.lighting)];
        let regions = if is_one_region { &whole[..] } else { &self.regions };
        for &(rect, lighting) in regions {
            let specialisation = Specialisation { variant, lighting, format: pass.format };
            pass.commands.set_pipeline(pipelines.get(program, specialisation));
            pass.set_scissor(rect);
            if let Some(pieces) = pieces {
                let count = pieces.size() / size_of::<WarpVertex>() as u64;
                pass.commands.draw(0..count as u32, 0..1);
            } else {
                let count = 3 * self.calibration.warp.triangles().len();
                pass.commands.draw_indexed(0..count as u32, 0, 0..1);
            }
        }
    }

    /// Compiles one of the pipelines that [`Self::draw`] would need for a program and a variant.
    /// Returns false if the cache has them all.
    pub(crate) fn warm_up(
        &self,
        pipelines: &mut PipelineCache,
        format: wgpu::TextureFormat,
        program: &'static Program,
        variant: Variant,
    ) -> bool {
        self.regions.iter().any(|&(_, lighting)| {
            pipelines.warm_up(program, Specialisation { variant: Some(variant), lighting, format })
        })
    }

    /// Points a pass at this output: sets the viewport, the scissor and bind group 0.
    pub(crate) fn bind(&self, pass: &mut Pass<'_>) {
        pass.set_scissor(self.rect);
        let [left, top, width, height] = self.rect.map(|px| px as f32);
        pass.commands.set_viewport(left, top, width, height, 0.0, 1.0);
        pass.commands.set_bind_group(0, &self.bindings, &[]);
    }

    pub(crate) fn memory_bytes(&self) -> u64 {
        self.vertices.size() + self.indices.size() + texture_bytes(&self.light_map)
    }
}

/// Cuts a rectangle into its plain part, where the light does not vary, and the four strips around
/// that. Each comes with whether it is plain. `plain` is in cells of a light map of size `cells`.
fn regions(
    [left, top, width, height]: Rect,
    plain: [Range<u32>; 2],
    cells: [u32; 2],
) -> impl Iterator<Item = (Rect, bool)> {
    let within = |axis: usize, side: u32| {
        let start = (plain[axis].start * side).div_ceil(cells[axis]);
        [start, (plain[axis].end * side / cells[axis]).max(start)]
    };
    let [x0, x1] = within(0, width);
    let [y0, y1] = within(1, height);
    let strips =
        [[0, 0, x0, height], [x1, 0, width, height], [x0, 0, x1, y0], [x0, y1, x1, height]];
    (strips.map(|edges| (edges, false)).into_iter())
        .chain([([x0, y0, x1, y1], true)])
        .filter(|([x0, y0, x1, y1], _)| x0 < x1 && y0 < y1)
        .map(move |([x0, y0, x1, y1], is_plain)| {
            ([left + x0, top + y0, x1 - x0, y1 - y0], is_plain)
        })
}
