//! The GPUs that the machine has.

use perigon_geometry::Quality;

use crate::error::RenderError;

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
    /// Asks the Vulkan drivers for their adapters.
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

    /// The adapters, of which there is at least one: the fastest kind first, and each kind in the
    /// order of the PCI bus.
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
    /// The driver's name for the adapter.
    pub fn name(&self) -> &str {
        &self.info.name
    }

    /// The driver and its version.
    pub fn driver(&self) -> String {
        format!("{} {}", self.info.driver, self.info.driver_info)
    }

    /// The adapter's address on the PCI bus, which tells identical GPUs apart.
    pub fn pci_address(&self) -> Option<&str> {
        Some(self.info.device_pci_bus_id.as_str()).filter(|address| !address.is_empty())
    }

    /// Whether the adapter draws on the CPU.
    pub fn is_software(&self) -> bool {
        self.info.device_type == wgpu::DeviceType::Cpu
    }

    /// The quality in which the adapter draws a frame that names none.
    pub fn default_quality(&self) -> Quality {
        if self.is_software() { Quality::Fast } else { Quality::Fine }
    }

    /// The same adapter in a Vulkan instance of its own.
    pub(super) fn in_new_instance(&self) -> Result<Self, RenderError> {
        let twin = Graphics::new()?.adapters.into_iter().find(|twin| twin == self);
        twin.ok_or_else(|| RenderError::driver(format_args!("{} has gone", self.name())))
    }

    /// 0 for the fastest kind of adapter.
    fn rank(&self) -> u8 {
        match self.info.device_type {
            wgpu::DeviceType::DiscreteGpu => 0,
            wgpu::DeviceType::IntegratedGpu => 1,
            wgpu::DeviceType::VirtualGpu | wgpu::DeviceType::Other => 2,
            wgpu::DeviceType::Cpu => 3,
        }
    }
}

impl PartialEq for Adapter {
    fn eq(&self, other: &Self) -> bool {
        self.info == other.info
    }
}
