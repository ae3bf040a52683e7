//! The real projector path beside its two baselines, on the same outputs in the same formats.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use perigon_calibration::Calibration;
use perigon_geometry::{Sector, WallPoint};
use rustix::time::{ClockId, clock_gettime};

use crate::gpu::view_of;
use crate::output::Output;
use crate::painter::Painter;
use crate::pass::Pass;
use crate::pipelines::{COLOUR_FORMAT, Program};
use crate::{Frame, Progress, ProjectorStation, RenderError, Station};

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
    /// All the CPU's work for a frame, but only one pixel of each output is rasterised.
    WithoutRasterising,
}

/// A frame of the benchmark.
pub struct BenchFrame {
    /// What to draw.
    pub frame: Frame,
    /// How.
    pub method: Method,
    /// Each station adds the CPU time that its thread spent, in nanoseconds.
    pub cpu_ns: Arc<AtomicU64>,
}

/// A [`ProjectorStation`] that can also draw the baselines.
pub struct BenchStation {
    station: ProjectorStation,
    floor_picture: wgpu::BindGroup,
    strips: Vec<Strip>,
    one_pixel: wgpu::Texture,
}

/// A stretch of the wall that neighbouring projectors cover without a gap.
struct Strip {
    output: Output,
    canvas: wgpu::Texture,
    picture: wgpu::BindGroup,
    extent: wgpu::BindGroup,
}

impl BenchStation {
    /// Adds the baselines to a station.
    pub fn new(station: ProjectorStation) -> Self {
        let (gpu, pipelines) = (station.gpu(), &station.painter.pipelines);
        let size = station.projectors[0].1.size();
        let picture = gpu.texture("floor", size, 1, COLOUR_FORMAT);
        gpu.write(
            &picture,
            0,
            0,
            &(0..size[0] * size[1]).map(|i| i.wrapping_mul(0x9e37_79b9)).collect::<Vec<_>>(),
        );

        let widest_px = f64::from(gpu.device.limits().max_texture_dimension_2d);
        let mut stretches: Vec<Sector> = Vec::new();
        for (Output { sector, .. }, _) in &station.projectors {
            match stretches.last_mut() {
                Some(last)
                    if (last.min.u..=last.max.u).contains(&sector.min.u)
                        && sector.max.u - last.min.u <= widest_px * last.pixel.du =>
                {
                    last.max.u = last.max.u.max(sector.max.u);
                }
                _ => stretches.push(*sector),
            }
        }
        let strip = |sector: &Sector| {
            let corners = [WallPoint::new(sector.min.u, 0.0), WallPoint::new(sector.max.u, 1.0)];
            let size = [sector.pixels()[0], sector.pixel.dv.recip()].map(|px| px.round() as u32);
            let canvas = gpu.canvas(size, COLOUR_FORMAT);
            let extent =
                gpu.uniform([sector.min.u as f32, (sector.max.u - sector.min.u).recip() as f32]);
            Strip {
                output: Output::filling(
                    pipelines,
                    Arc::new(Calibration::flat(size, corners)),
                    size,
                ),
                picture: pipelines.bind_picture(&view_of(&canvas)),
                extent: gpu.bind(&pipelines.placement_layout, [extent.as_entire_binding()]),
                canvas,
            }
        };
        Self {
            floor_picture: pipelines.bind_picture(&view_of(&picture)),
            strips: stretches.iter().map(strip).collect(),
            one_pixel: gpu.canvas([1, 1], COLOUR_FORMAT),
            station,
        }
    }

    fn draw_by(&mut self, method: Method, frame: &Frame) -> Result<Progress, RenderError> {
        let Self { station, floor_picture, strips, one_pixel } = self;
        let mut encoder = station.gpu().encoder();
        match method {
            Method::Floor => false,
            Method::Bare => station.prepare(&Frame { sprites: Vec::new(), ..frame.clone() }),
            _ => station.prepare(frame),
        };
        match method {
            Method::OnePass | Method::Bare => station.paint_each(encoder, true, Painter::paint),
            Method::Floor => station.paint_each(encoder, true, |painter, pass, _| {
                pass.use_program(&mut painter.pipelines, Program::Floor);
                pass.fill_from(floor_picture);
            }),
            Method::TwoPasses => {
                for Strip { output, canvas, .. } in &*strips {
                    station.painter.paint_globe(
                        &mut Pass::clearing(&mut encoder, canvas),
                        output,
                        Program::FirstPass,
                    );
                }
                station.paint_each(encoder, true, |painter, pass, output| {
                    let holds = |strip: &&Strip| {
                        strip.output.sector.min.u <= output.sector.min.u
                            && output.sector.max.u <= strip.output.sector.max.u
                    };
                    if let Some(strip) = strips.iter().find(holds) {
                        pass.commands.set_bind_group(1, &strip.picture, &[]);
                        pass.commands.set_bind_group(2, &strip.extent, &[]);
                        output.draw(&mut painter.pipelines, pass, Program::SecondPass);
                    }
                })
            }
            Method::WithoutRasterising => {
                for (output, _) in &station.projectors {
                    station.painter.paint(&mut Pass::clearing(&mut encoder, one_pixel), output);
                }
                station.paint_each(encoder, false, Painter::paint)
            }
        }
    }
}

impl Station for BenchStation {
    type Frame = BenchFrame;

    fn draw(
        &mut self,
        BenchFrame { frame, method, cpu_ns }: &BenchFrame,
    ) -> Result<Progress, RenderError> {
        let started_ns = thread_cpu_ns();
        let progress = self.draw_by(*method, frame);
        cpu_ns.fetch_add(thread_cpu_ns() - started_ns, Ordering::Relaxed);
        progress
    }

    fn present(&mut self) {}
}

/// The CPU time that this thread has used. Unlike a clock, it stands still while the thread waits for a core.
pub fn thread_cpu_ns() -> u64 {
    let time = clock_gettime(ClockId::ThreadCPUTime);
    time.tv_sec as u64 * 1_000_000_000 + time.tv_nsec as u64
}
