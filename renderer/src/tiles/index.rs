//! The CPU's copy of the index, which knows what has changed since the last upload.
//!
//! A layer holds one level of one hemisphere, on a torus: a tile's cell is its column and row
//! modulo the side. The tiles that a view needs lie close enough together never to share a cell,
//! and a moving view rewrites only the cells that it enters. Cells that it has left are never read.

use std::ops::Range;

use perigon_geometry::{MAX_LEVEL, NeededTile};
use perigon_shaders::{INDEX_LAYERS, IndexEntry};

pub(super) struct Index {
    side: u32,
    layers: Vec<Layer>,
}

#[derive(Clone, Default)]
struct Layer {
    /// Empty until the layer is first used.
    cells: Vec<IndexEntry>,
    changed_rows: Option<Range<u32>>,
}

/// A tile's layer, column and row in an index of the given side.
pub(super) fn cell_of(tile: &NeededTile, side: u32) -> [u32; 3] {
    let layer = u32::from(tile.id.level()) + tile.hemisphere as u32 * (u32::from(MAX_LEVEL) + 1);
    [layer, tile.id.x() % side, tile.id.y().cast_unsigned() % side]
}

impl Index {
    pub(super) fn new(side: u32) -> Self {
        Self { side, layers: vec![Layer::default(); INDEX_LAYERS as usize] }
    }

    pub(super) fn set(&mut self, tile: &NeededTile, entry: IndexEntry) {
        let [layer, x, y] = cell_of(tile, self.side);
        let layer = &mut self.layers[layer as usize];
        layer.cells.resize((self.side * self.side) as usize, IndexEntry::default());
        if std::mem::replace(&mut layer.cells[(y * self.side + x) as usize], entry) != entry {
            let rows = layer.changed_rows.get_or_insert(y..y + 1);
            *rows = rows.start.min(y)..rows.end.max(y + 1);
        }
    }

    /// Hands `upload` the layer, first row and cells of each run of rows that has changed.
    pub(super) fn flush(&mut self, mut upload: impl FnMut(u32, u32, &[IndexEntry])) {
        for (number, layer) in (0..).zip(&mut self.layers) {
            if let Some(rows) = layer.changed_rows.take() {
                upload(
                    number,
                    rows.start,
                    &layer.cells
                        [(rows.start * self.side) as usize..(rows.end * self.side) as usize],
                );
            }
        }
    }
}
