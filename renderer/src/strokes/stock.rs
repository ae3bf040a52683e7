//! The plots whose strokes are on the GPU, or on their way there.

use std::sync::Arc;

use perigon_geometry::{VisibleTile, ExtendedTileId, Stroke};
use perigon_shaders::StrokeInstance;
use rustc_hash::FxHashMap;

use super::pages::{Pages, Run};
use crate::courier::Courier;
use crate::tiles::Pace;
use crate::{Gpu, TileSupply};

/// After so many strokes in a frame, the other plots wait for the next.
const UPLOADS_A_FRAME: usize = 20_000;
/// A plot that has gone unused for so many updates is dropped.
const KEPT_ROUNDS: u64 = 30;
/// A stand-in is drawn whole for each parcel, and cut to it by the GPU. From further up, that would
/// be many times a frame's usual work.
const MAX_LEVELS_UP: usize = 2;

#[derive(Default)]
pub(super) struct Stock {
    held: FxHashMap<ExtendedTileId, Held>,
    pages: Pages,
    round: u64,
    awaited: usize,
}

#[derive(Default)]
struct Held {
    arrived: Option<Batch>,
    /// The courier has it, so it can be drawn from the next update on.
    sent: Option<Batch>,
    round: u64,
}

/// A plot's strokes in one generation of the supply.
struct Batch {
    generation: u64,
    /// Unless there are none.
    run: Option<Run>,
}

impl Stock {
    /// Asks for each parcel's plot and its stand-ins, and sends for those that have been cut.
    pub(super) fn update(
        &mut self,
        gpu: &Gpu,
        courier: &mut Courier,
        parcels: &[VisibleTile],
        supply: &dyn TileSupply,
        pace: Pace,
    ) {
        let mut budget = if pace == Pace::Live { UPLOADS_A_FRAME } else { usize::MAX };
        let generation = supply.generation();
        (self.round, self.awaited) = (self.round + 1, 0);
        for parcel in parcels {
            for plot in lineage(parcel.plot) {
                let held = self.held.entry(plot).or_default();
                if std::mem::replace(&mut held.round, self.round) == self.round {
                    continue;
                }
                held.arrived = held.sent.take().or(held.arrived.take());
                if held.arrived.as_ref().is_some_and(|batch| batch.generation == generation) {
                    continue;
                }
                self.awaited += 1;
                if let Some(strokes) = supply.strokes(plot).filter(|_| budget > 0) {
                    budget = budget.saturating_sub(strokes.len());
                    let count = Some(strokes.len() as u32).filter(|&count| count > 0);
                    let run = count.and_then(|count| self.pages.take(gpu, count));
                    if let Some(run) = &run {
                        send(courier, strokes, run);
                    }
                    held.sent = Some(Batch { generation, run });
                }
            }
        }
        self.held.retain(|_, held| held.round + KEPT_ROUNDS > self.round);
        self.pages.sweep();
    }

    /// The plot itself or its nearest stand-in that has arrived, unless that has no strokes.
    pub(super) fn best_for(&self, plot: ExtendedTileId) -> Option<(ExtendedTileId, &Run)> {
        let (plot, batch) =
            lineage(plot).find_map(|plot| Some((plot, self.held.get(&plot)?.arrived.as_ref()?)))?;
        Some((plot, batch.run.as_ref()?))
    }

    pub(super) fn awaited(&self) -> usize {
        self.awaited
    }

    pub(super) fn memory_bytes(&self) -> u64 {
        self.pages.memory_bytes()
    }
}

fn lineage(plot: ExtendedTileId) -> impl Iterator<Item = ExtendedTileId> {
    [plot].into_iter().chain(plot.ancestors()).take(1 + MAX_LEVELS_UP)
}

fn send(courier: &mut Courier, strokes: Arc<[Stroke]>, to: &Run) {
    let (buffer, offset) = (to.buffer().clone(), to.offset_bytes());
    courier.add(move |belt| {
        let instances = Vec::from_iter(strokes.iter().map(StrokeInstance::from));
        belt.write_buffer(&buffer, offset, &instances);
    });
}
