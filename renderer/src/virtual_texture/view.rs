//! One view of the virtual texture: the tiles that it needs, its page table and its uniforms.

use bytemuck::Zeroable;
use perigon_geometry::{NeededTile, Panorama, Quality, Sector, cover};
use perigon_shaders::Mapping;
use wgpu::BindingResource::{Sampler, TextureView};

use super::capacity::Capacity;
use super::page_table::PageTable;
use super::pool::PoolView;
use super::residency::Residency;
use crate::gpu::{BindGroupKind, Gpu};

pub(super) struct ImageryView {
    panorama: Panorama,
    sectors: Vec<Sector>,
    quality: Quality,
    needed: Vec<NeededTile>,
    mapping: wgpu::Buffer,
    is_mapping_written: bool,
    /// `None` until the first call of [`Self::write`], which is told its size.
    page_table: Option<PageTable>,
    /// The view of the pool that was last bound, and the bind group that holds it.
    bound: Option<(PoolView, wgpu::BindGroup)>,
}

impl ImageryView {
    pub(super) fn new(
        gpu: &Gpu,
        panorama: &Panorama,
        sectors: &[Sector],
        quality: Quality,
    ) -> Self {
        Self {
            panorama: *panorama,
            sectors: sectors.to_vec(),
            quality,
            needed: cover(panorama, sectors, quality),
            mapping: gpu.uniform(Mapping::zeroed()),
            is_mapping_written: false,
            page_table: None,
            bound: None,
        }
    }

    /// Works out the tiles for another panorama, sectors or quality. Returns false if all are the same.
    pub(super) fn move_to(
        &mut self,
        panorama: &Panorama,
        sectors: &[Sector],
        quality: Quality,
    ) -> bool {
        let has_moved =
            self.panorama != *panorama || self.sectors != sectors || self.quality != quality;
        if has_moved {
            self.panorama = *panorama;
            sectors.clone_into(&mut self.sectors);
            self.quality = quality;
            self.needed = cover(panorama, sectors, quality);
            self.is_mapping_written = false;
        }
        has_moved
    }

    /// Enough for this view, wherever it goes from here.
    pub(super) fn lasting_capacity(&self) -> Capacity {
        Capacity::for_sectors(&self.sectors, self.panorama.span, self.quality)
            .with_headroom_for(&self.needed)
    }

    /// Coarse first.
    pub(super) fn needed(&self) -> &[NeededTile] {
        &self.needed
    }

    /// Brings the uniforms and the page table up to date. Returns whether the page table changed.
    pub(super) fn write(&mut self, gpu: &Gpu, residency: &Residency, page_table_side: u32) -> bool {
        if self.page_table.take_if(|table| table.side() != page_table_side).is_some() {
            self.is_mapping_written = false;
            self.bound = None;
        }
        if !self.is_mapping_written {
            let mapping = Mapping::new(&self.panorama, page_table_side);
            gpu.staging_belt().write_buffer(&self.mapping, 0, &[mapping]);
            self.is_mapping_written = true;
        }
        let table = self.page_table.get_or_insert_with(|| PageTable::new(gpu, page_table_side));
        for (tile, mix) in self.needed.iter().zip(residency.mixes(&self.needed)) {
            table.set(tile, mix.entry(tile.id.level()));
        }
        table.flush(gpu)
    }

    /// Makes the bind group anew, unless it already holds this view of the pool.
    pub(super) fn bind(&mut self, gpu: &Gpu, pool: &PoolView) {
        if let Some(page_table) = &self.page_table
            && self.bound.as_ref().is_none_or(|(bound, _)| bound != pool)
        {
            let resources = [
                self.mapping.as_entire_binding(),
                TextureView(&page_table.view),
                TextureView(&pool.sampled),
                Sampler(&gpu.bilinear),
                TextureView(&pool.texels),
            ];
            self.bound = Some((pool.clone(), gpu.bind(BindGroupKind::Imagery, resources)));
        }
    }

    pub(super) fn bindings(&self) -> Option<&wgpu::BindGroup> {
        self.bound.as_ref().map(|(_, bindings)| bindings)
    }

    pub(super) fn memory_bytes(&self) -> u64 {
        self.page_table.as_ref().map_or(0, PageTable::memory_bytes)
    }
}
