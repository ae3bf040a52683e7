//! The layouts of all bind groups, made once for each device.

use wgpu::TextureViewDimension::{D2, D2Array};
use wgpu::{BindingType, ShaderStages, TextureSampleType, TextureViewDimension};

use super::formats::{LIGHT_FORMAT, PAGE_TABLE_FORMAT, POOL_FORMAT, WARP_MAP_FORMAT};

/// What a bind group holds, from binding 0.
#[derive(Clone, Copy, Debug)]
pub(crate) enum BindGroupKind {
    /// An output's uniforms, its light map and its warp map.
    Output,
    /// A view's uniforms and its page table, then the tile pool, a sampler and the pool's raw texels.
    Imagery,
    /// A texture and a sampler.
    Picture,
    /// One uniform buffer.
    Uniform,
    /// The grid of an inverse warp's table, and the table.
    InverseWarp,
}

/// A layout for each [`BindGroupKind`].
pub(super) struct BindGroupLayouts {
    output: wgpu::BindGroupLayout,
    imagery: wgpu::BindGroupLayout,
    picture: wgpu::BindGroupLayout,
    uniform: wgpu::BindGroupLayout,
    inverse_warp: wgpu::BindGroupLayout,
}

/// A binding, and the stages that see it.
type Entry = (BindingType, ShaderStages);

const UNIFORM: Entry = (
    BindingType::Buffer {
        ty: wgpu::BufferBindingType::Uniform,
        has_dynamic_offset: false,
        min_binding_size: None,
    },
    ShaderStages::VERTEX_FRAGMENT,
);
const SAMPLER: Entry =
    (BindingType::Sampler(wgpu::SamplerBindingType::Filtering), ShaderStages::FRAGMENT);
const VERTEX_TABLE: Entry = (
    BindingType::Texture {
        sample_type: TextureSampleType::Float { filterable: false },
        view_dimension: D2,
        multisampled: false,
    },
    ShaderStages::VERTEX,
);

fn filtered_texture(view_dimension: TextureViewDimension) -> Entry {
    let sample_type = TextureSampleType::Float { filterable: true };
    let ty = BindingType::Texture { sample_type, view_dimension, multisampled: false };
    (ty, ShaderStages::FRAGMENT)
}

fn storage_texture(format: wgpu::TextureFormat, view_dimension: TextureViewDimension) -> Entry {
    let access = wgpu::StorageTextureAccess::ReadOnly;
    (BindingType::StorageTexture { access, format, view_dimension }, ShaderStages::FRAGMENT)
}

impl BindGroupLayouts {
    pub(super) fn new(device: &wgpu::Device) -> Self {
        let layout = |entries: &[Entry]| {
            let numbered = |(binding, &(ty, visibility))| wgpu::BindGroupLayoutEntry {
                binding,
                visibility,
                ty,
                count: None,
            };
            let entries: Vec<_> = (0..).zip(entries).map(numbered).collect();
            device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
                label: None,
                entries: &entries,
            })
        };
        let page_table = storage_texture(PAGE_TABLE_FORMAT, D2Array);
        let pool_texels = storage_texture(POOL_FORMAT, D2Array);
        let warp_map = storage_texture(WARP_MAP_FORMAT, D2Array);
        Self {
            output: layout(&[UNIFORM, storage_texture(LIGHT_FORMAT, D2), warp_map]),
            imagery: layout(&[
                UNIFORM,
                page_table,
                filtered_texture(D2Array),
                SAMPLER,
                pool_texels,
            ]),
            picture: layout(&[filtered_texture(D2), SAMPLER]),
            uniform: layout(&[UNIFORM]),
            inverse_warp: layout(&[UNIFORM, VERTEX_TABLE]),
        }
    }

    pub(super) fn get(&self, kind: BindGroupKind) -> &wgpu::BindGroupLayout {
        match kind {
            BindGroupKind::Output => &self.output,
            BindGroupKind::Imagery => &self.imagery,
            BindGroupKind::Picture => &self.picture,
            BindGroupKind::Uniform => &self.uniform,
            BindGroupKind::InverseWarp => &self.inverse_warp,
        }
    }
}
