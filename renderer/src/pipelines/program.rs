//! What a render pipeline is made from. Whatever draws defines its own [`Program`].

use perigon_shaders::{Lighting, Shader, Variant, WarpVertex};
use wgpu::{VertexAttribute, VertexBufferLayout, VertexStepMode};

use crate::gpu::{BindGroupKind, Gpu};

/// A built-in shader with its state. Each is a `static`, since the cache knows it by its address.
pub(crate) struct Program {
    pub shader: Shader,
    pub state: ProgramState,
}

/// What a pipeline needs besides its shader and its [`Specialisation`].
pub(crate) struct ProgramState {
    /// From group 0.
    pub bind_groups: &'static [BindGroupKind],
    pub vertex_buffers: &'static [Option<VertexBufferLayout<'static>>],
    pub topology: wgpu::PrimitiveTopology,
    pub blend: Option<wgpu::BlendState>,
}

/// What tells the pipelines of one program apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Specialisation {
    /// For a shader that maps the wall to the Earth.
    pub variant: Option<Variant>,
    pub lighting: Lighting,
    /// The format of the texture that is drawn into.
    pub format: wgpu::TextureFormat,
}

/// The vertex buffer of a warp mesh.
pub(crate) const WARP_MESH: &[Option<VertexBufferLayout<'static>>] =
    &[vertex_buffer::<WarpVertex>(
        VertexStepMode::Vertex,
        &wgpu::vertex_attr_array![0 => Float32x2, 1 => Float32x2],
    )];

/// The layout of a vertex buffer that holds values of `T`.
pub(crate) const fn vertex_buffer<T>(
    step_mode: VertexStepMode,
    attributes: &'static [VertexAttribute],
) -> Option<VertexBufferLayout<'static>> {
    Some(VertexBufferLayout { array_stride: size_of::<T>() as u64, step_mode, attributes })
}

pub(crate) fn compile_module(gpu: &Gpu, label: &str, wgsl: &str) -> wgpu::ShaderModule {
    let source = wgpu::ShaderSource::Wgsl(wgsl.into());
    gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some(label), source })
}

impl ProgramState {
    /// The state for a list of triangles that replace what is behind them.
    pub(crate) const fn opaque(
        bind_groups: &'static [BindGroupKind],
        vertex_buffers: &'static [Option<VertexBufferLayout<'static>>],
    ) -> Self {
        let topology = wgpu::PrimitiveTopology::TriangleList;
        Self { bind_groups, vertex_buffers, topology, blend: None }
    }

    /// The same state for a shader that returns colours with premultiplied alpha.
    pub(crate) const fn premultiplied(self) -> Self {
        Self { blend: Some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING), ..self }
    }

    pub(crate) fn compile_pipeline(
        &self,
        gpu: &Gpu,
        label: &str,
        module: &wgpu::ShaderModule,
        Specialisation { variant, lighting, format }: Specialisation,
    ) -> wgpu::RenderPipeline {
        let mut constants: Vec<_> = lighting.constants().collect();
        if let Some(variant) = variant {
            constants.extend(variant.constants());
        }
        let compilation_options =
            wgpu::PipelineCompilationOptions { constants: &constants, ..Default::default() };
        let groups: Vec<_> = self.bind_groups.iter().map(|&kind| Some(gpu.layout(kind))).collect();
        let layout = gpu.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label: Some(label),
            bind_group_layouts: &groups,
            immediate_size: 0,
        });
        gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(label),
            layout: Some(&layout),
            vertex: wgpu::VertexState {
                module,
                entry_point: Some(Shader::VERTEX_ENTRY),
                compilation_options: compilation_options.clone(),
                buffers: self.vertex_buffers,
            },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: Some(Shader::FRAGMENT_ENTRY),
                compilation_options,
                targets: &[Some(wgpu::ColorTargetState {
                    format,
                    blend: self.blend,
                    write_mask: wgpu::ColorWrites::ALL,
                })],
            }),
            primitive: wgpu::PrimitiveState { topology: self.topology, ..Default::default() },
            depth_stencil: None,
            multisample: Default::default(),
            multiview_mask: None,
            cache: None,
        })
    }
}
