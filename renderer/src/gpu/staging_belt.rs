//! Writes to the GPU through staging memory that is used again and again.
//!
//! The queue's own `write_buffer` and `write_texture` make and destroy a buffer for each call.

use wgpu::{BufferSize, COPY_BYTES_PER_ROW_ALIGNMENT as ROW_ALIGNMENT};

pub(crate) struct StagingBelt {
    device: wgpu::Device,
    chunks: wgpu::util::StagingBelt,
    encoder: Option<wgpu::CommandEncoder>,
    /// The writes of other belts, which run before this one's own.
    from_others: Vec<wgpu::CommandBuffer>,
}

impl StagingBelt {
    pub(crate) fn new(device: &wgpu::Device, chunk_bytes: u64) -> Self {
        let chunks = wgpu::util::StagingBelt::new(device.clone(), chunk_bytes);
        Self { device: device.clone(), chunks, encoder: None, from_others: Vec::new() }
    }

    pub(crate) fn write_buffer<T: bytemuck::Pod>(
        &mut self,
        buffer: &wgpu::Buffer,
        offset: u64,
        values: &[T],
    ) {
        let bytes: &[u8] = bytemuck::cast_slice(values);
        self.with_staging_memory(bytes.len(), |mut memory, from, encoder| {
            memory.copy_from_slice(bytes);
            encoder.copy_buffer_to_buffer(
                from.buffer(),
                from.offset(),
                buffer,
                offset,
                from.size(),
            );
        });
    }

    /// Writes rows of `width` texels, starting at the given column, row and layer.
    pub(crate) fn write_texture<T: bytemuck::Pod>(
        &mut self,
        texture: &wgpu::Texture,
        [x, y, z]: [u32; 3],
        width: u32,
        texels: &[T],
    ) {
        let row_bytes = width as usize * size_of::<T>();
        let height = texels.len() / width as usize;
        let stride = row_bytes.next_multiple_of(ROW_ALIGNMENT as usize);
        self.with_staging_memory(stride * height, |mut memory, from, encoder| {
            for (index, row) in bytemuck::cast_slice(texels).chunks(row_bytes).enumerate() {
                memory.slice(index * stride..index * stride + row_bytes).copy_from_slice(row);
            }
            let layout = wgpu::TexelCopyBufferLayout {
                offset: from.offset(),
                bytes_per_row: Some(stride as u32),
                rows_per_image: None,
            };
            let origin = wgpu::Origin3d { x, y, z };
            encoder.copy_buffer_to_texture(
                wgpu::TexelCopyBufferInfo { buffer: from.buffer(), layout },
                wgpu::TexelCopyTextureInfo { origin, ..texture.as_image_copy() },
                wgpu::Extent3d { width, height: height as u32, depth_or_array_layers: 1 },
            );
        });
    }

    /// Adopts the finished writes of another belt, to be submitted with those of this one.
    pub(crate) fn adopt(&mut self, writes: Vec<wgpu::CommandBuffer>) {
        self.from_others.extend(writes);
    }

    /// The commands for all that was written. Their staging memory comes back once they have run.
    pub(crate) fn finish(&mut self) -> Vec<wgpu::CommandBuffer> {
        let mut writes = std::mem::take(&mut self.from_others);
        if let Some(encoder) = self.encoder.take() {
            self.chunks.finish_and_recall_on_submit(&encoder);
            writes.push(encoder.finish());
        }
        writes
    }

    /// Hands `copy` some staging memory. A lost device gives none, and reports its loss elsewhere.
    fn with_staging_memory(
        &mut self,
        bytes: usize,
        copy: impl FnOnce(wgpu::BufferViewMut, wgpu::BufferSlice<'_>, &mut wgpu::CommandEncoder),
    ) {
        const ALIGNMENT: BufferSize = BufferSize::new(ROW_ALIGNMENT as u64).expect("it is not 0");
        let Some(size) = BufferSize::new(bytes as u64) else { return };
        let encoder = self
            .encoder
            .get_or_insert_with(|| self.device.create_command_encoder(&Default::default()));
        let from = self.chunks.allocate(size, ALIGNMENT);
        if let Ok(memory) = from.get_mapped_range_mut() {
            copy(memory, from, encoder);
        }
    }
}
