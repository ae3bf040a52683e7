//! Lines and dots on one GPU.
//!
//! They come in plots, which are cut and thinned off the render threads as tiles are, and stay on
//! the GPU while they are in view. A frame thus costs the CPU a draw call for each plot, however many
//! strokes there are. Until a plot has come, its part of a near ancestor stands in.

mod lattice;
mod pages;
mod stock;

use std::ops::Range;

use perigon_geometry::{Panorama, VisibleTile, Sector, visible_tiles};
use perigon_shaders::{Placement, Variant};

use self::stock::Stock;
use crate::courier::Courier;
use crate::output::Output;
use crate::pass::Pass;
use crate::pipelines::{Pipelines, Program};
use crate::tiles::Pace;
use crate::vertices::FrameVertices;
use crate::{Frame, Gpu, TileSupply};

/// What the shader takes to be near the cut, and a stroke's reach.
const SLACK_U: f64 = 0.03;

#[derive(Default)]
pub(crate) struct Strokes {
    stock: Stock,
    shown: Option<(Panorama, Vec<Sector>, u64)>,
    parcels: Vec<VisibleTile>,
    draws: Vec<Draw>,
    placements: FrameVertices,
}

/// A parcel, and the strokes that it shows.
struct Draw {
    parcel: VisibleTile,
    buffer: wgpu::Buffer,
    strokes: Range<u32>,
    placement: Placement,
}

impl Strokes {
    /// Begins a frame, and says whether the picture changed.
    pub(crate) fn update(
        &mut self,
        gpu: &Gpu,
        courier: &mut Courier,
        frame: &Frame,
        sectors: &[Sector],
        supply: &dyn TileSupply,
        pace: Pace,
    ) -> bool {
        if !supply.has_strokes() {
            return !std::mem::take(self).draws.is_empty();
        }
        self.placements.begin_frame();
        let now = (frame.panorama, sectors.to_vec(), supply.generation());
        if self.shown.as_ref() != Some(&now) {
            (self.parcels, self.shown) = (visible_tiles(&frame.panorama, sectors), Some(now));
        } else if self.is_sharp() {
            return false;
        }
        self.stock.update(gpu, courier, &self.parcels, supply, pace);

        let place = Placement::within(&frame.panorama, frame.wall_height_px);
        self.draws.clear();
        self.draws.extend(self.parcels.iter().filter_map(|&parcel| {
            let (plot, run) = self.stock.best_for(parcel.plot)?;
            let (buffer, strokes) = (run.buffer().clone(), run.strokes.clone());
            Some(Draw { parcel, buffer, strokes, placement: place(&parcel, plot) })
        }));
        true
    }

    /// The globe's bindings must be set.
    pub(crate) fn draw(&mut self, pipelines: &mut Pipelines, pass: &mut Pass<'_>, output: &Output) {
        let Some((panorama, ..)) = &self.shown else { return };
        let (is_opened, has_cut) = (panorama.root().is_some(), panorama.opening_deg < 360.0);
        // Both are made now, even if no stroke is in sight, so that the first to come costs no frame.
        let lattice = output.lattice.get_or_init(|| lattice::bind(pipelines, output));
        let program = Program::Stroke(Variant::for_strokes(panorama));
        pipelines.warm_up(program, output.lighting, pass.format);

        let (mut draws, mut placements) = (Vec::new(), Vec::new());
        for draw @ Draw { parcel, placement, .. } in &self.draws {
            let columns @ [left, right] =
                [-1.0, 1.0].map(|side| parcel.u + side * (parcel.reach_u + SLACK_U));
            if is_opened || output.sector.shares_columns_with(columns) {
                let across =
                    (has_cut && (left < 0.0 || right > 1.0)).then(|| placement.across_cut());
                for placement in [*placement].into_iter().chain(across) {
                    draws.push(draw);
                    placements.push([placement; 4]);
                }
            }
        }
        if draws.is_empty() {
            return;
        }

        pass.commands.set_bind_group(2, lattice, &[]);
        pass.commands.set_vertex_buffer(1, self.placements.add(&pipelines.gpu, &placements));
        pass.commands.set_pipeline(pipelines.get(program, output.lighting, pass.format));
        output.aim(pass);
        let mut bound = None;
        for (first, Draw { buffer, strokes, .. }) in (0..).step_by(4).zip(draws) {
            if bound.replace(buffer) != Some(buffer) {
                pass.commands.set_vertex_buffer(0, buffer.slice(..));
            }
            pass.draw_instances(first..first + 4, strokes.clone());
        }
    }

    pub(crate) fn is_sharp(&self) -> bool {
        self.stock.awaited() == 0
    }

    pub(crate) fn memory_bytes(&self) -> u64 {
        self.stock.memory_bytes() + self.placements.memory_bytes()
    }
}
