//! The real projector path beside its two baselines, on the same outputs in the same formats.

mod sharpness;
mod stopwatch;
mod strip;

use std::sync::mpsc::Sender;

use self::stopwatch::Stopwatch;
pub use self::stopwatch::thread_cpu_ms;
use self::strip::Strip;
use crate::gpu::view_of;
use crate::painter::Painter;
use crate::pass::Pass;
use crate::pipelines::{COLOUR_FORMAT, Program};
use crate::{Frame, Progress, ProjectorWorker, RenderError, RenderWorker};

/// How a benchmark frame is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// As in the show.
    OnePass,
    /// The same without labels, markers and cursors.
    Bare,
    /// Two bilinear fetches and a mix, and nothing else. Both come from one plain texture of an
    /// output's size, texel for pixel and at half that, in the order in which it lies in memory.
    Floor,
    /// The same panorama shader without the blend, into a strip that holds just this GPU's part of
    /// the wall; then a warp and a blend from the strip. It draws no sprites.
    TwoPasses,
    /// All the CPU's work for a frame, but the GPU draws only one pixel of each output, and one
    /// stroke of each plot.
    WithoutRasterising,
    /// A patch of the wall in one pass and in two, for [`Reading::sharpness`].
    BothWays,
}

/// A frame of the benchmark.
pub struct BenchFrame {
    /// What to draw.
    pub frame: Frame,
    /// How.
    pub method: Method,
    /// Each station sends one.
    pub readings: Sender<Reading>,
}

/// What a station measured in one frame.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reading {
    /// The CPU time that its thread spent.
    pub cpu_ms: f64,
    /// Between the GPU's timestamps before and after the passes, where it has them.
    pub gpu_ms: Option<f64>,
    /// How many times stronger the finest detail is after one pass than after two.
    pub sharpness: Option<f64>,
}

/// A [`ProjectorWorker`] that can also draw the baselines.
pub struct BenchWorker {
    station: ProjectorWorker,
    stopwatch: Option<Stopwatch>,
    floor_picture: wgpu::BindGroup,
    strips: Vec<Strip>,
    one_pixel: wgpu::Texture,
}

impl BenchWorker {
    /// Adds the baselines to a station.
    pub fn new(station: ProjectorWorker) -> Self {
        let (gpu, pipelines) = (station.gpu(), &station.painter.pipelines);
        let size = station.projectors[0].1.size();
        let noise: Vec<_> = (0..size[0] * size[1]).map(|i| i.wrapping_mul(0x9e37_79b9)).collect();
        let picture = gpu.filled_texture("floor", size, COLOUR_FORMAT, &noise);
        let sectors = station.projectors.iter().map(|(output, _)| output.sector);
        Self {
            stopwatch: Stopwatch::new(gpu),
            floor_picture: pipelines.bind_picture(&view_of(&picture)),
            strips: Strip::all_for(pipelines, sectors),
            one_pixel: gpu.canvas([1, 1], COLOUR_FORMAT),
            station,
        }
    }

    fn paint(
        &mut self,
        method: Method,
        encoder: &mut wgpu::CommandEncoder,
    ) -> Result<(), RenderError> {
        let Self { station, floor_picture, strips, one_pixel, .. } = self;
        match method {
            Method::OnePass | Method::Bare => station.paint_each(encoder, true, Painter::paint),
            Method::Floor => station.paint_each(encoder, true, |painter, pass, _| {
                pass.use_program(&mut painter.pipelines, Program::Floor);
                pass.fill_from(floor_picture);
            }),
            Method::TwoPasses | Method::BothWays => {
                strips.iter().for_each(|strip| strip.paint(&mut station.painter, encoder));
                station.paint_each(encoder, true, |painter, pass, output| {
                    if let Some(strip) = strips.iter().find(|strip| strip.holds(output)) {
                        strip.warp(&mut painter.pipelines, pass, output);
                    }
                })
            }
            Method::WithoutRasterising => {
                for (output, _) in &station.projectors {
                    let mut pass = Pass::clearing(encoder, one_pixel).sparing();
                    station.painter.paint(&mut pass, output);
                }
                Ok(())
            }
        }
    }
}

impl RenderWorker for BenchWorker {
    type Frame = BenchFrame;

    fn draw(
        &mut self,
        BenchFrame { frame, method, readings }: &BenchFrame,
    ) -> Result<Progress, RenderError> {
        let started_ms = thread_cpu_ms();
        match method {
            Method::Floor => false,
            Method::Bare => self.station.prepare(&Frame { sprites: Vec::new(), ..frame.clone() }),
            _ => self.station.prepare(frame),
        };
        let stopwatch = self.stopwatch.clone().filter(|_| *method != Method::WithoutRasterising);
        let mut encoder = self.station.gpu().encoder();
        stopwatch.iter().for_each(|stopwatch| stopwatch.start(&mut encoder));
        self.paint(*method, &mut encoder)?;
        stopwatch.iter().for_each(|stopwatch| stopwatch.stop(&mut encoder));
        let progress = self.station.finish(encoder)?;

        let painter = &mut self.station.painter;
        let reading = Reading {
            cpu_ms: thread_cpu_ms() - started_ms,
            gpu_ms: stopwatch
                .map(|stopwatch| stopwatch.read_ms(&painter.pipelines.gpu))
                .transpose()?,
            sharpness: (*method == Method::BothWays)
                .then(|| sharpness::compare(painter, &self.strips[0]))
                .transpose()?,
        };
        readings.send(reading).ok();
        Ok(progress)
    }

    fn present(&mut self) {}
}
