//! An open device, and helpers that create its textures, buffers and bind groups.

use std::sync::{Arc, OnceLock};

use parking_lot::{Mutex, MutexGuard};
use wgpu::BindingResource::{Sampler, TextureView};
use wgpu::TextureUsages as Usages;
use wgpu::util::DeviceExt;

use super::adapter::Adapter;
use super::bind_group_layouts::{BindGroupKind, BindGroupLayouts};
use super::formats::{COLOUR_FORMAT, INVERSE_WARP_FORMAT};
use super::staging_belt::StagingBelt;
use crate::error::RenderError;

/// The features that a device gets if its adapter has them. Drawing needs none.
const OPTIONAL_FEATURES: wgpu::Features = if cfg!(feature = "bench") {
    wgpu::Features::TIMESTAMP_QUERY.union(wgpu::Features::TIMESTAMP_QUERY_INSIDE_ENCODERS)
} else {
    wgpu::Features::empty()
};
/// The size of the staging belt's chunks: enough for what an ordinary frame writes.
const CHUNK_BYTES: u64 = 512 << 10;

/// An open device.
#[derive(Clone)]
pub struct Gpu {
    pub(crate) adapter: Adapter,
    pub(crate) device: wgpu::Device,
    pub(crate) queue: wgpu::Queue,
    pub(crate) bilinear: wgpu::Sampler,
    layouts: Arc<BindGroupLayouts>,
    staging_belt: Arc<Mutex<StagingBelt>>,
    /// The first error that the device has had.
    fault: Arc<OnceLock<String>>,
}

impl Adapter {
    /// Opens a device. An adapter can carry several.
    ///
    /// Each device gets a Vulkan instance of its own. Devices of one instance share state in lavapipe,
    /// which Mesa 22 reads from their threads without a lock, and now and then crashes on.
    pub fn open(&self) -> Result<Gpu, RenderError> {
        Gpu::new(self.in_new_instance()?)
    }
}

impl Gpu {
    fn new(adapter: Adapter) -> Result<Self, RenderError> {
        let descriptor = wgpu::DeviceDescriptor {
            required_features: adapter.handle.features() & OPTIONAL_FEATURES,
            required_limits: adapter.handle.limits(),
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        };
        let (device, queue) = pollster::block_on(adapter.handle.request_device(&descriptor))
            .map_err(RenderError::driver)?;
        // Without these two handlers, wgpu panics on an error.
        let fault = Arc::new(OnceLock::new());
        let on_error = fault.clone();
        device.on_uncaptured_error(Arc::new(move |error| drop(on_error.set(error.to_string()))));
        let on_loss = fault.clone();
        device.set_device_lost_callback(move |_, why| {
            drop(on_loss.set(format!("the device was lost: {why}")))
        });
        Ok(Self {
            bilinear: device.create_sampler(&wgpu::SamplerDescriptor {
                mag_filter: wgpu::FilterMode::Linear,
                min_filter: wgpu::FilterMode::Linear,
                ..Default::default()
            }),
            layouts: Arc::new(BindGroupLayouts::new(&device)),
            staging_belt: Arc::new(Mutex::new(StagingBelt::new(&device, CHUNK_BYTES))),
            adapter,
            device,
            queue,
            fault,
        })
    }

    /// The device's staging belt. What is written to it arrives ahead of the next submitted commands.
    pub(crate) fn staging_belt(&self) -> MutexGuard<'_, StagingBelt> {
        self.staging_belt.lock()
    }

    /// Submits the staging belt's writes and then the commands, without waiting for them.
    pub(crate) fn submit(&self, encoder: wgpu::CommandEncoder) {
        let writes = self.staging_belt().finish();
        self.queue.submit(writes.into_iter().chain([encoder.finish()]));
    }

    /// Submits the commands, waits for them, and reports any fault that the device has had.
    pub(crate) fn run(&self, encoder: wgpu::CommandEncoder) -> Result<(), RenderError> {
        self.submit(encoder);
        let waited = self.device.poll(wgpu::PollType::wait_indefinitely());
        match self.fault.get() {
            Some(fault) => Err(RenderError::driver(fault)),
            None => waited.map(drop).map_err(RenderError::driver),
        }
    }

    pub(crate) fn encoder(&self) -> wgpu::CommandEncoder {
        self.device.create_command_encoder(&Default::default())
    }

    /// Fails if the device allows no texture of this size.
    pub(crate) fn check_fits(&self, size: [u32; 2]) -> Result<(), RenderError> {
        let max_px = self.device.limits().max_texture_dimension_2d;
        if size.iter().any(|&side| side > max_px) {
            return Err(RenderError::TooLarge {
                size,
                max_px,
                adapter: self.adapter.name().to_owned(),
            });
        }
        Ok(())
    }

    /// A texture that can be written to, and that shaders can read: as a sampled texture if it holds
    /// colours or floats, and as a storage texture if it holds integers.
    pub(crate) fn texture(
        &self,
        label: &str,
        [width, height]: [u32; 2],
        layers: u32,
        format: wgpu::TextureFormat,
    ) -> wgpu::Texture {
        let size = wgpu::Extent3d { width, height, depth_or_array_layers: layers };
        let read = if [COLOUR_FORMAT, INVERSE_WARP_FORMAT].contains(&format) {
            Usages::TEXTURE_BINDING
        } else {
            Usages::STORAGE_BINDING
        };
        self.texture_with_usage(label, size, format, read | Usages::COPY_DST)
    }

    /// A texture that can be drawn into, and then read by shaders or copied out.
    pub(crate) fn render_texture(
        &self,
        [width, height]: [u32; 2],
        format: wgpu::TextureFormat,
    ) -> wgpu::Texture {
        let size = wgpu::Extent3d { width, height, depth_or_array_layers: 1 };
        self.texture_with_usage(
            "render texture",
            size,
            format,
            Usages::RENDER_ATTACHMENT | Usages::TEXTURE_BINDING | Usages::COPY_SRC,
        )
    }

    pub(crate) fn texture_with_usage(
        &self,
        label: &str,
        size: wgpu::Extent3d,
        format: wgpu::TextureFormat,
        usage: wgpu::TextureUsages,
    ) -> wgpu::Texture {
        self.device.create_texture(&wgpu::TextureDescriptor {
            label: Some(label),
            size,
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage,
            view_formats: &[],
            texture_binding_view_dimension: None,
        })
    }

    /// A texture with these texels, which never change. It has as many layers as they fill.
    pub(crate) fn filled_texture<T: bytemuck::Pod>(
        &self,
        label: &str,
        size: [u32; 2],
        format: wgpu::TextureFormat,
        texels: &[T],
    ) -> wgpu::Texture {
        let layers = texels.len() as u32 / (size[0] * size[1]);
        let texture = self.texture(label, size, layers, format);
        let layout = wgpu::TexelCopyBufferLayout {
            bytes_per_row: Some(size[0] * size_of::<T>() as u32),
            rows_per_image: Some(size[1]),
            offset: 0,
        };
        let bytes = bytemuck::cast_slice(texels);
        self.queue.write_texture(texture.as_image_copy(), bytes, layout, texture.size());
        texture
    }

    /// A vertex buffer that is yet to be written to.
    pub(crate) fn empty_vertex_buffer(&self, bytes: u64) -> wgpu::Buffer {
        self.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: bytes,
            usage: wgpu::BufferUsages::VERTEX | wgpu::BufferUsages::COPY_DST,
            mapped_at_creation: false,
        })
    }

    pub(crate) fn buffer<T: bytemuck::Pod>(
        &self,
        contents: &[T],
        usage: wgpu::BufferUsages,
    ) -> wgpu::Buffer {
        let contents = bytemuck::cast_slice(contents);
        self.device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: None,
            contents,
            usage,
        })
    }

    pub(crate) fn uniform<T: bytemuck::Pod>(&self, value: T) -> wgpu::Buffer {
        self.buffer(&[value], wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST)
    }

    /// Binds resources in the order given, from binding 0.
    pub(crate) fn bind<const N: usize>(
        &self,
        kind: BindGroupKind,
        resources: [wgpu::BindingResource<'_>; N],
    ) -> wgpu::BindGroup {
        let entries: Vec<_> = (0..)
            .zip(resources)
            .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource })
            .collect();
        self.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: self.layout(kind),
            entries: &entries,
        })
    }

    /// Binds a texture and the bilinear sampler as a [`BindGroupKind::Picture`].
    pub(crate) fn bind_picture(&self, texture: &wgpu::Texture) -> wgpu::BindGroup {
        let view = view_of(texture);
        self.bind(BindGroupKind::Picture, [TextureView(&view), Sampler(&self.bilinear)])
    }

    pub(crate) fn layout(&self, kind: BindGroupKind) -> &wgpu::BindGroupLayout {
        self.layouts.get(kind)
    }
}

/// The memory that a texture's texels take.
pub(crate) fn texture_bytes(texture: &wgpu::Texture) -> u64 {
    texture.format().theoretical_memory_footprint(texture.size())
}

pub(crate) fn view_of(texture: &wgpu::Texture) -> wgpu::TextureView {
    texture.create_view(&Default::default())
}

/// A view of a texture as an array, even if it has only one layer.
pub(crate) fn layered_view_of(texture: &wgpu::Texture) -> wgpu::TextureView {
    let dimension = Some(wgpu::TextureViewDimension::D2Array);
    texture.create_view(&wgpu::TextureViewDescriptor { dimension, ..Default::default() })
}
