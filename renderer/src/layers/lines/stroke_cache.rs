//! The tiles whose strokes are on the GPU, or on their way there. All line layers share them.

use std::sync::Arc;

use perigon_frame::{TileSupply, Timing};
use perigon_geometry::{ExtendedTileId, Stroke};
use perigon_shaders::StrokeInstance;
use rustc_hash::FxHashMap;

use super::stroke_buffers::{Allocation, StrokeBuffers};
use crate::gpu::UploadThread;
use crate::layers::layer_renderer::PrepareContext;

/// Once a live frame has uploaded this many strokes, the other tiles wait for the next frame.
const MAX_STROKES_PER_FRAME: usize = 20_000;
/// A tile that has gone unused for this many updates is dropped.
const MAX_UNUSED_UPDATES: u64 = 30;
/// How far up an ancestor may be that stands in for a tile. It is drawn whole for each visible tile,
/// and cut to that by the GPU. From further up, that would be many times a frame's usual work.
const MAX_LEVELS_UP: usize = 2;

#[derive(Default)]
pub(super) struct StrokeCache {
    entries: FxHashMap<ExtendedTileId, Entry>,
    buffers: StrokeBuffers,
    update_count: u64,
    /// The supply's generation at the last update.
    generation: u64,
    awaited: usize,
}

#[derive(Default)]
struct Entry {
    /// The strokes that can be drawn.
    arrived: Option<Batch>,
    /// The strokes that the upload thread has. They can be drawn from the next update on.
    sent: Option<Batch>,
    last_used_update: u64,
}

/// A tile's strokes in one generation of the supply.
struct Batch {
    generation: u64,
    /// `None` for a tile without strokes.
    allocation: Option<Allocation>,
}

impl StrokeCache {
    /// Requests the strokes of these tiles and of their near ancestors, and uploads those that the
    /// supply has ready.
    pub(super) fn update(
        &mut self,
        PrepareContext { gpu, uploads, supply, timing, .. }: &mut PrepareContext<'_>,
        tiles: impl Iterator<Item = ExtendedTileId>,
    ) {
        let mut budget = if *timing == Timing::Live { MAX_STROKES_PER_FRAME } else { usize::MAX };
        let generation = supply.generation();
        self.generation = generation;
        self.update_count += 1;
        self.awaited = 0;
        for tile in tiles.flat_map(with_near_ancestors) {
            let entry = self.entries.entry(tile).or_default();
            if entry.last_used_update == self.update_count {
                continue;
            }
            entry.last_used_update = self.update_count;
            entry.arrived = entry.sent.take().or(entry.arrived.take());
            if entry.arrived.as_ref().is_some_and(|batch| batch.generation == generation) {
                continue;
            }
            self.awaited += 1;
            if let Some(strokes) = supply.strokes(tile)
                && budget > 0
            {
                budget = budget.saturating_sub(strokes.len());
                let allocation = self.buffers.allocate(gpu, strokes.len() as u32);
                if let Some(allocation) = &allocation {
                    upload(uploads, strokes, allocation);
                }
                entry.sent = Some(Batch { generation, allocation });
            }
        }
        self.entries
            .retain(|_, entry| entry.last_used_update + MAX_UNUSED_UPDATES > self.update_count);
        self.buffers.shrink();
    }

    /// The tile itself or its nearest ancestor that has arrived, with its strokes. `None` if nothing
    /// has arrived, or what has arrived has no strokes.
    pub(super) fn best_for(&self, tile: ExtendedTileId) -> Option<(ExtendedTileId, &Allocation)> {
        let (source, batch) = with_near_ancestors(tile)
            .find_map(|tile| Some((tile, self.entries.get(&tile)?.arrived.as_ref()?)))?;
        Some((source, batch.allocation.as_ref()?))
    }

    /// How many tiles of the last update have yet to arrive.
    pub(super) fn awaited(&self) -> usize {
        self.awaited
    }

    /// Whether another update for the same tiles would change nothing.
    pub(super) fn is_complete_for(&self, supply: &dyn TileSupply) -> bool {
        self.awaited == 0 && self.generation == supply.generation()
    }

    pub(super) fn memory_bytes(&self) -> u64 {
        self.buffers.memory_bytes()
    }
}

fn with_near_ancestors(tile: ExtendedTileId) -> impl Iterator<Item = ExtendedTileId> {
    std::iter::once(tile).chain(tile.ancestors()).take(1 + MAX_LEVELS_UP)
}

fn upload(uploads: &mut UploadThread, strokes: Arc<[Stroke]>, to: &Allocation) {
    let buffer = to.buffer().clone();
    let offset = to.offset_bytes();
    uploads.add(move |belt| {
        let instances = Vec::from_iter(strokes.iter().map(StrokeInstance::from));
        belt.write_buffer(&buffer, offset, &instances);
    });
}
