//! The Earth on one GPU: a fixed pool of tiles behind an index.
//!
//! Each frame, [`cover`] says which tiles the GPU's sectors need, [`Residency`] gives them slots in
//! the pool as the supply delivers them, and [`Index`] tells the shader where they are. Nothing
//! here waits, and nothing is read back.

mod capacity;
mod index;
mod residency;
mod supply;

use perigon_geometry::{NeededTile, Panorama, Sector, TileId, cover};
use perigon_shaders::{self as shaders, INDEX_LAYERS};
use wgpu::BindingResource::{Sampler, TextureView};

pub(crate) use self::capacity::Capacity;
use self::index::Index;
pub(crate) use self::residency::Pace;
use self::residency::Residency;
pub use self::supply::{Delivery, Finality, TilePixels, TileSupply};
use crate::courier::Courier;
use crate::gpu::texture_bytes;
use crate::pipelines::{COLOUR_FORMAT, INDEX_FORMAT, Pipelines};
use crate::{Gpu, Progress};

pub(crate) struct Globe {
    gpu: Gpu,
    capacity: Capacity,
    supply: Box<dyn TileSupply>,
    generation: u64,
    shown: Option<(Panorama, Vec<Sector>)>,
    needed: Vec<NeededTile>,
    residency: Residency,
    index: Index,
    mapping: wgpu::Buffer,
    index_texture: wgpu::Texture,
    pool: wgpu::Texture,
    uploads: u64,
    /// No tile has been sent to a slot from here on.
    used_slots: u32,
    /// With the number of slots that they reach.
    bindings: Option<(u32, wgpu::BindGroup)>,
}

impl Globe {
    pub(crate) fn new(
        pipelines: &Pipelines,
        capacity: Capacity,
        supply: Box<dyn TileSupply>,
        pace: Pace,
    ) -> Self {
        let gpu = &pipelines.gpu;
        let Capacity { slots, index_side } = capacity;
        let slots = slots.min(gpu.device.limits().max_texture_array_layers);
        Self {
            gpu: gpu.clone(),
            capacity,
            generation: supply.generation(),
            supply,
            shown: None,
            needed: Vec::new(),
            residency: Residency::new(slots, pace),
            index: Index::new(index_side),
            mapping: gpu.uniform(<shaders::Mapping as bytemuck::Zeroable>::zeroed()),
            index_texture: gpu.texture("tile index", [index_side; 2], INDEX_LAYERS, INDEX_FORMAT),
            pool: gpu.texture("tile pool", [TilePixels::SIDE as u32; 2], slots, COLOUR_FORMAT),
            uploads: 0,
            used_slots: 1,
            bindings: None,
        }
    }

    /// The same Earth in a pool that also holds `capacity`. If that takes a new pool, its tiles
    /// are loaded afresh.
    pub(crate) fn grow(&mut self, pipelines: &Pipelines, capacity: Capacity) {
        let capacity = capacity.max(self.capacity);
        if capacity != self.capacity {
            *self = Self::new(pipelines, capacity, self.supply.another(), self.residency.pace());
        }
    }

    /// Moves to a view, gives the courier what tiles have come, and says whether the picture changed.
    pub(crate) fn update(
        &mut self,
        courier: &mut Courier,
        panorama: &Panorama,
        sectors: &[Sector],
        time_s: f64,
    ) -> bool {
        let generation = self.supply.generation();
        if std::mem::replace(&mut self.generation, generation) != generation {
            self.supply.request(&[]);
            self.residency.doubt_all();
            self.shown = None;
        }
        let has_moved =
            self.shown.as_ref().is_none_or(|shown| shown.0 != *panorama || shown.1 != sectors);
        if has_moved {
            self.shown = Some((*panorama, sectors.to_vec()));
            self.needed = cover(panorama, sectors);
            let mapping = shaders::Mapping::new(panorama, self.capacity.index_side);
            self.gpu.belt().write_buffer(&self.mapping, 0, &[mapping]);
        } else if self.residency.is_final() {
            return false;
        }

        let (mut has_changed, side) = (has_moved, self.capacity.index_side);
        self.residency.update(&self.needed, time_s, self.supply.as_mut(), |slot, pixels| {
            let (pool, slot) = (self.pool.clone(), u32::from(slot));
            courier.add(move |belt| {
                belt.write_texture(&pool, [0, 0, slot], pool.width(), pixels.texels())
            });
            self.used_slots = self.used_slots.max(slot + 1);
            self.uploads += 1;
            has_changed = true;
        });
        for (tile, blend) in self.needed.iter().zip(self.residency.blends(&self.needed)) {
            self.index.set(tile, blend.entry(tile.id.level()));
        }
        self.index.flush(|layer, first_row, rows| {
            self.gpu.belt().write_texture(&self.index_texture, [0, first_row, layer], side, rows);
            has_changed = true;
        });
        has_changed
    }

    /// Lets the shader see the slots that the courier has filled. wgpu clears whatever is bound
    /// before it is written, which for the whole pool would hold up the first picture.
    pub(crate) fn bind_arrived_tiles(&mut self, pipelines: &Pipelines) {
        self.bindings.take_if(|(slots, _)| *slots != self.used_slots);
        self.bindings.get_or_insert_with(|| {
            let layers = |texture: &wgpu::Texture, count| {
                texture.create_view(&wgpu::TextureViewDescriptor {
                    dimension: Some(wgpu::TextureViewDimension::D2Array),
                    array_layer_count: Some(count),
                    ..Default::default()
                })
            };
            let resources = [
                self.mapping.as_entire_binding(),
                TextureView(&layers(&self.index_texture, INDEX_LAYERS)),
                TextureView(&layers(&self.pool, self.used_slots)),
                Sampler(&pipelines.bilinear),
            ];
            (self.used_slots, self.gpu.bind(&pipelines.globe_layout, resources))
        });
    }

    /// Whether the world's own root has been given to the courier.
    pub(crate) fn has_tiles(&self) -> bool {
        self.residency.has(TileId::ROOT.into())
    }

    pub(crate) fn supply(&self) -> &dyn TileSupply {
        &*self.supply
    }

    /// What the panorama's shader needs, once there is a view.
    pub(crate) fn bindings(&self) -> Option<(&Panorama, &wgpu::BindGroup)> {
        Some((&self.shown.as_ref()?.0, &self.bindings.as_ref()?.1))
    }

    pub(crate) fn progress(&self) -> Progress {
        Progress {
            is_sharp: self.residency.is_sharp(),
            tiles_needed: self.needed.len(),
            tiles_awaited: self.residency.awaited(),
            tiles_uploaded: self.uploads,
            memory_bytes: texture_bytes(&self.pool) + texture_bytes(&self.index_texture),
            is_lost: false,
        }
    }
}
