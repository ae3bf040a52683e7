//! Writes to the GPU through staging memory that is used again and again.
//!
//! The queue's own `write_buffer` and `write_texture` make and destroy a buffer for each call.

use wgpu::util::StagingBelt;
use wgpu::{BufferSize, COPY_BYTES_PER_ROW_ALIGNMENT as ROW_ALIGNMENT};

pub(crate) struct Belt {
    device: wgpu::Device,
    staging: StagingBelt,
    encoder: Option<wgpu::CommandEncoder>,
    from_others: Vec<wgpu::CommandBuffer>,
}

impl Belt {
    pub(crate) fn new(device: &wgpu::Device, chunk_bytes: u64) -> Self {
        let staging = StagingBelt::new(device.clone(), chunk_bytes);
        Self { device: device.clone(), staging, encoder: None, from_others: Vec::new() }
    }

    pub(crate) fn write_buffer<T: bytemuck::Pod>(
        &mut self,
        buffer: &wgpu::Buffer,
        offset: u64,
        values: &[T],
    ) {
        let bytes: &[u8] = bytemuck::cast_slice(values);
        self.stage(bytes.len(), |mut staged, from, encoder| {
            staged.copy_from_slice(bytes);
            encoder.copy_buffer_to_buffer(
                from.buffer(),
                from.offset(),
                buffer,
                offset,
                from.size(),
            );
        });
    }

    /// Writes rows of `width` texels, from a column, row and layer on.
    pub(crate) fn write_texture<T: bytemuck::Pod>(
        &mut self,
        texture: &wgpu::Texture,
        [x, y, z]: [u32; 3],
        width: u32,
        texels: &[T],
    ) {
        let (row_bytes, height) = (width as usize * size_of::<T>(), texels.len() / width as usize);
        let stride = row_bytes.next_multiple_of(ROW_ALIGNMENT as usize);
        self.stage(stride * height, |mut staged, from, encoder| {
            for (index, row) in bytemuck::cast_slice(texels).chunks(row_bytes).enumerate() {
                staged.slice(index * stride..index * stride + row_bytes).copy_from_slice(row);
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

    /// Takes on what another belt has finished.
    pub(crate) fn carry(&mut self, writes: Vec<wgpu::CommandBuffer>) {
        self.from_others.extend(writes);
    }

    /// The commands for all that was written. Their staging memory comes back once they have run.
    pub(crate) fn finish(&mut self) -> Vec<wgpu::CommandBuffer> {
        let mut writes = std::mem::take(&mut self.from_others);
        if let Some(encoder) = self.encoder.take() {
            self.staging.finish_and_recall_on_submit(&encoder);
            writes.push(encoder.finish());
        }
        writes
    }

    /// A device that is lost gives no memory. It reports that by itself.
    fn stage(
        &mut self,
        bytes: usize,
        copy: impl FnOnce(wgpu::BufferViewMut, wgpu::BufferSlice<'_>, &mut wgpu::CommandEncoder),
    ) {
        const ALIGNMENT: BufferSize = BufferSize::new(ROW_ALIGNMENT as u64).expect("it is not 0");
        let Some(size) = BufferSize::new(bytes as u64) else { return };
        let encoder = self
            .encoder
            .get_or_insert_with(|| self.device.create_command_encoder(&Default::default()));
        let from = self.staging.allocate(size, ALIGNMENT);
        if let Ok(staged) = from.get_mapped_range_mut() {
            copy(staged, from, encoder);
        }
    }
}
