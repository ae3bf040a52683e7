//! Room for strokes in a few large buffers. A buffer for each plot would cost the CPU more to make,
//! bind and keep track of than all the rest of drawing them.

use std::ops::Range;
use std::sync::Arc;

use parking_lot::Mutex;
use perigon_shaders::StrokeInstance;
use range_alloc::RangeAllocator;

use crate::Gpu;

const STROKE_BYTES: u64 = size_of::<StrokeInstance>() as u64;
/// A plot with more strokes gets a page of its own size.
const PAGE_STROKES: u32 = 1 << 17;

#[derive(Default)]
pub(super) struct Pages(Vec<Arc<Page>>);

struct Page {
    buffer: wgpu::Buffer,
    room: Mutex<RangeAllocator<u32>>,
}

/// Some strokes' room, which is free again once this is dropped.
pub(super) struct Run {
    page: Arc<Page>,
    pub strokes: Range<u32>,
}

impl Pages {
    /// Room for at least one stroke, on the first page that has it, which may be a new one.
    pub(super) fn take(&mut self, gpu: &Gpu, count: u32) -> Option<Run> {
        let take = |page: &Arc<Page>| {
            Some(Run { strokes: page.room.lock().allocate_range(count).ok()?, page: page.clone() })
        };
        self.0.iter().find_map(take).or_else(|| {
            let size = count.max(PAGE_STROKES);
            self.0.push(Arc::new(Page {
                buffer: gpu.blank_vertices(u64::from(size) * STROKE_BYTES),
                room: RangeAllocator::new(0..size).into(),
            }));
            self.0.last().and_then(take)
        })
    }

    /// Gives up the last page if it is empty, and not the only one.
    pub(super) fn sweep(&mut self) {
        if self.0.len() > 1 {
            self.0.pop_if(|page| Arc::strong_count(page) == 1);
        }
    }

    pub(super) fn memory_bytes(&self) -> u64 {
        self.0.iter().map(|page| page.buffer.size()).sum()
    }
}

impl Run {
    pub(super) fn buffer(&self) -> &wgpu::Buffer {
        &self.page.buffer
    }

    pub(super) fn offset_bytes(&self) -> u64 {
        u64::from(self.strokes.start) * STROKE_BYTES
    }
}

impl Drop for Run {
    fn drop(&mut self) {
        self.page.room.lock().free_range(self.strokes.clone());
    }
}
