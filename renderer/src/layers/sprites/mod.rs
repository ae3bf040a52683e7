//! Sprite layers: pictures at places on the wall.
//!
//! A sprite is drawn with the pieces of the output's own warp mesh that lie under it, or as a box
//! through the output's warp map. Its pixels thus get the very wall position and blend of the pixels
//! behind them. All layers share one atlas, and layers that follow each other are drawn as one list.

mod atlas;

use std::ops::Range;
use std::sync::Arc;

use glam::{DVec2, UVec2};
use perigon_calibration::WarpNode;
use perigon_frame::{Frame, Layer, Sprite};
use perigon_geometry::WallPoint;
use perigon_shaders::{SpriteVertex, WarpVertex};

use self::atlas::{Atlas, Page};
use super::layer_renderer::{DrawContext, LayerRenderer, PrepareContext, copy_if_changed};
use crate::gpu::{BindGroupKind, FrameVertices, Gpu};
use crate::output::{Output, triangles_of};
use crate::pipelines::{Program, ProgramState, Specialisation, vertex_buffer};

const VERTEX_BUFFERS: &[Option<wgpu::VertexBufferLayout<'static>>] =
    &[vertex_buffer::<SpriteVertex>(
        wgpu::VertexStepMode::Vertex,
        &wgpu::vertex_attr_array![
            0 => Float32x2, 1 => Float32x2, 2 => Float32x2, 3 => Float32, 4 => Float32x4
        ],
    )];

static SPRITES: Program = Program {
    shader: perigon_shaders::SPRITES,
    state: ProgramState::opaque(&[BindGroupKind::Output, BindGroupKind::Picture], VERTEX_BUFFERS)
        .premultiplied(),
};

#[derive(Default)]
pub(crate) struct SpriteRenderer {
    /// The sprites of all layers, from back to front.
    sprites: Vec<Sprite>,
    /// Where each layer starts in `sprites`, and last where the last layer ends.
    layer_starts: Vec<usize>,
    atlas: Atlas,
    buffer: FrameVertices,
    /// Scratch space for [`Self::cut`], kept to save allocations.
    corners: Vec<(WarpNode, DVec2)>,
    /// The result of [`Self::cut`], kept to save allocations.
    vertices: Vec<SpriteVertex>,
}

impl LayerRenderer for SpriteRenderer {
    fn prepare(&mut self, _: &mut PrepareContext<'_>, frame: &Frame) -> bool {
        self.set_layers(frame.layers.iter().filter_map(|layer| match layer {
            Layer::Sprites(sprites) => Some(&sprites[..]),
            _ => None,
        }))
    }

    fn draw(&mut self, context: &mut DrawContext<'_, '_>, layers: Range<usize>) {
        let specialisation = Specialisation {
            lighting: context.output.warp_lighting(),
            ..context.specialisation(None)
        };
        let DrawContext { gpu, pipelines, pass, output, .. } = context;
        let sprites = self.layer_starts[layers.start]..self.layer_starts[layers.end];
        let runs = self.cut(gpu, output, sprites);
        if runs.is_empty() {
            return;
        }
        pass.commands.set_vertex_buffer(0, self.buffer.add(gpu, &self.vertices));
        pass.commands.set_pipeline(pipelines.get(&SPRITES, specialisation));
        output.bind(pass);
        for (page, vertices) in runs {
            pass.commands.set_bind_group(1, &page.bindings, &[]);
            pass.commands.draw(vertices, 0..1);
        }
    }

    fn memory_bytes(&self) -> u64 {
        self.atlas.memory_bytes() + self.buffer.memory_bytes()
    }
}

impl SpriteRenderer {
    /// Begins a frame with these layers. Returns whether they differ from the last frame's.
    pub(crate) fn set_layers<'a>(
        &mut self,
        layers: impl Iterator<Item = &'a [Sprite]> + Clone,
    ) -> bool {
        self.buffer.begin_frame();
        let mut starts = vec![0];
        for layer in layers.clone() {
            starts.push(starts[starts.len() - 1] + layer.len());
        }
        let is_split_anew = starts != self.layer_starts;
        self.layer_starts = starts;
        let has_changed = copy_if_changed(&mut self.sprites, layers.flatten());
        if has_changed {
            self.atlas.remove_dropped_pictures();
        }
        has_changed || is_split_anew
    }

    /// Fills `vertices` with some of the sprites, cut from an output's mesh. Returns the runs of
    /// vertices that show the same page of the atlas.
    fn cut(
        &mut self,
        gpu: &Gpu,
        output: &Output,
        sprites: Range<usize>,
    ) -> Vec<(Arc<Page>, Range<u32>)> {
        let mut runs: Vec<(Arc<Page>, Range<u32>)> = Vec::new();
        self.vertices.clear();
        for Sprite { picture, corners, opacity } in &self.sprites[sprites] {
            if *opacity <= 0.0 || !output.sector.shares_columns_with(corners.map(|at| at.u)) {
                continue;
            }
            let [min, max] = corners.map(|at| DVec2::new(at.u, at.v));
            let [from, to] = picture.visible_box();
            let visible = [from, to].map(|part| min + part * (max - min));
            let visible = visible.map(|at| WallPoint::new(at.x, at.y));
            if let Some(warp_map) = &output.warp_map {
                warp_map.index.for_each_box(visible, |turn, picture_box| {
                    let wall = WallPoint::new(min.x + turn, min.y);
                    let corner = |picture| (WarpNode { picture, wall }, (max - min).recip());
                    self.corners.extend(triangles_of(picture_box).map(corner));
                });
            } else {
                output.inverse().cut(visible, |node, part| {
                    self.corners.push((node, from + part * (to - from)));
                });
            }
            if self.corners.is_empty() {
                continue;
            }

            let entry = self.atlas.entry(gpu, picture);
            let first = self.vertices.len() as u32;
            let size_px = UVec2::from(picture.size());
            let atlas_rect = [entry.corner_px, size_px].map(|pair| pair.as_vec2().into());
            self.vertices.extend(self.corners.drain(..).map(|(node, part)| SpriteVertex {
                warp: WarpVertex::new(node.picture, node.wall),
                texel: (part * size_px.as_dvec2()).as_vec2().into(),
                opacity: *opacity,
                atlas_rect,
            }));
            let end = self.vertices.len() as u32;
            match runs.last_mut() {
                Some((page, run)) if Arc::ptr_eq(page, &entry.page) => run.end = end,
                _ => runs.push((entry.page.clone(), first..end)),
            }
        }
        runs
    }
}
