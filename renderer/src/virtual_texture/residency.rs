//! Which tile is in which slot of the pool, and how far it has faded in. No GPU is involved.
//!
//! A pixel can afford two fetches, so a place can show only one change at a time. A tile therefore
//! starts to fade in when its parent has finished. Tiles that a view only passes through on its way
//! to finer ones fade quickly, so that a jump across the world comes into focus in about a second.

use std::cmp::Reverse;
use std::collections::hash_map::Entry;
use std::ops::Range;
use std::sync::Arc;

use perigon_frame::{Delivery, Finality, TilePixels, TileSupply, Timing};
use perigon_geometry::{ExtendedTileId, NeededTile};
use perigon_shaders::{PageTableEntry, TileReference};
use rustc_hash::FxHashMap;

const FADE_S: f64 = 0.25;
const QUICK_FADE_S: f64 = 0.03;
/// A live show can fill the whole pool in this time. Each frame uploads its share.
const FILL_S: f64 = 1.0;
/// The least and the most that a frame's share of uploads can be.
const UPLOADS_PER_FRAME: [f64; 2] = [4.0, 64.0];
/// Slot 0 is never written, and shows until a root tile is there. A root comes without a fade.
const BLACK: PoolTile = PoolTile { slot: 0, level: 0 };

pub(super) struct Residency {
    timing: Timing,
    tiles: FxHashMap<ExtendedTileId, Resident>,
    slots: usize,
    /// The last is taken first.
    free_slots: Vec<u16>,
    /// The tiles that were unneeded when this list was last filled, each with the last update that
    /// needed it. The last in the list is evicted first.
    eviction_queue: Vec<(Reverse<u64>, ExtendedTileId)>,
    requests: Vec<ExtendedTileId>,
    update_count: u64,
    /// The time of the last update.
    time_s: f64,
    awaited: usize,
    is_fading: bool,
}

/// A tile that the supply has answered for.
struct Resident {
    /// `None` for a tile that has nothing to add to its ancestors.
    pixels: Option<StoredPixels>,
    /// The slot of the tile's earlier pixels, while the new ones fade in over them.
    replaced_slot: Option<u16>,
    /// When the tile fades in. For a tile without pixels this is empty, and ends when its ancestors
    /// have faded in.
    fade_s: Range<f64>,
    finality: Finality,
    last_needed_update: u64,
}

#[derive(Clone, Copy)]
struct StoredPixels {
    slot: u16,
    digest: u64,
}

/// Pixels that must be copied into a slot of the pool.
pub(super) struct Upload {
    pub slot: u16,
    pub pixels: Arc<TilePixels>,
    /// The tile does not fade in, so the frame of this update shows it in full.
    pub shows_at_once: bool,
}

/// A slot of the pool, and the level of the tile in it.
#[derive(Clone, Copy, Debug, PartialEq)]
struct PoolTile {
    slot: u16,
    level: u8,
}

/// What the ground of a tile shows: one tile of the pool fading in over another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct TileMix {
    under: PoolTile,
    over: PoolTile,
    opacity: f64,
}

/// The pool has no slot that is free or holds an unneeded tile.
struct PoolIsFull;

impl TileMix {
    /// The page table entry for a cell of the given level.
    pub(super) fn entry(self, level: u8) -> PageTableEntry {
        let [fine, coarse] = [self.over, self.under]
            .map(|tile| TileReference { slot: tile.slot, levels_up: level - tile.level });
        let mixes_levels = self.over.level == level && self.under.level < level;
        if mixes_levels {
            PageTableEntry::new(fine, coarse, 0.0, self.opacity)
        } else {
            PageTableEntry::new(fine, coarse, self.opacity, 0.0)
        }
    }
}

impl Residency {
    pub(super) fn new(slots: u32, timing: Timing) -> Self {
        Self {
            timing,
            tiles: FxHashMap::default(),
            slots: slots as usize,
            free_slots: (1..slots as u16).rev().collect(),
            eviction_queue: Vec::new(),
            requests: Vec::new(),
            update_count: 0,
            time_s: 0.0,
            awaited: 0,
            is_fading: false,
        }
    }

    /// Adds the slots of a pool that has grown to this many. They are the last to be used.
    pub(super) fn grow(&mut self, slots: u32) {
        self.free_slots.splice(0..0, (self.slots as u16..slots as u16).rev());
        self.slots = slots as usize;
    }

    /// Has every tile requested again. Each is shown as it is until the answer comes.
    pub(super) fn invalidate(&mut self) {
        for tile in self.tiles.values_mut() {
            tile.finality = Finality::Interim;
        }
    }

    /// Whether the supply has answered for a tile.
    pub(super) fn has(&self, id: ExtendedTileId) -> bool {
        self.tiles.contains_key(&id)
    }

    /// How many needed tiles are still on their way.
    pub(super) fn awaited(&self) -> usize {
        self.awaited
    }

    /// Whether the views are as good as the imagery allows at present.
    pub(super) fn is_sharp(&self) -> bool {
        self.awaited == 0 && !self.is_fading
    }

    /// Whether nothing more will change until a view does.
    pub(super) fn is_final(&self) -> bool {
        self.requests.is_empty() && !self.is_fading
    }

    /// Takes in the needed tiles that have been delivered, through `upload`, and requests the rest.
    /// `needed` holds the tiles of all views, coarse first.
    pub(super) fn update(
        &mut self,
        needed: &[NeededTile],
        time_s: f64,
        supply: &mut dyn TileSupply,
        mut upload: impl FnMut(Upload),
    ) {
        let mut budget = match self.timing {
            Timing::Live => ((time_s - self.time_s) / FILL_S * self.slots as f64)
                .clamp(UPLOADS_PER_FRAME[0], UPLOADS_PER_FRAME[1])
                as usize,
            Timing::Blocking => usize::MAX,
        };
        self.begin_update(needed, time_s);
        let mut is_full = false;
        for tile in needed {
            if self.finality(tile.id) != Some(Finality::Final)
                && budget > 0
                && let Some(start_s) = self.fade_start_s(tile.id)
                && let Some(delivery) = supply.delivery(tile.id)
            {
                match self.accept(tile, delivery, start_s) {
                    Ok(Some(pixels)) => {
                        upload(pixels);
                        budget -= 1;
                    }
                    Ok(None) => {}
                    Err(PoolIsFull) => {
                        is_full = true;
                        break;
                    }
                }
            }
        }
        self.end_update(needed, is_full);
        supply.request(&self.requests);
    }

    /// What each tile of one view shows at the time of the last update.
    pub(super) fn mixes(&self, needed: &[NeededTile]) -> impl Iterator<Item = TileMix> {
        let mut known = Vec::with_capacity(needed.len());
        needed.iter().map(move |&NeededTile { id, parent, .. }| {
            let nothing = TileMix { under: BLACK, over: BLACK, opacity: 1.0 };
            let inherited = parent.map_or(nothing, |index| known[index]);
            let mix = self
                .tiles
                .get(&id)
                .and_then(|tile| tile.mix(id.level(), inherited, self.time_s))
                .unwrap_or(inherited);
            known.push(mix);
            mix
        })
    }

    fn begin_update(&mut self, needed: &[NeededTile], time_s: f64) {
        self.update_count += 1;
        self.time_s = time_s;
        for tile in needed {
            if let Some(resident) = self.tiles.get_mut(&tile.id) {
                resident.last_needed_update = self.update_count;
                if resident.fade_s.end <= time_s
                    && let Some(slot) = resident.replaced_slot.take()
                {
                    self.free_slots.push(slot);
                }
            }
        }
        // Tiles without pixels are never evicted for their slot, so they are forgotten here.
        if self.tiles.len() > 2 * (self.slots + needed.len()) {
            self.tiles.retain(|_, tile| {
                tile.pixels.is_some() || tile.last_needed_update == self.update_count
            });
        }
    }

    fn end_update(&mut self, needed: &[NeededTile], is_full: bool) {
        self.requests.clear();
        self.awaited = 0;
        self.is_fading = false;
        for tile in needed {
            let resident = self.tiles.get(&tile.id);
            self.is_fading |= resident.is_some_and(|resident| resident.fade_s.end > self.time_s);
            let finality = resident.map_or(Finality::Interim, |resident| resident.finality);
            // A tile that a full pool has no room for keeps showing its ancestors.
            if finality != Finality::Final && !is_full {
                self.requests.push(tile.id);
                self.awaited += usize::from(finality == Finality::Interim);
            }
        }
    }

    /// Records the supply's answer for a tile, and returns its pixels if the pool lacks them.
    fn accept(
        &mut self,
        tile: &NeededTile,
        Delivery { pixels, finality }: Delivery,
        start_s: f64,
    ) -> Result<Option<Upload>, PoolIsFull> {
        if let Some(resident) = self.tiles.get_mut(&tile.id)
            && resident.pixels.map(|stored| stored.digest)
                == pixels.as_ref().map(|pixels| pixels.digest())
        {
            resident.finality = finality;
            return Ok(None);
        }
        let Some(pixels) = pixels else {
            self.insert(tile.id, None, start_s..start_s, finality);
            return Ok(None);
        };
        let slot = self.take_slot().ok_or(PoolIsFull)?;
        let fade_s = start_s..start_s + self.fade_duration_s(tile);
        let shows_at_once = fade_s.is_empty();
        self.insert(
            tile.id,
            Some(StoredPixels { slot, digest: pixels.digest() }),
            fade_s,
            finality,
        );
        Ok(Some(Upload { slot, pixels, shows_at_once }))
    }

    fn finality(&self, id: ExtendedTileId) -> Option<Finality> {
        self.tiles.get(&id).map(|resident| resident.finality)
    }

    /// When a tile could start to fade in; `None` while its parent is unknown.
    fn fade_start_s(&self, id: ExtendedTileId) -> Option<f64> {
        let Some(parent) = id.parent() else { return Some(self.time_s) };
        Some(self.tiles.get(&parent)?.fade_s.end.max(self.time_s))
    }

    fn fade_duration_s(&self, tile: &NeededTile) -> f64 {
        match self.timing {
            Timing::Blocking => 0.0,
            Timing::Live if tile.parent.is_none() && !self.has(tile.id) => 0.0,
            Timing::Live if tile.finest_level > f64::from(tile.id.level()) + 2.0 => QUICK_FADE_S,
            Timing::Live => FADE_S,
        }
    }

    /// Records a tile, in place of any earlier answer for it.
    fn insert(
        &mut self,
        id: ExtendedTileId,
        pixels: Option<StoredPixels>,
        fade_s: Range<f64>,
        finality: Finality,
    ) {
        let mut replaced_slot = None;
        if let Some(earlier) = self.tiles.remove(&id) {
            self.free(earlier.replaced_slot);
            replaced_slot = earlier.pixels.map(|stored| stored.slot);
        }
        if fade_s.is_empty() {
            self.free(replaced_slot.take());
        }
        let last_needed_update = self.update_count;
        self.tiles
            .insert(id, Resident { pixels, replaced_slot, fade_s, finality, last_needed_update });
    }

    /// A free slot, or that of the tile which has gone unneeded for longest. Of equals the finest
    /// goes first, so that no tile outlasts its parent.
    fn take_slot(&mut self) -> Option<u16> {
        while self.free_slots.is_empty() {
            if self.eviction_queue.is_empty() {
                for (&id, tile) in &self.tiles {
                    if tile.pixels.is_some() && tile.last_needed_update < self.update_count {
                        self.eviction_queue.push((Reverse(tile.last_needed_update), id));
                    }
                }
                self.eviction_queue.sort_unstable();
            }
            let (Reverse(last_needed_update), id) = self.eviction_queue.pop()?;
            if let Entry::Occupied(tile) = self.tiles.entry(id)
                && tile.get().last_needed_update == last_needed_update
            {
                let evicted = tile.remove();
                self.free(evicted.pixels.map(|stored| stored.slot));
                self.free(evicted.replaced_slot);
            }
        }
        self.free_slots.pop()
    }

    fn free(&mut self, slot: Option<u16>) {
        if let Some(slot) = slot {
            self.free_slots.push(slot);
        }
    }
}

impl Resident {
    /// What this tile shows, or `None` if it leaves its ground to the mix that it inherits.
    fn mix(&self, level: u8, inherited: TileMix, time_s: f64) -> Option<TileMix> {
        let over = PoolTile { slot: self.pixels?.slot, level };
        let Range { start, end } = self.fade_s;
        let opacity = if time_s >= end { 1.0 } else { ((time_s - start) / (end - start)).max(0.0) };
        match self.replaced_slot {
            Some(slot) => Some(TileMix { under: PoolTile { slot, level }, over, opacity }),
            None => (opacity > 0.0).then_some(TileMix { under: inherited.over, over, opacity }),
        }
    }
}

#[cfg(test)]
mod tests;
