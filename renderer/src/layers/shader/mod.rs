//! Shader layers: rectangles of the wall that WGSL of their own fills.
//!
//! Like a sprite, such a layer is drawn with the pieces of the output's warp mesh that lie under it.
//! A layer that cannot be drawn is left out. A live show logs why, and a still fails with the cause.

mod cache;
mod error_log;

use std::ops::Range;

use perigon_frame::{Frame, Layer, ShaderLayer, Timing};
use perigon_shaders::{MAX_PARAMETERS, ShaderLayerVertex, WarpVertex};

use self::cache::ShaderCache;
use super::layer_renderer::{DrawContext, LayerRenderer, PrepareContext, copy_if_changed};
use crate::error::RenderError;
use crate::gpu::{BindGroupKind, FrameVertices, Gpu};

const _: () = assert!(MAX_PARAMETERS == ShaderLayer::MAX_PARAMETERS);

#[derive(Default)]
pub(crate) struct ShaderRenderer {
    layers: Vec<ShaderLayer>,
    /// One for each of `layers`.
    parameters: Vec<ParameterBuffer>,
    cache: ShaderCache,
    vertices: FrameVertices,
    logs_errors: bool,
    /// The first error since `layers` last changed.
    error: Option<RenderError>,
}

struct ParameterBuffer {
    buffer: wgpu::Buffer,
    bindings: wgpu::BindGroup,
}

impl LayerRenderer for ShaderRenderer {
    fn prepare(&mut self, context: &mut PrepareContext<'_>, frame: &Frame) -> bool {
        self.vertices.begin_frame();
        self.logs_errors = context.timing == Timing::Live;
        let layers = frame.layers.iter().filter_map(|layer| match layer {
            Layer::Shader(shader) => Some(shader),
            _ => None,
        });
        let has_changed = copy_if_changed(&mut self.layers, layers);
        if has_changed {
            self.error = None;
            self.parameters.resize_with(self.layers.len(), || ParameterBuffer::new(context.gpu));
            for (layer, parameters) in self.layers.iter().zip(&self.parameters) {
                parameters.write(context.gpu, &layer.parameters);
            }
        }
        self.cache.drop_unused(self.layers.iter().map(|layer| &layer.shader), frame.time_s);
        has_changed
    }

    fn draw(&mut self, context: &mut DrawContext<'_, '_>, layers: Range<usize>) {
        for index in layers {
            if let Err(cause) = self.draw_layer(context, index) {
                let shader = &self.layers[index].shader;
                let error = RenderError::Shader { name: shader.name, cause };
                if self.logs_errors {
                    error_log::log_once(shader, &error);
                }
                self.error.get_or_insert(error);
            }
        }
    }

    fn memory_bytes(&self) -> u64 {
        let parameters = self.parameters.iter().map(|parameters| parameters.buffer.size());
        self.vertices.memory_bytes() + parameters.sum::<u64>()
    }

    fn error(&self) -> Option<RenderError> {
        self.error.clone()
    }
}

impl ShaderRenderer {
    /// Draws one layer, or returns why it cannot. The shader is compiled even if the layer is out of
    /// sight, so that a mistake shows wherever the layer is, and coming into sight costs no frame.
    fn draw_layer(
        &mut self,
        context: &mut DrawContext<'_, '_>,
        index: usize,
    ) -> Result<(), String> {
        let ShaderLayer { shader, corners, parameters, opacity } = &self.layers[index];
        if parameters.len() > MAX_PARAMETERS {
            let count = parameters.len();
            return Err(format!("it has {count} parameters, and the limit is {MAX_PARAMETERS}"));
        }
        let pipeline = self.cache.pipeline(context.gpu, shader, context.specialisation(None))?;
        let DrawContext { gpu, pass, output, .. } = context;

        let mut vertices = Vec::new();
        if *opacity > 0.0 {
            output.inverse().cut(*corners, |node, uv| {
                vertices.push(ShaderLayerVertex {
                    warp: WarpVertex::new(node.picture, node.wall),
                    uv: uv.as_vec2().into(),
                    opacity: opacity.min(1.0),
                });
            });
        }
        if !vertices.is_empty() {
            pass.commands.set_vertex_buffer(0, self.vertices.add(gpu, &vertices));
            pass.commands.set_pipeline(&pipeline);
            pass.commands.set_bind_group(1, &self.parameters[index].bindings, &[]);
            output.bind(pass);
            pass.commands.draw(0..vertices.len() as u32, 0..1);
        }
        Ok(())
    }
}

impl ParameterBuffer {
    fn new(gpu: &Gpu) -> Self {
        let buffer = gpu.uniform([[0.0f32; 4]; MAX_PARAMETERS]);
        Self { bindings: gpu.bind(BindGroupKind::Uniform, [buffer.as_entire_binding()]), buffer }
    }

    /// Fills the buffer with as many of the values as fit, and with zeros after them.
    fn write(&self, gpu: &Gpu, values: &[[f32; 4]]) {
        let padded: [_; MAX_PARAMETERS] =
            std::array::from_fn(|index| values.get(index).copied().unwrap_or_default());
        gpu.staging_belt().write_buffer(&self.buffer, 0, &padded);
    }
}
