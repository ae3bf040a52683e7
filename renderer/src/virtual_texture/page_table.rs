//! A view's page table: a texture that names the pool's slots for each tile, and the CPU's copy of
//! it, which knows what has changed since the last upload.
//!
//! A layer holds one level of one hemisphere, on a torus: a tile's cell is its column and row
//! modulo the side. The tiles that a view needs lie close enough together never to share a cell,
//! and a moving view rewrites only the cells that it enters. Cells that it has left are never read.

use std::ops::Range;

use perigon_geometry::{MAX_LEVEL, NeededTile};
use perigon_shaders::{PAGE_TABLE_LAYERS, PageTableEntry};

use crate::gpu::{Gpu, PAGE_TABLE_FORMAT, texture_bytes, view_of};

pub(super) struct PageTable {
    side: u32,
    texture: wgpu::Texture,
    pub view: wgpu::TextureView,
    layers: Vec<TableLayer>,
}

#[derive(Clone, Default)]
struct TableLayer {
    /// Empty until the layer is first used.
    cells: Vec<PageTableEntry>,
    changed_rows: Option<Range<u32>>,
}

/// A tile's layer, column and row in a page table of the given side.
pub(super) fn cell_of(tile: &NeededTile, side: u32) -> [u32; 3] {
    let layer = u32::from(tile.id.level()) + tile.hemisphere as u32 * (u32::from(MAX_LEVEL) + 1);
    [layer, tile.id.x() % side, tile.id.y().cast_unsigned() % side]
}

impl PageTable {
    pub(super) fn new(gpu: &Gpu, side: u32) -> Self {
        let texture = gpu.texture("page table", [side; 2], PAGE_TABLE_LAYERS, PAGE_TABLE_FORMAT);
        let layers = vec![TableLayer::default(); PAGE_TABLE_LAYERS as usize];
        Self { side, view: view_of(&texture), texture, layers }
    }

    pub(super) fn side(&self) -> u32 {
        self.side
    }

    pub(super) fn set(&mut self, tile: &NeededTile, entry: PageTableEntry) {
        let [layer, x, y] = cell_of(tile, self.side);
        let layer = &mut self.layers[layer as usize];
        layer.cells.resize((self.side * self.side) as usize, PageTableEntry::default());
        if std::mem::replace(&mut layer.cells[(y * self.side + x) as usize], entry) != entry {
            let rows = layer.changed_rows.get_or_insert(y..y + 1);
            *rows = rows.start.min(y)..rows.end.max(y + 1);
        }
    }

    /// Uploads the rows of each layer that have changed. Returns whether there were any.
    pub(super) fn flush(&mut self, gpu: &Gpu) -> bool {
        let mut has_changed = false;
        for (number, layer) in (0..).zip(&mut self.layers) {
            if let Some(rows) = layer.changed_rows.take() {
                let [start, end] = [rows.start, rows.end].map(|row| (row * self.side) as usize);
                let origin = [0, rows.start, number];
                let cells = &layer.cells[start..end];
                gpu.staging_belt().write_texture(&self.texture, origin, self.side, cells);
                has_changed = true;
            }
        }
        has_changed
    }

    pub(super) fn memory_bytes(&self) -> u64 {
        texture_bytes(&self.texture)
    }
}
