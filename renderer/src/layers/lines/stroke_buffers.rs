//! Space for strokes in a few large buffers. A buffer for each tile would cost the CPU more to make,
//! bind and keep track of than all the rest of drawing them.

use std::ops::Range;
use std::sync::Arc;

use parking_lot::Mutex;
use perigon_shaders::StrokeInstance;
use range_alloc::RangeAllocator;

use crate::gpu::Gpu;

const STROKE_BYTES: u64 = size_of::<StrokeInstance>() as u64;
/// The usual size of a buffer. A tile with more strokes gets a buffer of its own size.
const STROKES_PER_BUFFER: u32 = 1 << 17;

#[derive(Default)]
pub(super) struct StrokeBuffers(Vec<Arc<SharedBuffer>>);

struct SharedBuffer {
    buffer: wgpu::Buffer,
    allocator: Mutex<RangeAllocator<u32>>,
}

/// The space of some strokes in a buffer, which is free again once this is dropped.
pub(super) struct Allocation {
    shared: Arc<SharedBuffer>,
    /// The instances in the buffer.
    pub strokes: Range<u32>,
}

impl StrokeBuffers {
    /// Finds space in the first buffer that has it, which may be a new one. `None` for no strokes.
    pub(super) fn allocate(&mut self, gpu: &Gpu, count: u32) -> Option<Allocation> {
        if count == 0 {
            return None;
        }
        let allocate_in = |shared: &Arc<SharedBuffer>| {
            let strokes = shared.allocator.lock().allocate_range(count).ok()?;
            Some(Allocation { strokes, shared: shared.clone() })
        };
        self.0.iter().find_map(allocate_in).or_else(|| {
            let size = count.max(STROKES_PER_BUFFER);
            self.0.push(Arc::new(SharedBuffer {
                buffer: gpu.empty_vertex_buffer(u64::from(size) * STROKE_BYTES),
                allocator: RangeAllocator::new(0..size).into(),
            }));
            self.0.last().and_then(allocate_in)
        })
    }

    /// Frees the last buffer if it is empty, and not the only one.
    pub(super) fn shrink(&mut self) {
        if self.0.len() > 1 {
            self.0.pop_if(|shared| Arc::strong_count(shared) == 1);
        }
    }

    pub(super) fn memory_bytes(&self) -> u64 {
        self.0.iter().map(|shared| shared.buffer.size()).sum()
    }
}

impl Allocation {
    pub(super) fn buffer(&self) -> &wgpu::Buffer {
        &self.shared.buffer
    }

    pub(super) fn offset_bytes(&self) -> u64 {
        u64::from(self.strokes.start) * STROKE_BYTES
    }
}

impl Drop for Allocation {
    fn drop(&mut self) {
        self.shared.allocator.lock().free_range(self.strokes.clone());
    }
}
