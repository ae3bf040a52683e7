//! Copies textures and buffers from the GPU into memory.

use super::device::Gpu;
use crate::error::RenderError;

/// The rows that are read at once. A buffer may be limited to 256 MiB, which a large projector's
/// picture can exceed.
const MAX_ROWS: u32 = 1024;

/// Hands over each row of a texture, with its number.
pub(crate) fn read_rows(
    gpu: &Gpu,
    texture: &wgpu::Texture,
    mut take_row: impl FnMut(usize, &[u8]),
) -> Result<(), RenderError> {
    let row_bytes = texture.width() * texture.format().block_copy_size(None).unwrap_or(4);
    let stride = row_bytes.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
    for top in (0..texture.height()).step_by(MAX_ROWS as usize) {
        let height = MAX_ROWS.min(texture.height() - top);
        let bytes = read(gpu, u64::from(stride) * u64::from(height), |encoder, buffer| {
            let origin = wgpu::Origin3d { x: 0, y: top, z: 0 };
            let layout =
                wgpu::TexelCopyBufferLayout { bytes_per_row: Some(stride), ..Default::default() };
            encoder.copy_texture_to_buffer(
                wgpu::TexelCopyTextureInfo { origin, ..texture.as_image_copy() },
                wgpu::TexelCopyBufferInfo { buffer, layout },
                wgpu::Extent3d { height, ..texture.size() },
            );
        })?;
        for (y, row) in (top as usize..).zip(bytes.chunks(stride as usize)) {
            take_row(y, &row[..row_bytes as usize]);
        }
    }
    Ok(())
}

/// Waits for what `copy` has the GPU put into a buffer of this size.
pub(crate) fn read(
    gpu: &Gpu,
    bytes: u64,
    copy: impl FnOnce(&mut wgpu::CommandEncoder, &wgpu::Buffer),
) -> Result<wgpu::BufferView, RenderError> {
    let buffer = gpu.device.create_buffer(&wgpu::BufferDescriptor {
        label: Some("read-back"),
        size: bytes,
        usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
        mapped_at_creation: false,
    });
    let mut encoder = gpu.encoder();
    copy(&mut encoder, &buffer);
    encoder.map_buffer_on_submit(&buffer, wgpu::MapMode::Read, .., drop);
    gpu.run(encoder)?;
    buffer.get_mapped_range(..).map_err(RenderError::driver)
}
