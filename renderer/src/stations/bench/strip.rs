//! The usual way, in two passes: the panorama into a strip, and the strip through the warp.

use std::sync::Arc;

use perigon_calibration::Calibration;
use perigon_geometry::{Sector, WallPoint};

use crate::gpu::view_of;
use crate::output::Output;
use crate::painter::Painter;
use crate::pass::Pass;
use crate::pipelines::{COLOUR_FORMAT, Pipelines, Program};

/// A stretch of the wall that neighbouring projectors cover without a gap, at their resolution.
pub(super) struct Strip {
    pub output: Output,
    canvas: wgpu::Texture,
    picture: wgpu::BindGroup,
    extent: wgpu::BindGroup,
}

impl Strip {
    /// As few as hold these sectors.
    pub(super) fn all_for(
        pipelines: &Pipelines,
        sectors: impl Iterator<Item = Sector>,
    ) -> Vec<Self> {
        let widest_px = f64::from(pipelines.gpu.device.limits().max_texture_dimension_2d);
        let mut stretches: Vec<Sector> = Vec::new();
        for sector in sectors {
            match stretches.last_mut() {
                Some(last)
                    if (last.min.u..=last.max.u).contains(&sector.min.u)
                        && sector.max.u - last.min.u <= widest_px * last.pixel.du =>
                {
                    last.max.u = last.max.u.max(sector.max.u);
                }
                _ => stretches.push(sector),
            }
        }
        stretches.iter().map(|stretch| Self::new(pipelines, stretch)).collect()
    }

    fn new(pipelines: &Pipelines, sector @ Sector { min, max, pixel }: &Sector) -> Self {
        let gpu = &pipelines.gpu;
        let corners = [WallPoint::new(min.u, 0.0), WallPoint::new(max.u, 1.0)];
        let size = [sector.pixels()[0], pixel.dv.recip()].map(|px| px.round() as u32);
        let canvas = gpu.canvas(size, COLOUR_FORMAT);
        let extent = gpu.uniform([min.u as f32, (max.u - min.u).recip() as f32]);
        Self {
            output: Output::filling(pipelines, Arc::new(Calibration::flat(size, corners)), size),
            picture: pipelines.bind_picture(&view_of(&canvas)),
            extent: gpu.bind(&pipelines.uniform_layout, [extent.as_entire_binding()]),
            canvas,
        }
    }

    pub(super) fn holds(&self, Output { sector, .. }: &Output) -> bool {
        self.output.sector.min.u <= sector.min.u && sector.max.u <= self.output.sector.max.u
    }

    /// The first pass.
    pub(super) fn paint(&self, painter: &mut Painter, encoder: &mut wgpu::CommandEncoder) {
        let mut pass = Pass::clearing(encoder, &self.canvas);
        painter.paint_globe(&mut pass, &self.output, Program::FirstPass);
    }

    /// The second.
    pub(super) fn warp(&self, pipelines: &mut Pipelines, pass: &mut Pass<'_>, output: &Output) {
        pass.commands.set_bind_group(1, &self.picture, &[]);
        pass.commands.set_bind_group(2, &self.extent, &[]);
        output.draw(pipelines, pass, Program::SecondPass);
    }
}
