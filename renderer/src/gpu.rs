//! An open device, and short ways to make what it needs.

use std::sync::{Arc, OnceLock};

use parking_lot::{Mutex, MutexGuard};
use wgpu::TextureUsages as Usages;
use wgpu::util::DeviceExt;

use crate::belt::Belt;
use crate::pipelines::{COLOUR_FORMAT, LATTICE_FORMAT};
use crate::{Adapter, RenderError};

/// Asked for where the adapter has them. Only the benchmark uses them.
pub(crate) const TIMESTAMPS: wgpu::Features =
    wgpu::Features::TIMESTAMP_QUERY.union(wgpu::Features::TIMESTAMP_QUERY_INSIDE_ENCODERS);
/// Enough for what an ordinary frame writes.
const CHUNK_BYTES: u64 = 512 << 10;

/// An open device.
#[derive(Clone)]
pub struct Gpu {
    pub(crate) adapter: Adapter,
    pub(crate) device: wgpu::Device,
    pub(crate) queue: wgpu::Queue,
    belt: Arc<Mutex<Belt>>,
    fault: Arc<OnceLock<String>>,
}

impl Gpu {
    pub(crate) fn new(adapter: Adapter) -> Result<Self, RenderError> {
        let descriptor = wgpu::DeviceDescriptor {
            required_features: adapter.handle.features() & TIMESTAMPS,
            required_limits: adapter.handle.limits(),
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        };
        let (device, queue) = pollster::block_on(adapter.handle.request_device(&descriptor))
            .map_err(RenderError::driver)?;
        // Left to itself, wgpu panics on these.
        let fault = Arc::new(OnceLock::new());
        let (on_error, on_loss) = (fault.clone(), fault.clone());
        device.on_uncaptured_error(Arc::new(move |error| drop(on_error.set(error.to_string()))));
        device.set_device_lost_callback(move |_, why| {
            drop(on_loss.set(format!("the device was lost: {why}")))
        });
        let belt = Arc::new(Mutex::new(Belt::new(&device, CHUNK_BYTES)));
        Ok(Self { adapter, device, queue, belt, fault })
    }

    /// What is put on it arrives ahead of the next commands that are submitted.
    pub(crate) fn belt(&self) -> MutexGuard<'_, Belt> {
        self.belt.lock()
    }

    pub(crate) fn submit(&self, encoder: wgpu::CommandEncoder) {
        let writes = self.belt().finish();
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

    pub(crate) fn check_fits(&self, size: [u32; 2]) -> Result<(), RenderError> {
        let most = self.device.limits().max_texture_dimension_2d;
        if size.iter().any(|&side| side > most) {
            return Err(RenderError::TooLarge {
                size,
                most,
                adapter: self.adapter.name().to_owned(),
            });
        }
        Ok(())
    }

    /// A texture that shaders can read, colours through a sampler and numbers directly, and that
    /// can be written to.
    pub(crate) fn texture(
        &self,
        label: &str,
        [width, height]: [u32; 2],
        layers: u32,
        format: wgpu::TextureFormat,
    ) -> wgpu::Texture {
        let size = wgpu::Extent3d { width, height, depth_or_array_layers: layers };
        let read = if [COLOUR_FORMAT, LATTICE_FORMAT].contains(&format) {
            Usages::TEXTURE_BINDING
        } else {
            Usages::STORAGE_BINDING
        };
        self.texture_for(label, size, format, read | Usages::COPY_DST)
    }

    /// A texture that can be drawn into, and then read by shaders or copied out.
    pub(crate) fn canvas(
        &self,
        [width, height]: [u32; 2],
        format: wgpu::TextureFormat,
    ) -> wgpu::Texture {
        let size = wgpu::Extent3d { width, height, depth_or_array_layers: 1 };
        self.texture_for(
            "canvas",
            size,
            format,
            Usages::RENDER_ATTACHMENT | Usages::TEXTURE_BINDING | Usages::COPY_SRC,
        )
    }

    fn texture_for(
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

    /// A flat texture with these texels, which never change.
    pub(crate) fn filled_texture<T: bytemuck::Pod>(
        &self,
        label: &str,
        size: [u32; 2],
        format: wgpu::TextureFormat,
        texels: &[T],
    ) -> wgpu::Texture {
        let texture = self.texture(label, size, 1, format);
        let layout = wgpu::TexelCopyBufferLayout {
            bytes_per_row: Some(size[0] * size_of::<T>() as u32),
            ..Default::default()
        };
        let bytes = bytemuck::cast_slice(texels);
        self.queue.write_texture(texture.as_image_copy(), bytes, layout, texture.size());
        texture
    }

    /// A vertex buffer that is yet to be written to.
    pub(crate) fn blank_vertices(&self, bytes: u64) -> wgpu::Buffer {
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
        layout: &wgpu::BindGroupLayout,
        resources: [wgpu::BindingResource<'_>; N],
    ) -> wgpu::BindGroup {
        let entries: Vec<_> = (0..)
            .zip(resources)
            .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource })
            .collect();
        self.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout,
            entries: &entries,
        })
    }
}

/// The memory that a texture's texels take.
pub(crate) fn texture_bytes(texture: &wgpu::Texture) -> u64 {
    texture.format().theoretical_memory_footprint(texture.size())
}

pub(crate) fn view_of(texture: &wgpu::Texture) -> wgpu::TextureView {
    texture.create_view(&Default::default())
}
