//! Lines and dots on one GPU.
//!
//! They come in plots, which are cut and thinned off the render threads as tiles are, and stay on
//! the GPU while they are in view. A frame thus costs the CPU a draw call for each plot, however many
//! strokes there are. Until a plot has come, its part of the nearest ancestor stands in.

mod lattice;

use perigon_geometry::{Panorama, Parcel, Plot, Sector, parcels};
use perigon_shaders::{Placement, StrokeInstance, Variant};
use rustc_hash::FxHashMap;

use crate::output::Output;
use crate::pass::Pass;
use crate::pipelines::{Pipelines, Program};
use crate::tiles::Pace;
use crate::{Frame, Gpu, TileSupply};

/// After so many in a frame, the other plots wait for the next.
const UPLOADS_A_FRAME: usize = 10_000;
/// A plot that has gone unused for so many updates is dropped.
const KEPT_ROUNDS: u64 = 30;
/// What the shader takes to be near the cut, and a stroke's reach.
const SLACK_U: f64 = 0.03;

#[derive(Default)]
pub(crate) struct Strokes {
    held: FxHashMap<Plot, Held>,
    shown: Option<(Panorama, Vec<Sector>, u64)>,
    parcels: Vec<Parcel>,
    /// Each has two placements in the buffer.
    draws: Vec<(Parcel, Plot)>,
    placements: Option<wgpu::Buffer>,
    round: u64,
    pub awaited: usize,
}

#[derive(Default)]
struct Held {
    /// Of the supply's strokes that it has, if any have come.
    edition: Option<u64>,
    buffer: Option<wgpu::Buffer>,
    round: u64,
}

impl Strokes {
    /// Says whether the picture changed.
    pub(crate) fn update(
        &mut self,
        gpu: &Gpu,
        frame: &Frame,
        sectors: &[Sector],
        supply: &dyn TileSupply,
        pace: Pace,
    ) -> bool {
        let edition = supply.edition();
        if !supply.has_strokes() {
            return !std::mem::take(self).draws.is_empty();
        }
        if self.shown.as_ref().is_none_or(|shown| {
            (shown.0, &shown.1[..], shown.2) != (frame.panorama, sectors, edition)
        }) {
            (self.parcels, self.shown) = (
                parcels(&frame.panorama, sectors),
                Some((frame.panorama, sectors.to_vec(), edition)),
            );
        } else if self.awaited == 0 {
            return false;
        }
        self.take_in(
            gpu,
            supply,
            edition,
            if pace == Pace::Live { UPLOADS_A_FRAME } else { usize::MAX },
        );

        let best = |&parcel: &Parcel| {
            let plot = std::iter::successors(Some(parcel.plot), |plot| plot.parent())
                .find(|plot| self.held[plot].edition.is_some())?;
            self.held[&plot].buffer.is_some().then_some((parcel, plot))
        };
        self.draws = self.parcels.iter().filter_map(best).collect();
        let place = |(parcel, plot): &(Parcel, Plot)| {
            Placement::on_both_sides(&frame.panorama, parcel, *plot, frame.wall_height_px)
        };
        let placements: Vec<_> = self.draws.iter().flat_map(place).collect();
        self.placements.take_if(|buffer| buffer.size() < size_of_val(&placements[..]) as u64);
        let usage = wgpu::BufferUsages::VERTEX | wgpu::BufferUsages::COPY_DST;
        let buffer = self.placements.get_or_insert_with(|| {
            gpu.buffer(&vec![0u8; 2 * size_of_val(&placements[..]) + 4096], usage)
        });
        gpu.queue.write_buffer(buffer, 0, bytemuck::cast_slice(&placements));
        true
    }

    /// Asks for each parcel's plot and its ancestors, and uploads about `budget` strokes of them.
    fn take_in(&mut self, gpu: &Gpu, supply: &dyn TileSupply, edition: u64, mut budget: usize) {
        (self.round, self.awaited) = (self.round + 1, 0);
        for parcel in &self.parcels {
            for plot in std::iter::successors(Some(parcel.plot), |plot| plot.parent()) {
                let held = self.held.entry(plot).or_default();
                if std::mem::replace(&mut held.round, self.round) == self.round {
                    break;
                }
                if held.edition != Some(edition)
                    && let Some(strokes) = supply.strokes(plot).filter(|_| budget > 0)
                {
                    let instances: Vec<_> = strokes.iter().map(StrokeInstance::from).collect();
                    held.buffer = (!instances.is_empty())
                        .then(|| gpu.buffer(&instances, wgpu::BufferUsages::VERTEX));
                    (held.edition, budget) =
                        (Some(edition), budget.saturating_sub(instances.len()));
                }
                self.awaited += usize::from(held.edition != Some(edition));
            }
        }
        self.held.retain(|_, held| held.round + KEPT_ROUNDS > self.round);
    }

    /// The globe's bindings must be set.
    pub(crate) fn draw(&self, pipelines: &mut Pipelines, pass: &mut Pass<'_>, output: &Output) {
        let (Some((panorama, ..)), Some(placements), false) =
            (&self.shown, &self.placements, self.draws.is_empty())
        else {
            return;
        };
        pass.commands.set_bind_group(
            2,
            output.lattice.get_or_init(|| lattice::bind(pipelines, output)),
            &[],
        );
        pass.commands.set_pipeline(pipelines.get(
            Program::Stroke(Variant::from(panorama).for_strokes()),
            output.lighting,
            pass.format,
        ));
        output.aim(pass, output.rect);
        let Sector { min, max, .. } = output.sector;
        for (index, (parcel, plot)) in (0..).zip(&self.draws) {
            let reaches = |u: f64, reach_u: f64| {
                (parcel.u - u - (parcel.u - u).round()).abs() < parcel.reach_u + reach_u + SLACK_U
            };
            let is_seen =
                panorama.root().is_some() || reaches(min.u.midpoint(max.u), (max.u - min.u) / 2.0);
            let Some(buffer) = self.held[plot].buffer.as_ref().filter(|_| is_seen) else {
                continue;
            };
            pass.commands.set_vertex_buffer(0, buffer.slice(..));
            for side in 0..1 + u64::from(reaches(0.0, 0.0) && panorama.opening_deg < 360.0) {
                pass.commands.set_vertex_buffer(
                    1,
                    placements.slice((2 * index + side) * size_of::<Placement>() as u64..),
                );
                pass.commands
                    .draw(0..4, 0..(buffer.size() / size_of::<StrokeInstance>() as u64) as u32);
            }
        }
    }

    pub(crate) fn memory_bytes(&self) -> u64 {
        self.held.values().filter_map(|held| held.buffer.as_ref()).map(wgpu::Buffer::size).sum()
    }
}
