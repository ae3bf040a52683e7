//! Bind group layouts, and pipelines that are compiled when they are first used.

use perigon_shaders::{
    self as shaders, Lighting, Placement, Shader, SpriteVertex, StrokeInstance, Variant, WarpVertex,
};
use rustc_hash::FxHashMap;
use wgpu::{BindingResource, BindingType, ShaderStages, TextureSampleType, TextureViewDimension};

use crate::Gpu;

/// The format of tiles, sprites and pictures in memory. Filtering and blending see linear light.
pub(crate) const COLOUR_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8UnormSrgb;
pub(crate) const LIGHT_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::R32Uint;
pub(crate) const INDEX_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rg32Uint;
pub(crate) const LATTICE_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba32Float;

/// What a draw call does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Program {
    Panorama(Variant),
    Stroke(Variant),
    Sprite,
    Stmap,
    Enlarge,
    Floor,
    FirstPass(Variant),
    SecondPass,
}

pub(crate) struct Pipelines {
    pub gpu: Gpu,
    pub output_layout: wgpu::BindGroupLayout,
    pub globe_layout: wgpu::BindGroupLayout,
    /// A texture and its sampler.
    pub picture_layout: wgpu::BindGroupLayout,
    pub uniform_layout: wgpu::BindGroupLayout,
    pub lattice_layout: wgpu::BindGroupLayout,
    pub bilinear: wgpu::Sampler,
    /// By the name of their fragment stage.
    modules: FxHashMap<&'static str, wgpu::ShaderModule>,
    compiled: FxHashMap<(Program, Lighting, wgpu::TextureFormat), wgpu::RenderPipeline>,
}

impl Pipelines {
    pub(crate) fn new(gpu: &Gpu) -> Self {
        let table = BindingType::Texture {
            sample_type: TextureSampleType::Float { filterable: false },
            view_dimension: TextureViewDimension::D2,
            multisampled: false,
        };
        let layout = |types: &[BindingType]| {
            let entry = |(binding, &ty)| {
                let visibility = match ty {
                    BindingType::Buffer { .. } => ShaderStages::VERTEX_FRAGMENT,
                    _ if ty == table => ShaderStages::VERTEX,
                    _ => ShaderStages::FRAGMENT,
                };
                wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None }
            };
            let entries: Vec<_> = (0..).zip(types).map(entry).collect();
            gpu.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
                label: None,
                entries: &entries,
            })
        };
        let uniform = BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset: false,
            min_binding_size: None,
        };
        let colours = |view_dimension| BindingType::Texture {
            sample_type: TextureSampleType::Float { filterable: true },
            view_dimension,
            multisampled: false,
        };
        let numbers = |format, view_dimension| BindingType::StorageTexture {
            access: wgpu::StorageTextureAccess::ReadOnly,
            format,
            view_dimension,
        };
        let (flat, layered) = (TextureViewDimension::D2, TextureViewDimension::D2Array);
        let sampler = BindingType::Sampler(wgpu::SamplerBindingType::Filtering);
        Self {
            gpu: gpu.clone(),
            output_layout: layout(&[uniform, numbers(LIGHT_FORMAT, flat)]),
            globe_layout: layout(&[
                uniform,
                numbers(INDEX_FORMAT, layered),
                colours(layered),
                sampler,
            ]),
            picture_layout: layout(&[colours(flat), sampler]),
            uniform_layout: layout(&[uniform]),
            lattice_layout: layout(&[uniform, table]),
            bilinear: gpu.device.create_sampler(&wgpu::SamplerDescriptor {
                mag_filter: wgpu::FilterMode::Linear,
                min_filter: wgpu::FilterMode::Linear,
                ..Default::default()
            }),
            modules: FxHashMap::default(),
            compiled: FxHashMap::default(),
        }
    }

    pub(crate) fn bind_picture(&self, view: &wgpu::TextureView) -> wgpu::BindGroup {
        self.gpu.bind(
            &self.picture_layout,
            [BindingResource::TextureView(view), BindingResource::Sampler(&self.bilinear)],
        )
    }

    pub(crate) fn get(
        &mut self,
        program: Program,
        lighting: Lighting,
        format: wgpu::TextureFormat,
    ) -> &wgpu::RenderPipeline {
        self.warm_up(program, lighting, format);
        &self.compiled[&(program, lighting, format)]
    }

    /// Says whether it had to be compiled.
    pub(crate) fn warm_up(
        &mut self,
        program: Program,
        lighting: Lighting,
        format: wgpu::TextureFormat,
    ) -> bool {
        let is_new = !self.compiled.contains_key(&(program, lighting, format));
        if is_new {
            let pipeline = self.compile(program, lighting, format);
            self.compiled.insert((program, lighting, format), pipeline);
        }
        is_new
    }

    fn compile(
        &mut self,
        program: Program,
        lighting: Lighting,
        format: wgpu::TextureFormat,
    ) -> wgpu::RenderPipeline {
        let [output, globe, picture, uniform] =
            [&self.output_layout, &self.globe_layout, &self.picture_layout, &self.uniform_layout]
                .map(Some);
        let (shader, groups): (Shader, &[_]) = match program {
            Program::Panorama(_) => (shaders::PANORAMA, &[output, globe]),
            Program::Stroke(_) => (shaders::STROKE, &[output, globe, Some(&self.lattice_layout)]),
            Program::Sprite => (shaders::SPRITE, &[output, picture]),
            Program::Stmap => (shaders::STMAP, &[output]),
            Program::Enlarge => (shaders::ENLARGE, &[picture]),
            Program::Floor => (shaders::FLOOR, &[picture]),
            Program::FirstPass(_) => (shaders::FIRST_PASS, &[output, globe]),
            Program::SecondPass => (shaders::SECOND_PASS, &[output, picture, uniform]),
        };
        let mut constants = match program {
            Program::Panorama(variant) | Program::FirstPass(variant) | Program::Stroke(variant) => {
                variant.constants().to_vec()
            }
            _ => Vec::new(),
        };
        constants.extend(lighting.constants());
        let (buffers, topology) = geometry_of(program);
        let blend = matches!(program, Program::Sprite | Program::Stroke(_))
            .then_some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING);

        let (device, label) = (&self.gpu.device, Some(shader.fragment));
        let module = self.modules.entry(shader.fragment).or_insert_with(|| {
            let source = wgpu::ShaderSource::Wgsl(shader.source.into());
            device.create_shader_module(wgpu::ShaderModuleDescriptor { label, source })
        });
        let layout =
            wgpu::PipelineLayoutDescriptor { label, bind_group_layouts: groups, immediate_size: 0 };
        let compilation_options =
            wgpu::PipelineCompilationOptions { constants: &constants, ..Default::default() };
        device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label,
            layout: Some(&device.create_pipeline_layout(&layout)),
            vertex: wgpu::VertexState {
                module,
                entry_point: Some(shader.vertex),
                compilation_options: compilation_options.clone(),
                buffers: &buffers,
            },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: Some(shader.fragment),
                compilation_options,
                targets: &[Some(wgpu::ColorTargetState {
                    format,
                    blend,
                    write_mask: wgpu::ColorWrites::ALL,
                })],
            }),
            primitive: wgpu::PrimitiveState { topology, ..Default::default() },
            depth_stencil: None,
            multisample: Default::default(),
            multiview_mask: None,
            cache: None,
        })
    }
}

/// A program's vertex buffers, and what its vertices make.
fn geometry_of(
    program: Program,
) -> (Vec<Option<wgpu::VertexBufferLayout<'static>>>, wgpu::PrimitiveTopology) {
    use wgpu::PrimitiveTopology::{TriangleList, TriangleStrip};
    use wgpu::VertexStepMode::{Instance, Vertex};
    const MESH: &[wgpu::VertexAttribute] = &wgpu::vertex_attr_array![0 => Float32x2, 1 => Float32x2, 2 => Float32x2, 3 => Float32, 4 => Float32x4];
    const STROKE: &[wgpu::VertexAttribute] =
        &wgpu::vertex_attr_array![0 => Float32x4, 1 => Float32x2, 2 => Float32, 3 => Unorm8x4];
    const PLACEMENT: &[wgpu::VertexAttribute] =
        &wgpu::vertex_attr_array![4 => Float32x4, 5 => Float32x4, 6 => Uint32x2];
    let buffer = |stride: usize, step_mode, attributes| {
        Some(wgpu::VertexBufferLayout { array_stride: stride as u64, step_mode, attributes })
    };
    match program {
        Program::Enlarge | Program::Floor => (Vec::new(), TriangleList),
        Program::Sprite => (vec![buffer(size_of::<SpriteVertex>(), Vertex, MESH)], TriangleList),
        Program::Stroke(_) => (
            vec![
                buffer(size_of::<StrokeInstance>(), Instance, STROKE),
                buffer(size_of::<Placement>(), Vertex, PLACEMENT),
            ],
            TriangleStrip,
        ),
        _ => (vec![buffer(size_of::<WarpVertex>(), Vertex, &MESH[..2])], TriangleList),
    }
}
