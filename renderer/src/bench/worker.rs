//! A render worker that draws each frame by the method asked for, and times it.

use std::sync::mpsc::Sender;

use perigon_frame::{Frame, Layer};
use perigon_geometry::Quality;

use super::sharpness;
use super::strip::Strip;
use super::timers::GpuTimer;
use crate::cpu_time::thread_cpu_ms;
use crate::error::RenderError;
use crate::frame_renderer::FrameRenderer;
use crate::frame_sync::RenderWorker;
use crate::gpu::{BindGroupKind, COLOUR_FORMAT};
use crate::pass::Pass;
use crate::pipelines::{Program, ProgramState};
use crate::progress::Progress;
use crate::workers::ProjectorWorker;

static COPY: Program = Program {
    shader: perigon_shaders::bench::COPY,
    state: ProgramState::opaque(&[BindGroupKind::Picture], &[]),
};
static FLOOR: Program = Program {
    shader: perigon_shaders::bench::FLOOR,
    state: ProgramState::opaque(&[BindGroupKind::Picture], &[]),
};

/// How a benchmark frame is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// In one pass, as in the show.
    OnePass,
    /// In one pass, without sprites such as labels, markers and cursors.
    Bare,
    /// In one pass, in the quality `fast`, whichever the frame names.
    Fast,
    /// Two bilinear fetches and a mix, and nothing else. Both come from one plain texture of an
    /// output's size, texel for pixel and at half that, in the order in which it lies in memory.
    Floor,
    /// One bilinear fetch from the floor's texture, texel for pixel, and nothing else.
    Copy,
    /// The globe's shader without the blend, into a strip that holds just this GPU's part of
    /// the wall; then a warp and a blend from the strip. It draws no sprites.
    TwoPasses,
    /// All the CPU's work for a frame, but the GPU draws only one pixel of each output, and one
    /// stroke of each tile.
    WithoutRasterising,
    /// A patch of the wall in one pass and in two, for [`Reading::sharpness`].
    BothWays,
}

/// A frame of the benchmark.
pub struct BenchFrame {
    /// The frame to draw.
    pub frame: Frame,
    /// How to draw the frame.
    pub method: Method,
    /// Where each worker sends its reading of the frame.
    pub readings: Sender<Reading>,
}

/// What a worker measured in one frame.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reading {
    /// The CPU time that the worker's thread spent.
    pub cpu_ms: f64,
    /// The CPU time that the GPU's upload thread spent on what this frame submitted.
    pub upload_cpu_ms: f64,
    /// The time between the GPU's timestamps before and after the passes, where it has them.
    pub gpu_ms: Option<f64>,
    /// How many times stronger the finest detail is after one pass than after two.
    pub sharpness: Option<f64>,
}

/// A [`ProjectorWorker`] that can also draw the baselines.
pub struct BenchWorker {
    worker: ProjectorWorker,
    timer: Option<GpuTimer>,
    floor_picture: wgpu::BindGroup,
    strips: Vec<Strip>,
    one_pixel: wgpu::Texture,
}

impl BenchWorker {
    /// Adds the baselines to a worker.
    pub fn new(worker: ProjectorWorker) -> Self {
        let gpu = &worker.renderer.gpu;
        let size = worker.projectors[0].target.size();
        let noise: Vec<_> = (0..size[0] * size[1]).map(|i| i.wrapping_mul(0x9e37_79b9)).collect();
        let picture = gpu.filled_texture("floor", size, COLOUR_FORMAT, &noise);
        let sectors = worker.projectors.iter().map(|projector| projector.output.sector);
        Self {
            timer: GpuTimer::new(gpu),
            floor_picture: gpu.bind_picture(&picture),
            strips: Strip::all_for(gpu, sectors),
            one_pixel: gpu.render_texture([1, 1], COLOUR_FORMAT),
            worker,
        }
    }

    fn draw_by(
        &mut self,
        method: Method,
        encoder: &mut wgpu::CommandEncoder,
    ) -> Result<(), RenderError> {
        let Self { worker, floor_picture, strips, one_pixel, .. } = self;
        match method {
            Method::OnePass | Method::Bare | Method::Fast => {
                worker.draw_each(encoder, true, FrameRenderer::draw)
            }
            Method::Floor => worker.draw_each(encoder, true, |renderer, pass, _| {
                pass.draw_full_screen(&mut renderer.pipelines, &FLOOR, floor_picture);
            }),
            Method::Copy => worker.draw_each(encoder, true, |renderer, pass, _| {
                pass.draw_full_screen(&mut renderer.pipelines, &COPY, floor_picture);
            }),
            Method::TwoPasses | Method::BothWays => {
                for strip in &*strips {
                    strip.draw(&mut worker.renderer, encoder);
                }
                worker.draw_each(encoder, true, |renderer, pass, output| {
                    if let Some(strip) = strips.iter().find(|strip| strip.holds(output)) {
                        strip.warp(&mut renderer.pipelines, pass, output);
                    }
                })
            }
            Method::WithoutRasterising => {
                for projector in &worker.projectors {
                    let mut pass = Pass::clearing(encoder, one_pixel);
                    pass.max_instances = 1;
                    worker.renderer.draw(&mut pass, &projector.output);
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
            Method::Floor | Method::Copy => {}
            Method::Bare => _ = self.worker.prepare(&without_sprites(frame)),
            Method::Fast => {
                _ = self.worker.prepare(&Frame { quality: Some(Quality::Fast), ..frame.clone() })
            }
            _ => _ = self.worker.prepare(frame),
        }
        let timer = self.timer.clone().filter(|_| *method != Method::WithoutRasterising);
        let mut encoder = self.worker.renderer.gpu.encoder();
        if let Some(timer) = &timer {
            timer.start(&mut encoder);
        }
        self.draw_by(*method, &mut encoder)?;
        if let Some(timer) = &timer {
            timer.stop(&mut encoder);
        }
        let progress = self.worker.finish(encoder)?;

        let renderer = &mut self.worker.renderer;
        let mut reading = Reading {
            cpu_ms: thread_cpu_ms() - started_ms,
            upload_cpu_ms: renderer.uploads.take_cpu_ms(),
            ..Reading::default()
        };
        if let Some(timer) = &timer {
            reading.gpu_ms = Some(timer.read_ms(&renderer.gpu)?);
        }
        if *method == Method::BothWays {
            reading.sharpness = Some(sharpness::compare(renderer, &self.strips[0])?);
        }
        readings.send(reading).ok();
        Ok(progress)
    }

    fn present(&mut self) {}
}

fn without_sprites(frame: &Frame) -> Frame {
    let mut bare = frame.clone();
    bare.layers.retain(|layer| !matches!(layer, Layer::Sprites(_)));
    bare
}
