//! The tile pool: an array texture with a place, called a slot, for each tile. Each layer is a column
//! of slots.

use std::sync::Arc;

use perigon_frame::TilePixels;
use perigon_shaders::{POOL_HEIGHT_PX, SLOTS_PER_LAYER};
use wgpu::TextureUsages as Usages;

use crate::gpu::{COLOUR_FORMAT, Gpu, POOL_FORMAT, UploadThread, texture_bytes};

/// The most layers on a software adapter. Lavapipe allows no texture of 1 GiB or more.
const MAX_SOFTWARE_LAYERS: u32 = 230;

const _: () = assert!(SLOTS_PER_LAYER * TilePixels::SIDE as u32 <= POOL_HEIGHT_PX);

/// The pool as shaders read it.
#[derive(Clone, PartialEq)]
pub(super) struct PoolView {
    /// For a sampler, which gives linear light.
    pub sampled: wgpu::TextureView,
    /// As a storage texture, which gives sRGB.
    pub texels: wgpu::TextureView,
}

pub(super) struct TilePool {
    texture: wgpu::Texture,
    upload_count: u64,
    /// No tile has been sent to a layer from this one on. Slot 0 stays black.
    sent_layers: u32,
    /// What `sent_layers` was when the upload thread was last collected from.
    arrived_layers: u32,
    /// A view of the first `arrived_layers` layers, once one has been asked for.
    arrived_view: Option<PoolView>,
}

impl TilePool {
    /// A pool with this many slots, or with as many as the device allows.
    pub(super) fn new(gpu: &Gpu, slots: u32) -> Self {
        Self {
            texture: create_texture(gpu, slots),
            upload_count: 0,
            sent_layers: 1,
            arrived_layers: 1,
            arrived_view: None,
        }
    }

    pub(super) fn slots(&self) -> u32 {
        self.texture.depth_or_array_layers() * SLOTS_PER_LAYER
    }

    /// Grows to this many slots, as far as the device allows, with every tile in the slot it had.
    /// All uploads must have arrived.
    pub(super) fn grow(&mut self, gpu: &Gpu, slots: u32) {
        if slots <= self.slots() || self.texture.depth_or_array_layers() == max_layers(gpu) {
            return;
        }
        let larger = create_texture(gpu, slots);
        let used = wgpu::Extent3d { depth_or_array_layers: self.sent_layers, ..larger.size() };
        let mut encoder = gpu.encoder();
        encoder.copy_texture_to_texture(self.texture.as_image_copy(), larger.as_image_copy(), used);
        // Submitted at once, the copy runs after the uploads to the old texture and before those to
        // the new one.
        gpu.submit(encoder);
        self.texture = larger;
        self.arrived_view = None;
    }

    /// Has the upload thread copy a tile into a slot.
    pub(super) fn upload(
        &mut self,
        uploads: &mut UploadThread,
        slot: u16,
        pixels: Arc<TilePixels>,
    ) {
        let texture = self.texture.clone();
        let layer = u32::from(slot) / SLOTS_PER_LAYER;
        let top = u32::from(slot) % SLOTS_PER_LAYER * texture.width();
        uploads.add(move |belt| {
            belt.write_texture(&texture, [0, top, layer], texture.width(), pixels.texels());
        });
        self.sent_layers = self.sent_layers.max(layer + 1);
        self.upload_count += 1;
    }

    pub(super) fn mark_uploads_arrived(&mut self) {
        if self.arrived_layers != self.sent_layers {
            self.arrived_layers = self.sent_layers;
            self.arrived_view = None;
        }
    }

    /// The layers that have been written to, for a shader to read. wgpu clears whatever is bound before it
    /// is written, which for the whole pool would hold up the first picture.
    pub(super) fn arrived_tiles(&mut self) -> &PoolView {
        self.arrived_view.get_or_insert_with(|| {
            let view = |format, usage| {
                self.texture.create_view(&wgpu::TextureViewDescriptor {
                    format: Some(format),
                    usage: Some(usage),
                    dimension: Some(wgpu::TextureViewDimension::D2Array),
                    array_layer_count: Some(self.arrived_layers),
                    ..Default::default()
                })
            };
            PoolView {
                sampled: view(COLOUR_FORMAT, Usages::TEXTURE_BINDING),
                texels: view(POOL_FORMAT, Usages::STORAGE_BINDING),
            }
        })
    }

    /// How many tiles have been uploaded so far.
    pub(super) fn upload_count(&self) -> u64 {
        self.upload_count
    }

    pub(super) fn memory_bytes(&self) -> u64 {
        texture_bytes(&self.texture)
    }
}

fn max_layers(gpu: &Gpu) -> u32 {
    let allowed = gpu.device.limits().max_texture_array_layers;
    if gpu.adapter.is_software() { allowed.min(MAX_SOFTWARE_LAYERS) } else { allowed }
}

fn create_texture(gpu: &Gpu, slots: u32) -> wgpu::Texture {
    let side = TilePixels::SIDE as u32;
    let layers = slots.div_ceil(SLOTS_PER_LAYER).min(max_layers(gpu));
    let size =
        wgpu::Extent3d { width: side, height: POOL_HEIGHT_PX, depth_or_array_layers: layers };
    let usage =
        Usages::TEXTURE_BINDING | Usages::STORAGE_BINDING | Usages::COPY_DST | Usages::COPY_SRC;
    gpu.device.create_texture(&wgpu::TextureDescriptor {
        label: Some("tile pool"),
        size,
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: POOL_FORMAT,
        usage,
        view_formats: &[COLOUR_FORMAT],
        texture_binding_view_dimension: None,
    })
}
