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
use perigon_shaders::{self as shaders, INDEX_LAYERS, Variant};
use wgpu::BindingResource::{Sampler, TextureView};

pub(crate) use self::capacity::Capacity;
use self::index::Index;
pub(crate) use self::residency::Pace;
use self::residency::Residency;
pub use self::supply::{Delivery, Finality, TilePixels, TileSupply};
use crate::gpu::texture_bytes;
use crate::pipelines::{COLOUR_FORMAT, INDEX_FORMAT, Pipelines};
use crate::{Gpu, Progress};

pub(crate) struct Globe {
    gpu: Gpu,
    capacity: Capacity,
    supply: Box<dyn TileSupply>,
    edition: u64,
    shown: Option<(Panorama, Vec<Sector>)>,
    needed: Vec<NeededTile>,
    residency: Residency,
    index: Index,
    mapping: wgpu::Buffer,
    imagery: wgpu::Buffer,
    index_texture: wgpu::Texture,
    pool: wgpu::Texture,
    bindings: wgpu::BindGroup,
}

impl Globe {
    pub(crate) fn new(
        pipelines: &Pipelines,
        capacity: Capacity,
        supply: Box<dyn TileSupply>,
        pace: Pace,
    ) -> Self {
        let gpu = pipelines.gpu.clone();
        let slots = capacity.slots.min(gpu.device.limits().max_texture_array_layers);
        let mapping = gpu.uniform(<shaders::Mapping as bytemuck::Zeroable>::zeroed());
        let imagery = gpu.uniform(shaders::Imagery::new(capacity.index_side, [[0.0; 3]; 2]));
        let index_texture =
            gpu.texture("tile index", [capacity.index_side; 2], INDEX_LAYERS, INDEX_FORMAT);
        let pool = gpu.texture("tile pool", [TilePixels::SIDE as u32; 2], slots, COLOUR_FORMAT);
        let layered = wgpu::TextureViewDescriptor {
            dimension: Some(wgpu::TextureViewDimension::D2Array),
            ..Default::default()
        };
        let bindings = gpu.bind(
            &pipelines.globe_layout,
            [
                mapping.as_entire_binding(),
                imagery.as_entire_binding(),
                TextureView(&index_texture.create_view(&layered)),
                TextureView(&pool.create_view(&layered)),
                Sampler(&pipelines.bilinear),
            ],
        );
        let (residency, index) = (Residency::new(slots, pace), Index::new(capacity.index_side));
        let (shown, needed) = (None, Vec::new());
        Self {
            gpu,
            capacity,
            edition: supply.edition(),
            supply,
            shown,
            needed,
            residency,
            index,
            mapping,
            imagery,
            index_texture,
            pool,
            bindings,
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

    /// Moves to a view, takes in what tiles have arrived, and says whether the picture changed.
    pub(crate) fn update(&mut self, panorama: &Panorama, sectors: &[Sector], time_s: f64) -> bool {
        let edition = self.supply.edition();
        if std::mem::replace(&mut self.edition, edition) != edition {
            self.supply.wish(&[]);
            self.residency.doubt_all();
            self.shown = None;
        }
        let has_moved =
            self.shown.as_ref().is_none_or(|shown| shown.0 != *panorama || shown.1 != sectors);
        if has_moved {
            self.shown = Some((*panorama, sectors.to_vec()));
            self.needed = cover(panorama, sectors);
            self.gpu.queue.write_buffer(
                &self.mapping,
                0,
                bytemuck::bytes_of(&shaders::Mapping::from(panorama)),
            );
        } else if self.residency.is_final() {
            return false;
        }

        let mut has_changed = has_moved;
        self.residency.update(&self.needed, time_s, self.supply.as_mut(), |id, slot, pixels| {
            self.gpu.write(&self.pool, slot.into(), 0, pixels.texels());
            if id == TileId::ROOT {
                let imagery =
                    shaders::Imagery::new(self.capacity.index_side, pixels.edge_colours());
                self.gpu.queue.write_buffer(&self.imagery, 0, bytemuck::bytes_of(&imagery));
            }
            has_changed = true;
        });
        for (tile, blend) in self.needed.iter().zip(self.residency.blends(&self.needed)) {
            self.index.set(tile, blend.entry(tile.id.level()));
        }
        self.index.flush(|layer, first_row, rows| {
            self.gpu.write(&self.index_texture, layer, first_row, rows);
            has_changed = true;
        });
        has_changed
    }

    pub(crate) fn supply(&self) -> &dyn TileSupply {
        &*self.supply
    }

    /// What the panorama's shader needs, once there is a view.
    pub(crate) fn bindings(&self) -> Option<(Variant, &wgpu::BindGroup)> {
        self.shown.as_ref().map(|(panorama, _)| (panorama.into(), &self.bindings))
    }

    pub(crate) fn progress(&self) -> Progress {
        Progress {
            is_sharp: self.residency.is_sharp(),
            tiles_needed: self.needed.len(),
            tiles_awaited: self.residency.awaited(),
            memory_bytes: texture_bytes(&self.pool) + texture_bytes(&self.index_texture),
            is_lost: false,
        }
    }
}
