//! A vertex buffer for what is worked out anew in each frame.

use super::device::Gpu;

const MIN_BYTES: u64 = 128 << 10;

#[derive(Default)]
pub(crate) struct FrameVertices {
    buffer: Option<wgpu::Buffer>,
    taken_bytes: u64,
}

impl FrameVertices {
    /// Frees the whole buffer for the next frame's vertices.
    pub(crate) fn begin_frame(&mut self) {
        self.taken_bytes = 0;
    }

    /// Writes vertices after the frame's others, and returns where they are. There must be some.
    pub(crate) fn add<T: bytemuck::Pod>(
        &mut self,
        gpu: &Gpu,
        vertices: &[T],
    ) -> wgpu::BufferSlice<'_> {
        let start = self.taken_bytes;
        self.taken_bytes += size_of_val(vertices) as u64;
        // A buffer that is outgrown lives on in the commands that use it.
        self.buffer.take_if(|buffer| buffer.size() < self.taken_bytes);
        let buffer = self
            .buffer
            .get_or_insert_with(|| gpu.empty_vertex_buffer(MIN_BYTES.max(2 * self.taken_bytes)));
        gpu.staging_belt().write_buffer(buffer, start, vertices);
        buffer.slice(start..self.taken_bytes)
    }

    pub(crate) fn memory_bytes(&self) -> u64 {
        self.buffer.as_ref().map_or(0, wgpu::Buffer::size)
    }
}
