//! Adapters, and the devices that are opened on them.

use std::sync::{Arc, OnceLock};

use wgpu::TextureUsages as Usages;
use wgpu::util::DeviceExt;

use crate::RenderError;
use crate::pipelines::{COLOUR_FORMAT, LATTICE_FORMAT};

/// The machine's Vulkan adapters.
pub struct Graphics {
    adapters: Vec<Adapter>,
}

/// A GPU, or a program that stands in for one.
#[derive(Clone)]
pub struct Adapter {
    pub(crate) instance: wgpu::Instance,
    pub(crate) handle: wgpu::Adapter,
    info: wgpu::AdapterInfo,
}

impl Graphics {
    /// Asks the drivers what there is.
    pub fn new() -> Result<Self, RenderError> {
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor {
            backends: wgpu::Backends::VULKAN,
            flags: wgpu::InstanceFlags::empty().with_env(),
            ..wgpu::InstanceDescriptor::new_without_display_handle()
        });
        let found = pollster::block_on(instance.enumerate_adapters(wgpu::Backends::VULKAN));
        let mut adapters: Vec<_> = found
            .into_iter()
            .map(|handle| Adapter { instance: instance.clone(), info: handle.get_info(), handle })
            .collect();
        // Drivers list their adapters in no fixed order, and a site may choose by number.
        adapters.sort_by_key(|adapter| (adapter.rank(), adapter.info.device_pci_bus_id.clone()));
        if adapters.is_empty() { Err(RenderError::NoDriver) } else { Ok(Self { adapters }) }
    }

    /// At least one: the fastest kind first, and each kind in the order of the PCI bus.
    pub fn adapters(&self) -> &[Adapter] {
        &self.adapters
    }

    /// The adapter with a number, a PCI bus address or a part of a name.
    pub fn find(&self, wanted: &str) -> Result<&Adapter, RenderError> {
        let lowercase = wanted.to_lowercase();
        let found = match wanted.parse::<usize>() {
            Ok(number) => self.adapters.get(number),
            Err(_) => self.adapters.iter().find(|adapter| {
                adapter.pci_address().is_some_and(|address| address.ends_with(&lowercase))
                    || adapter.name().to_lowercase().contains(&lowercase)
            }),
        };
        found.ok_or_else(|| {
            let present: Vec<_> =
                (0..).zip(&self.adapters).map(|(n, a)| format!("{n}: {}", a.name())).collect();
            RenderError::NoSuchAdapter { wanted: wanted.to_owned(), present: present.join(", ") }
        })
    }

    /// The adapter for the n-th device, where the site names none. Devices take turns on the
    /// adapters of the fastest kind, so a slow one never holds the others back.
    pub fn default_for(&self, device: usize) -> &Adapter {
        let best = self.adapters[0].rank();
        &self.adapters[device % self.adapters.partition_point(|adapter| adapter.rank() == best)]
    }
}

impl Adapter {
    /// What the driver calls it.
    pub fn name(&self) -> &str {
        &self.info.name
    }

    /// The driver and its version.
    pub fn driver(&self) -> String {
        format!("{} {}", self.info.driver, self.info.driver_info)
    }

    /// What tells identical GPUs apart.
    pub fn pci_address(&self) -> Option<&str> {
        Some(self.info.device_pci_bus_id.as_str()).filter(|address| !address.is_empty())
    }

    /// Whether it draws on the CPU.
    pub fn is_software(&self) -> bool {
        self.info.device_type == wgpu::DeviceType::Cpu
    }

    fn rank(&self) -> u8 {
        match self.info.device_type {
            wgpu::DeviceType::DiscreteGpu => 0,
            wgpu::DeviceType::IntegratedGpu => 1,
            wgpu::DeviceType::VirtualGpu | wgpu::DeviceType::Other => 2,
            wgpu::DeviceType::Cpu => 3,
        }
    }

    /// Opens a device. An adapter can carry several.
    ///
    /// Each gets a Vulkan instance of its own. Devices of one instance share state in lavapipe,
    /// which Mesa 22 reads from their threads without a lock, and now and then crashes on.
    pub fn open(&self) -> Result<Gpu, RenderError> {
        let twin = Graphics::new()?.adapters.into_iter().find(|twin| twin.info == self.info);
        twin.ok_or_else(|| RenderError::driver(format_args!("{} has gone", self.name())))?
            .open_here()
    }

    fn open_here(self) -> Result<Gpu, RenderError> {
        let descriptor = wgpu::DeviceDescriptor {
            required_limits: self.handle.limits(),
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        };
        let (device, queue) = pollster::block_on(self.handle.request_device(&descriptor))
            .map_err(RenderError::driver)?;
        // Left to itself, wgpu panics on these.
        let fault = Arc::new(OnceLock::new());
        let (on_error, on_loss) = (fault.clone(), fault.clone());
        device.on_uncaptured_error(Arc::new(move |error| drop(on_error.set(error.to_string()))));
        device.set_device_lost_callback(move |_, why| {
            drop(on_loss.set(format!("the device was lost: {why}")))
        });
        Ok(Gpu { adapter: self, device, queue, fault })
    }
}

/// An open device.
#[derive(Clone)]
pub struct Gpu {
    pub(crate) adapter: Adapter,
    pub(crate) device: wgpu::Device,
    pub(crate) queue: wgpu::Queue,
    fault: Arc<OnceLock<String>>,
}

impl Gpu {
    /// Submits the commands, waits for them, and reports any fault that the device has had.
    pub(crate) fn run(&self, encoder: wgpu::CommandEncoder) -> Result<(), RenderError> {
        self.queue.submit([encoder.finish()]);
        self.wait()
    }

    pub(crate) fn wait(&self) -> Result<(), RenderError> {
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
    /// [`Self::write`] can fill.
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

    /// Fills whole rows of one layer of a texture, from `first_row` on.
    pub(crate) fn write<T: bytemuck::Pod>(
        &self,
        texture: &wgpu::Texture,
        layer: u32,
        first_row: u32,
        texels: &[T],
    ) {
        let width = texture.width();
        self.queue.write_texture(
            wgpu::TexelCopyTextureInfo {
                origin: wgpu::Origin3d { x: 0, y: first_row, z: layer },
                ..texture.as_image_copy()
            },
            bytemuck::cast_slice(texels),
            wgpu::TexelCopyBufferLayout {
                bytes_per_row: Some(width * size_of::<T>() as u32),
                ..Default::default()
            },
            wgpu::Extent3d { width, height: texels.len() as u32 / width, depth_or_array_layers: 1 },
        );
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
