//! Globe layers: the site's imagery, each in a view of the virtual texture.
//!
//! Clipping and opacity leave the shader as it is, so a plain globe pays nothing for them. A clipped
//! globe is drawn with the pieces of the warp mesh that lie under its rectangle, and a translucent
//! one through the blend constant.

use std::ops::Range;

use perigon_frame::{Frame, GlobeLayer, Layer};
use perigon_geometry::{Quality, Sector, WallPoint};
use perigon_shaders::{Variant, WarpVertex};

use super::layer_renderer::{DrawContext, LayerRenderer, PrepareContext, copy_if_changed};
use crate::gpu::{BindGroupKind, FrameVertices};
use crate::output::MeshDraw;
use crate::pipelines::{Program, ProgramState, WARP_MESH};
use crate::virtual_texture::ViewId;

const STATE: ProgramState =
    ProgramState::opaque(&[BindGroupKind::Output, BindGroupKind::Imagery], WARP_MESH);
const MIX_BY_CONSTANT: wgpu::BlendComponent = wgpu::BlendComponent {
    src_factor: wgpu::BlendFactor::Constant,
    dst_factor: wgpu::BlendFactor::OneMinusConstant,
    operation: wgpu::BlendOperation::Add,
};

static OPAQUE: Program = Program { shader: perigon_shaders::GLOBE, state: STATE };
static TRANSLUCENT: Program = Program {
    shader: perigon_shaders::GLOBE,
    state: ProgramState {
        blend: Some(wgpu::BlendState { color: MIX_BY_CONSTANT, alpha: MIX_BY_CONSTANT }),
        ..STATE
    },
};

#[derive(Default)]
pub(crate) struct GlobeRenderer {
    layers: Vec<GlobeLayer>,
    /// The view of each of `layers`.
    views: Vec<ViewId>,
    /// `None` before the first frame.
    quality: Option<Quality>,
    clipped_meshes: FrameVertices,
    /// Compiling in mid-flight would cost a frame, and compiling everything at the start would delay
    /// the picture. So each of a show's first frames compiles one pipeline ahead of need.
    may_warm_up: bool,
}

impl LayerRenderer for GlobeRenderer {
    fn prepare(&mut self, context: &mut PrepareContext<'_>, frame: &Frame) -> bool {
        self.clipped_meshes.begin_frame();
        self.may_warm_up = context.may_warm_up;
        let globes = frame.layers.iter().filter_map(|layer| match layer {
            Layer::Globe(globe) => Some(globe),
            _ => None,
        });
        let quality = frame.quality.unwrap_or(context.gpu.adapter.default_quality());
        let has_changed = copy_if_changed(&mut self.layers, globes)
            | self.quality.replace(quality).is_some_and(|before| before != quality);
        self.views.clear();
        for GlobeLayer { panorama, clip, .. } in &self.layers {
            let sectors = match *clip {
                Some(clip) => &clip_sectors(context.sectors, at_most_one_turn(clip)),
                None => context.sectors,
            };
            self.views.push(context.virtual_texture.request_view(panorama, sectors, quality));
        }
        has_changed
    }

    fn draw(&mut self, context: &mut DrawContext<'_, '_>, layers: Range<usize>) {
        for index in layers {
            let opacity = f64::from(self.layers[index].opacity);
            if opacity >= 1.0 {
                self.draw_with(context, index, &OPAQUE);
            } else if opacity > 0.0 {
                let [r, g, b, a] = [opacity; 4];
                context.pass.commands.set_blend_constant(wgpu::Color { r, g, b, a });
                self.draw_with(context, index, &TRANSLUCENT);
            }
        }
    }

    fn memory_bytes(&self) -> u64 {
        self.clipped_meshes.memory_bytes()
    }
}

impl GlobeRenderer {
    /// Whether one of the layers hides all that is behind it.
    pub(super) fn covers_the_wall(&self) -> bool {
        self.layers.iter().any(|layer| layer.clip.is_none() && layer.opacity >= 1.0)
    }

    /// Draws the globe layer at `index`, if there is one, with a program that has the globe's bindings.
    pub(crate) fn draw_with(
        &mut self,
        context: &mut DrawContext<'_, '_>,
        index: usize,
        program: &'static Program,
    ) {
        let DrawContext { gpu, pipelines, virtual_texture, pass, output, is_first_picture } =
            context;
        let Some(GlobeLayer { panorama, clip, .. }) = self.layers.get(index) else { return };
        let Some(bindings) = virtual_texture.bindings(self.views[index]) else { return };
        let Some(quality) = self.quality else { return };
        let mut pieces = None;
        if let Some(clip) = *clip {
            let mut vertices = Vec::new();
            output.inverse().cut(at_most_one_turn(clip), |node, _| {
                vertices.push(WarpVertex::new(node.picture, node.wall));
            });
            if vertices.is_empty() {
                return;
            }
            pieces = Some(self.clipped_meshes.add(gpu, &vertices));
        }

        let variant = Variant::new(panorama, &output.sector, quality);
        pass.commands.set_bind_group(1, bindings, &[]);
        let draw =
            MeshDraw { program, variant: Some(variant), pieces, is_one_region: *is_first_picture };
        output.draw(pipelines, pass, draw);
        let warm_up = |sibling| output.warm_up(pipelines, pass.format, program, sibling);
        if self.may_warm_up && variant.siblings().any(warm_up) {
            self.may_warm_up = false;
        }
    }
}

/// Narrows a rectangle that would overlap itself, where a translucent layer would be drawn twice.
fn at_most_one_turn([min, max]: [WallPoint; 2]) -> [WallPoint; 2] {
    [min, WallPoint::new(max.u.min(min.u + 1.0), max.v)]
}

/// The parts of `sectors` that lie within a rectangle of at most one turn.
fn clip_sectors(sectors: &[Sector], [min, max]: [WallPoint; 2]) -> Vec<Sector> {
    let mut parts = Vec::new();
    for sector in sectors {
        let first_turn = (sector.min.u - max.u).ceil() as i32;
        let last_turn = (sector.max.u - min.u).floor() as i32;
        for turn in (first_turn..=last_turn).map(f64::from) {
            let part = Sector {
                min: WallPoint::new(sector.min.u.max(min.u + turn), sector.min.v.max(min.v)),
                max: WallPoint::new(sector.max.u.min(max.u + turn), sector.max.v.min(max.v)),
                ..*sector
            };
            if part.min.u < part.max.u && part.min.v < part.max.v {
                parts.push(part);
            }
        }
    }
    parts
}
