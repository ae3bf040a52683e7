//! A calibration on the GPU, and the rectangle of a target that it is drawn into.

mod wall_index;
mod warp_map;

use std::cell::OnceCell;
use std::ops::Range;
use std::sync::Arc;

use glam::DVec2;
use perigon_calibration::{Calibration, InverseWarp, Light, Tone};
use perigon_geometry::{Sector, WallPoint};
use perigon_shaders::{self as shaders, LightSource, Lighting, Variant, WarpVertex};
use wgpu::BindingResource::TextureView;

use self::warp_map::WarpMap;
use crate::gpu::{BindGroupKind, Gpu, LIGHT_FORMAT, layered_view_of, texture_bytes, view_of};
use crate::pass::{Pass, Rect};
use crate::pipelines::{PipelineCache, Program, Specialisation};

pub(crate) struct Output {
    pub calibration: Arc<Calibration>,
    rect: Rect,
    /// The part of the wall that the output shows.
    pub sector: Sector,
    /// `None` for a warp that is drawn as its mesh.
    pub warp_map: Option<WarpMap>,
    inverse: OnceCell<InverseWarp>,
    /// The inverse warp as a table for vertex shaders, made when the first layer needs it.
    pub inverse_table: OnceCell<wgpu::BindGroup>,
    /// The lighting that suits every pixel of triangles that carry their own places on the wall.
    pub lighting: Lighting,
    /// Whether the black level is lifted anywhere in the picture.
    pub has_lift: bool,
    /// `rect` cut into regions, none of them empty, each with the cheapest lighting that suits it.
    regions: Vec<(Rect, Lighting)>,
    /// Triangles of [`WarpVertex`] that cover all that the output shows.
    vertices: wgpu::Buffer,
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
        let size = [rect[2], rect[3]];
        let sector = warp.sector(size);

        let encode =
            |light: &Light| [light.weight(), light.lift].map(|x| (x * 65535.0 + 0.5) as u16);
        let cells: Vec<_> = light.cells().iter().map(encode).collect();
        let light_map = gpu.filled_texture("light map", light.size(), LIGHT_FORMAT, &cells);
        let warp_map = WarpMap::new(gpu, &calibration, &cells, &sector, size);

        let (plain, plain_cells) = light.plain_part();
        let lit_by = |source| Lighting { source, is_toned: *tone != Tone::default() };
        let vertices: Vec<_>;
        let regions: Vec<_>;
        if warp_map.is_some() {
            let vertex = |picture| WarpVertex::new(picture, WallPoint::default());
            vertices = triangles_of([DVec2::ZERO, DVec2::ONE]).map(vertex).into();
            regions = vec![(rect, lit_by(LightSource::WarpMap))];
        } else {
            let nodes = warp.triangles().as_flattened().iter().map(|&at| warp.nodes()[at as usize]);
            vertices = nodes.map(|node| WarpVertex::new(node.picture, node.wall)).collect();
            regions = light_regions(rect, plain_cells, light.size())
                .map(|(rect, source)| (rect, lit_by(source)))
                .collect();
        }

        let response = tone.response;
        let uniform = gpu.uniform(shaders::Output::new(
            sector.pixel,
            size,
            light.size(),
            [plain.weight(), plain.lift],
            shaders::Tone::new(tone.gain, response.gamma, response.offset, response.knee()),
        ));
        let light_view = view_of(&light_map);
        let warp_view = match &warp_map {
            Some(warp_map) => layered_view_of(&warp_map.texture),
            None => layered_view_of(&WarpMap::placeholder(gpu)),
        };
        let resources =
            [uniform.as_entire_binding(), TextureView(&light_view), TextureView(&warp_view)];
        Self {
            vertices: gpu.buffer(&vertices, wgpu::BufferUsages::VERTEX),
            bindings: gpu.bind(BindGroupKind::Output, resources),
            inverse: OnceCell::new(),
            inverse_table: OnceCell::new(),
            has_lift: cells.iter().any(|&[_, lift]| lift > 0),
            lighting: lit_by(LightSource::LightMap),
            calibration,
            rect,
            sector,
            warp_map,
            regions,
            light_map,
        }
    }

    /// The width and height of the output's rectangle.
    pub(crate) fn size(&self) -> [u32; 2] {
        [self.rect[2], self.rect[3]]
    }

    /// Leads from the wall to the output's picture, through the mesh.
    pub(crate) fn inverse(&self) -> &InverseWarp {
        self.inverse.get_or_init(|| (&self.calibration.warp).into())
    }

    /// The lighting that suits every pixel of the output, and reads the warp map if there is one.
    pub(crate) fn warp_lighting(&self) -> Lighting {
        match self.warp_map {
            Some(_) => Lighting { source: LightSource::WarpMap, ..self.lighting },
            None => self.lighting,
        }
    }

    /// Runs a program over all that the output shows, or over pieces of the warp mesh.
    pub(crate) fn draw(
        &self,
        pipelines: &mut PipelineCache,
        pass: &mut Pass<'_>,
        draw: MeshDraw<'_>,
    ) {
        let MeshDraw { program, variant, pieces, is_one_region } = draw;
        let vertices = pieces.unwrap_or_else(|| self.vertices.slice(..));
        let count = (vertices.size() / size_of::<WarpVertex>() as u64) as u32;
        pass.commands.set_vertex_buffer(0, vertices);
        self.bind(pass);
        let whole = [(self.rect, self.warp_lighting())];
        let regions = if is_one_region { &whole[..] } else { &self.regions };
        for &(rect, lighting) in regions {
            let specialisation = Specialisation { variant, lighting, format: pass.format };
            pass.commands.set_pipeline(pipelines.get(program, specialisation));
            pass.set_scissor(rect);
            pass.commands.draw(0..count, 0..1);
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
        let warp_map_bytes = self.warp_map.as_ref().map_or(0, |map| texture_bytes(&map.texture));
        self.vertices.size() + texture_bytes(&self.light_map) + warp_map_bytes
    }
}

/// The corners of two triangles that fill a box.
pub(crate) fn triangles_of([min, max]: [DVec2; 2]) -> [[f64; 2]; 6] {
    let top_right = min.with_x(max.x);
    let bottom_left = min.with_y(max.y);
    [min, top_right, bottom_left, bottom_left, top_right, max].map(Into::into)
}

/// Cuts a rectangle into its plain part, where the light does not vary, and the four strips around
/// that. Each comes with its source of light. `plain` is in cells of a light map of size `cells`.
fn light_regions(
    [left, top, width, height]: Rect,
    plain: [Range<u32>; 2],
    cells: [u32; 2],
) -> impl Iterator<Item = (Rect, LightSource)> {
    let within = |axis: usize, side: u32| {
        let start = (plain[axis].start * side).div_ceil(cells[axis]);
        [start, (plain[axis].end * side / cells[axis]).max(start)]
    };
    let [x0, x1] = within(0, width);
    let [y0, y1] = within(1, height);
    let strips =
        [[0, 0, x0, height], [x1, 0, width, height], [x0, 0, x1, y0], [x0, y1, x1, height]];
    (strips.map(|edges| (edges, LightSource::LightMap)).into_iter())
        .chain([([x0, y0, x1, y1], LightSource::Plain)])
        .filter(|([x0, y0, x1, y1], _)| x0 < x1 && y0 < y1)
        .map(move |([x0, y0, x1, y1], source)| ([left + x0, top + y0, x1 - x0, y1 - y0], source))
}
