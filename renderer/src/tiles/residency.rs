//! Which tile is in which slot of the pool, and how far it has faded in. No GPU is involved.
//!
//! A pixel can afford two fetches, so a place can show only one change at a time. A tile therefore
//! starts to fade in when its parent has finished. Tiles that the view only passes through on its
//! way to finer ones hurry, so that a jump across the world comes into focus in about a second.

use std::cmp::Reverse;
use std::collections::hash_map::Entry;
use std::ops::Range;
use std::sync::Arc;

use perigon_geometry::{NeededTile, ExtendedTileId};
use perigon_shaders::{IndexEntry, TileReference};
use rustc_hash::FxHashMap;

use super::{Delivery, Finality, TilePixels, TileSupply};

const FADE_S: f64 = 0.25;
const HURRIED_FADE_S: f64 = 0.03;
/// The whole pool can be filled in this time. One frame takes its share, within these bounds.
const FILL_S: f64 = 1.0;
const UPLOADS_A_FRAME: [f64; 2] = [4.0, 64.0];
/// Slot 0 is never written, and shows until a root is there. That comes without a fade.
const BLACK: Held = Held { slot: 0, level: 0 };

/// How new tiles come in.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Pace {
    /// A few in each frame, fading in.
    Live,
    /// All at once.
    Still,
}

pub(super) struct Residency {
    pace: Pace,
    tiles: FxHashMap<ExtendedTileId, Resident>,
    slots: usize,
    free_slots: Vec<u16>,
    /// Tiles that were unneeded when this was last empty, with their last round. The last goes first.
    spare: Vec<(Reverse<u64>, ExtendedTileId)>,
    wishes: Vec<ExtendedTileId>,
    /// Counts the updates.
    round: u64,
    time_s: f64,
    awaited: usize,
    is_fading: bool,
}

/// A tile that the supply has answered for.
struct Resident {
    /// The slot and the digest of its pixels, unless it has none of its own.
    pixels: Option<(u16, u64)>,
    /// The slot of the stand-in that it is taking over from.
    replaces: Option<u16>,
    /// For a tile without pixels this is empty, and ends when its ancestors have faded in.
    fade_s: Range<f64>,
    finality: Finality,
    needed_in_round: u64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Held {
    slot: u16,
    level: u8,
}

/// What the ground of a tile shows: one tile of the pool fading in over another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Blend {
    under: Held,
    over: Held,
    opacity: f64,
}

impl Blend {
    /// The index entry for a cell of the given level.
    pub(super) fn entry(self, level: u8) -> IndexEntry {
        let [fine, coarse] = [self.over, self.under]
            .map(|held| TileReference { slot: held.slot, levels_up: level - held.level });
        let mixes_levels = self.over.level == level && self.under.level < level;
        let (fixed, by_level) =
            if mixes_levels { (0.0, self.opacity) } else { (self.opacity, 0.0) };
        IndexEntry::new(fine, coarse, fixed, by_level)
    }
}

impl Residency {
    pub(super) fn new(slots: u32, pace: Pace) -> Self {
        Self {
            pace,
            tiles: FxHashMap::default(),
            slots: slots as usize,
            free_slots: (1..slots as u16).rev().collect(),
            spare: Vec::new(),
            wishes: Vec::new(),
            round: 0,
            time_s: 0.0,
            awaited: 0,
            is_fading: false,
        }
    }

    pub(super) fn pace(&self) -> Pace {
        self.pace
    }

    /// Every tile is asked for again, and shown as it is meanwhile.
    pub(super) fn doubt_all(&mut self) {
        self.tiles.values_mut().for_each(|tile| tile.finality = Finality::Interim);
    }

    /// Whether the supply has answered for a tile.
    pub(super) fn has(&self, id: ExtendedTileId) -> bool {
        self.tiles.contains_key(&id)
    }

    /// How many needed tiles are still on their way.
    pub(super) fn awaited(&self) -> usize {
        self.awaited
    }

    /// Whether the view is as good as the imagery allows at present.
    pub(super) fn is_sharp(&self) -> bool {
        self.awaited == 0 && !self.is_fading
    }

    /// Whether nothing more will change until the view does.
    pub(super) fn is_final(&self) -> bool {
        self.wishes.is_empty() && !self.is_fading
    }

    /// Takes in what has been delivered, through `upload`, and wishes for the rest.
    pub(super) fn update(
        &mut self,
        needed: &[NeededTile],
        time_s: f64,
        supply: &mut dyn TileSupply,
        mut upload: impl FnMut(u16, Arc<TilePixels>),
    ) {
        let mut budget = match self.pace {
            Pace::Live => ((time_s - self.time_s) / FILL_S * self.slots as f64)
                .clamp(UPLOADS_A_FRAME[0], UPLOADS_A_FRAME[1]) as usize,
            Pace::Still => usize::MAX,
        };
        self.begin_round(needed, time_s);
        let mut is_full = false;
        for tile in needed {
            if self.finality(tile.id) != Some(Finality::Final)
                && budget > 0
                && let Some(start_s) = self.turn_s(tile.id)
                && let Some(Delivery { pixels, finality }) = supply.delivery(tile.id)
            {
                let held = self.tiles.get(&tile.id).and_then(|resident| resident.pixels);
                let resident = match pixels {
                    Some(pixels) if held.is_none_or(|(_, digest)| digest != pixels.digest()) => {
                        let Some(slot) = self.take_slot() else {
                            is_full = true;
                            break;
                        };
                        let held = Some((slot, pixels.digest()));
                        upload(slot, pixels);
                        budget -= 1;
                        self.admit(tile.id, held, start_s..start_s + self.fade_s(tile))
                    }
                    None if held.is_some() || !self.has(tile.id) => {
                        self.admit(tile.id, None, start_s..start_s)
                    }
                    _ => self.tiles.get_mut(&tile.id),
                };
                resident.into_iter().for_each(|resident| resident.finality = finality);
            }
        }
        self.end_round(needed, is_full);
        supply.request(&self.wishes);
    }

    /// What each needed tile shows at the time of the last update.
    pub(super) fn blends(&self, needed: &[NeededTile]) -> impl Iterator<Item = Blend> {
        let mut known = Vec::with_capacity(needed.len());
        needed.iter().map(move |&NeededTile { id, parent, .. }| {
            let nothing = Blend { under: BLACK, over: BLACK, opacity: 1.0 };
            let inherited = parent.map_or(nothing, |index| known[index]);
            let blend = self
                .tiles
                .get(&id)
                .and_then(|tile| tile.blend(id.level(), inherited, self.time_s))
                .unwrap_or(inherited);
            known.push(blend);
            blend
        })
    }

    fn begin_round(&mut self, needed: &[NeededTile], time_s: f64) {
        self.round += 1;
        self.time_s = time_s;
        for tile in needed {
            if let Some(resident) = self.tiles.get_mut(&tile.id) {
                resident.needed_in_round = self.round;
                if resident.fade_s.end <= time_s {
                    self.free_slots.extend(resident.replaces.take());
                }
            }
        }
        if self.tiles.len() > 2 * (self.slots + needed.len()) {
            self.tiles
                .retain(|_, tile| tile.pixels.is_some() || tile.needed_in_round == self.round);
        }
    }

    fn end_round(&mut self, needed: &[NeededTile], is_full: bool) {
        self.wishes.clear();
        (self.awaited, self.is_fading) = (0, false);
        for tile in needed {
            let resident = self.tiles.get(&tile.id);
            self.is_fading |= resident.is_some_and(|resident| resident.fade_s.end > self.time_s);
            let finality = resident.map_or(Finality::Interim, |resident| resident.finality);
            // What a full pool has no room for keeps showing its ancestors.
            if finality != Finality::Final && !is_full {
                self.wishes.push(tile.id);
                self.awaited += usize::from(finality == Finality::Interim);
            }
        }
    }

    fn finality(&self, id: ExtendedTileId) -> Option<Finality> {
        self.tiles.get(&id).map(|resident| resident.finality)
    }

    /// When a tile could start to fade in; `None` while its parent is unknown.
    fn turn_s(&self, id: ExtendedTileId) -> Option<f64> {
        let Some(parent) = id.parent() else { return Some(self.time_s) };
        Some(self.tiles.get(&parent)?.fade_s.end.max(self.time_s))
    }

    fn fade_s(&self, tile: &NeededTile) -> f64 {
        match self.pace {
            Pace::Still => 0.0,
            Pace::Live if tile.parent.is_none() && !self.has(tile.id) => 0.0,
            Pace::Live if tile.finest_level > f64::from(tile.id.level()) + 2.0 => HURRIED_FADE_S,
            Pace::Live => FADE_S,
        }
    }

    /// Records a tile, in place of any earlier answer for it.
    fn admit(
        &mut self,
        id: ExtendedTileId,
        pixels: Option<(u16, u64)>,
        fade_s: Range<f64>,
    ) -> Option<&mut Resident> {
        let earlier = self.tiles.remove(&id);
        self.free_slots.extend(earlier.as_ref().and_then(|earlier| earlier.replaces));
        let mut replaces = earlier.and_then(|earlier| earlier.pixels).map(|(slot, _)| slot);
        if fade_s.is_empty() {
            self.free_slots.extend(replaces.take());
        }
        let resident = Resident {
            pixels,
            replaces,
            fade_s,
            finality: Finality::Interim,
            needed_in_round: self.round,
        };
        Some(self.tiles.entry(id).or_insert(resident))
    }

    /// A free slot, or that of the tile which has gone unneeded for longest. Of equals the finest
    /// goes first, so that no tile outlasts its parent.
    fn take_slot(&mut self) -> Option<u16> {
        while self.free_slots.is_empty() {
            if self.spare.is_empty() {
                let unneeded = self
                    .tiles
                    .iter()
                    .filter(|(_, tile)| tile.pixels.is_some() && tile.needed_in_round < self.round);
                self.spare.extend(unneeded.map(|(&id, tile)| (Reverse(tile.needed_in_round), id)));
                self.spare.sort_unstable();
            }
            let (Reverse(round), id) = self.spare.pop()?;
            if let Entry::Occupied(tile) = self.tiles.entry(id)
                && tile.get().needed_in_round == round
            {
                let Resident { pixels, replaces, .. } = tile.remove();
                self.free_slots.extend(pixels.map(|(slot, _)| slot).into_iter().chain(replaces));
            }
        }
        self.free_slots.pop()
    }
}

impl Resident {
    /// What this tile shows, unless it leaves its ground to what it has inherited.
    fn blend(&self, level: u8, inherited: Blend, time_s: f64) -> Option<Blend> {
        let over = Held { slot: self.pixels?.0, level };
        let Range { start, end } = self.fade_s;
        let opacity = if time_s >= end { 1.0 } else { ((time_s - start) / (end - start)).max(0.0) };
        match self.replaces {
            Some(slot) => Some(Blend { under: Held { slot, level }, over, opacity }),
            None => (opacity > 0.0).then_some(Blend { under: inherited.over, over, opacity }),
        }
    }
}

#[cfg(test)]
mod tests;
