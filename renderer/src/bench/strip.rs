//! The two-pass baseline, which is the usual way to warp: the globe is drawn into a strip, and the
//! strip through each projector's warp.

use std::sync::Arc;

use perigon_calibration::Calibration;
use perigon_geometry::{Sector, WallPoint};

use crate::frame_renderer::FrameRenderer;
use crate::gpu::{BindGroupKind, COLOUR_FORMAT, Gpu};
use crate::output::{MeshDraw, Output};
use crate::pass::Pass;
use crate::pipelines::{PipelineCache, Program, ProgramState, WARP_MESH};

static FIRST_PASS: Program = Program {
    shader: perigon_shaders::bench::FIRST_PASS,
    state: ProgramState::opaque(&[BindGroupKind::Output, BindGroupKind::Imagery], WARP_MESH),
};
static SECOND_PASS: Program = Program {
    shader: perigon_shaders::bench::SECOND_PASS,
    state: ProgramState::opaque(
        &[BindGroupKind::Output, BindGroupKind::Picture, BindGroupKind::Uniform],
        WARP_MESH,
    ),
};

/// A stretch of the wall that neighbouring projectors cover without a gap, at their resolution.
pub(super) struct Strip {
    pub output: Output,
    texture: wgpu::Texture,
    picture: wgpu::BindGroup,
    extent: wgpu::BindGroup,
}

impl Strip {
    /// The fewest strips that hold these sectors.
    pub(super) fn all_for(gpu: &Gpu, sectors: impl Iterator<Item = Sector>) -> Vec<Self> {
        let widest_px = f64::from(gpu.device.limits().max_texture_dimension_2d);
        let mut stretches: Vec<Sector> = Vec::new();
        for sector in sectors {
            match stretches.last_mut() {
                Some(last)
                    if (last.min.u..=last.max.u).contains(&sector.min.u)
                        && sector.max.u - last.min.u <= widest_px * last.pixel.du =>
                {
                    last.max.u = last.max.u.max(sector.max.u);
                }
                _ => stretches.push(sector),
            }
        }
        stretches.iter().map(|stretch| Self::new(gpu, stretch)).collect()
    }

    fn new(gpu: &Gpu, sector @ Sector { min, max, pixel, .. }: &Sector) -> Self {
        let corners = [WallPoint::new(min.u, 0.0), WallPoint::new(max.u, 1.0)];
        let size = [sector.pixels()[0], pixel.dv.recip()].map(|px| px.round() as u32);
        let texture = gpu.render_texture(size, COLOUR_FORMAT);
        let extent = gpu.uniform([min.u as f32, (max.u - min.u).recip() as f32]);
        Self {
            output: Output::filling(gpu, Arc::new(Calibration::flat(size, corners)), size),
            picture: gpu.bind_picture(&texture),
            extent: gpu.bind(BindGroupKind::Uniform, [extent.as_entire_binding()]),
            texture,
        }
    }

    pub(super) fn holds(&self, Output { sector, .. }: &Output) -> bool {
        self.output.sector.min.u <= sector.min.u && sector.max.u <= self.output.sector.max.u
    }

    /// The first pass: draws the frame's first globe into the strip.
    pub(super) fn draw(&self, renderer: &mut FrameRenderer, encoder: &mut wgpu::CommandEncoder) {
        let mut pass = Pass::clearing(encoder, &self.texture);
        let (layers, mut context) = renderer.layers_in_context(&mut pass, &self.output);
        layers.globe.draw_with(&mut context, 0, &FIRST_PASS);
    }

    /// The second pass: draws the strip through an output.
    pub(super) fn warp(&self, pipelines: &mut PipelineCache, pass: &mut Pass<'_>, output: &Output) {
        pass.commands.set_bind_group(1, &self.picture, &[]);
        pass.commands.set_bind_group(2, &self.extent, &[]);
        output.draw(pipelines, pass, MeshDraw::of(&SECOND_PASS));
    }
}
