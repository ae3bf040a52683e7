//! Time as the GPU counts it.

use crate::error::RenderError;
use crate::gpu::{Gpu, readback};

const TIMESTAMPS: wgpu::Features =
    wgpu::Features::TIMESTAMP_QUERY.union(wgpu::Features::TIMESTAMP_QUERY_INSIDE_ENCODERS);

/// Vulkan promises only this many bits of a timestamp, which then wraps.
const VALID_BITS: u32 = 36;

/// A pair of the GPU's timestamps.
#[derive(Clone)]
pub(super) struct GpuTimer {
    queries: wgpu::QuerySet,
    resolved: wgpu::Buffer,
}

impl GpuTimer {
    /// `None` if the adapter has no timestamps.
    pub(super) fn new(gpu: &Gpu) -> Option<Self> {
        let pair =
            wgpu::QuerySetDescriptor { label: None, ty: wgpu::QueryType::Timestamp, count: 2 };
        let usage = wgpu::BufferUsages::QUERY_RESOLVE | wgpu::BufferUsages::COPY_SRC;
        gpu.device.features().contains(TIMESTAMPS).then(|| Self {
            queries: gpu.device.create_query_set(&pair),
            resolved: gpu.buffer(&[0u64; 2], usage),
        })
    }

    pub(super) fn start(&self, encoder: &mut wgpu::CommandEncoder) {
        encoder.write_timestamp(&self.queries, 0);
    }

    pub(super) fn stop(&self, encoder: &mut wgpu::CommandEncoder) {
        encoder.write_timestamp(&self.queries, 1);
    }

    pub(super) fn read_ms(&self, gpu: &Gpu) -> Result<f64, RenderError> {
        let bytes = readback::read(gpu, self.resolved.size(), |encoder, buffer| {
            encoder.resolve_query_set(&self.queries, 0..2, &self.resolved, 0);
            encoder.copy_buffer_to_buffer(&self.resolved, 0, buffer, 0, None);
        })?;
        let [start, stop]: [u64; 2] = bytemuck::pod_read_unaligned(&bytes);
        let ticks = stop.wrapping_sub(start) % (1 << VALID_BITS);
        Ok(ticks as f64 * f64::from(gpu.queue.get_timestamp_period()) / 1e6)
    }
}
