//! A render pass into one texture.

use std::ops::Range;

use perigon_shaders::Lighting;

use crate::gpu::view_of;
use crate::pipelines::{PipelineCache, Program, Specialisation};

/// Pixels of a target: left, top, width, height.
pub(crate) type Rect = [u32; 4];

pub(crate) struct Pass<'a> {
    pub commands: wgpu::RenderPass<'a>,
    pub format: wgpu::TextureFormat,
    size: [u32; 2],
    /// A limit on the instances of each draw call. At 1, a pass costs the CPU as much as ever, and
    /// the GPU next to nothing.
    pub max_instances: usize,
}

impl<'a> Pass<'a> {
    /// A pass that starts from black.
    pub(crate) fn clearing(encoder: &'a mut wgpu::CommandEncoder, texture: &wgpu::Texture) -> Self {
        let attachment = wgpu::RenderPassColorAttachment {
            view: &view_of(texture),
            depth_slice: None,
            resolve_target: None,
            ops: wgpu::Operations {
                load: wgpu::LoadOp::Clear(wgpu::Color::BLACK),
                store: wgpu::StoreOp::Store,
            },
        };
        let descriptor = wgpu::RenderPassDescriptor {
            color_attachments: &[Some(attachment)],
            ..Default::default()
        };
        Self {
            commands: encoder.begin_render_pass(&descriptor),
            format: texture.format(),
            size: [texture.width(), texture.height()],
            max_instances: usize::MAX,
        }
    }

    /// Draws instances, but no more than `max_instances` of them.
    pub(crate) fn draw_instances(&mut self, vertices: Range<u32>, instances: Range<u32>) {
        let count = instances.len().min(self.max_instances) as u32;
        self.commands.draw(vertices, instances.start..instances.start + count);
    }

    /// Confines drawing to as much of a rectangle as lies within the target.
    pub(crate) fn set_scissor(&mut self, [left, top, width, height]: Rect) {
        let left = left.min(self.size[0]);
        let top = top.min(self.size[1]);
        self.commands.set_scissor_rect(
            left,
            top,
            width.min(self.size[0] - left),
            height.min(self.size[1] - top),
        );
    }

    /// Runs a program over the whole target, with one picture bound.
    pub(crate) fn draw_full_screen(
        &mut self,
        pipelines: &mut PipelineCache,
        program: &'static Program,
        picture: &wgpu::BindGroup,
    ) {
        let specialisation =
            Specialisation { variant: None, lighting: Lighting::default(), format: self.format };
        self.commands.set_pipeline(pipelines.get(program, specialisation));
        self.commands.set_bind_group(0, picture, &[]);
        self.commands.draw(0..3, 0..1);
    }
}
