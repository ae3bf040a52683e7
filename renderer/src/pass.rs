//! A render pass into one texture.

use std::ops::Range;

use perigon_shaders::Lighting;

use crate::pipelines::{Pipelines, Program};

/// Pixels of a target: left, top, width, height.
pub(crate) type Rect = [u32; 4];

pub(crate) struct Pass<'a> {
    pub commands: wgpu::RenderPass<'a>,
    pub format: wgpu::TextureFormat,
    size: [u32; 2],
    max_instances: usize,
}

impl<'a> Pass<'a> {
    /// A pass that starts from black.
    pub(crate) fn clearing(encoder: &'a mut wgpu::CommandEncoder, texture: &wgpu::Texture) -> Self {
        let attachment = wgpu::RenderPassColorAttachment {
            view: &crate::gpu::view_of(texture),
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

    /// The same calls with one instance each, which cost the CPU as much and the GPU next to nothing.
    pub(crate) fn sparing(self) -> Self {
        Self { max_instances: 1, ..self }
    }

    pub(crate) fn draw_instances(&mut self, vertices: Range<u32>, instances: Range<u32>) {
        let count = instances.len().min(self.max_instances) as u32;
        self.commands.draw(vertices, instances.start..instances.start + count);
    }

    pub(crate) fn use_program(&mut self, pipelines: &mut Pipelines, program: Program) {
        self.commands.set_pipeline(pipelines.get(program, Lighting::default(), self.format));
    }

    /// Confines drawing to as much of a rectangle as lies within the target.
    pub(crate) fn clip_to(&mut self, [left, top, width, height]: Rect) {
        let (left, top) = (left.min(self.size[0]), top.min(self.size[1]));
        self.commands.set_scissor_rect(
            left,
            top,
            width.min(self.size[0] - left),
            height.min(self.size[1] - top),
        );
    }

    /// Runs the current program over the whole target, with one picture bound.
    pub(crate) fn fill_from(&mut self, picture: &wgpu::BindGroup) {
        self.commands.set_bind_group(0, picture, &[]);
        self.commands.draw(0..3, 0..1);
    }
}
