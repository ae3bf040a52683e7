//! A GPU and the projectors that are plugged into it.

use std::sync::Arc;

use perigon_calibration::Calibration;
use perigon_frame::{Frame, TileSupply, Timing};
use perigon_geometry::Sector;

use crate::error::RenderError;
use crate::frame_renderer::FrameRenderer;
use crate::frame_sync::RenderWorker;
use crate::gpu::Gpu;
use crate::output::Output;
use crate::pass::Pass;
use crate::progress::Progress;
use crate::surface::Surface;
use crate::target::Target;
use crate::virtual_texture::Capacity;

/// Draws each of a GPU's projectors in one pass, always at full resolution.
pub struct ProjectorWorker {
    pub(crate) renderer: FrameRenderer,
    pub(crate) projectors: Vec<Projector>,
}

pub(crate) struct Projector {
    /// The projector's number among all those of the site.
    number: usize,
    pub output: Output,
    pub target: Target,
}

impl ProjectorWorker {
    /// A worker for projectors that each come with their number in the site. One without a window is
    /// drawn all the same, into a texture.
    pub fn new(
        gpu: &Gpu,
        projectors: Vec<(usize, Arc<Calibration>, Option<Surface>)>,
        supply: Box<dyn TileSupply>,
    ) -> Result<Self, RenderError> {
        let mut opened = Vec::new();
        for (number, calibration, surface) in projectors {
            let target = match surface {
                Some(surface) => Target::window(gpu, surface, opened.is_empty())?,
                None => Target::offscreen(gpu, calibration.pixels)?,
            };
            let output = Output::filling(gpu, calibration, target.size());
            opened.push(Projector { number, output, target });
        }
        let renderer = FrameRenderer::new(gpu, Capacity::MIN, supply, Timing::Live)?;
        Ok(Self { renderer, projectors: opened })
    }

    /// Takes in a frame, new calibrations and new sizes of windows. Returns whether anything changed.
    pub(crate) fn prepare(&mut self, frame: &Frame) -> bool {
        let mut has_changed = false;
        for Projector { number, output, target } in &mut self.projectors {
            let calibration = frame.calibrations.get(*number).unwrap_or(&output.calibration);
            if output.size() != target.size() || !Arc::ptr_eq(calibration, &output.calibration) {
                *output = Output::filling(&self.renderer.gpu, calibration.clone(), target.size());
                has_changed = true;
            }
        }
        self.renderer.prepare(frame, &sectors(&self.projectors)) | has_changed
    }

    /// Runs `draw` in a pass of its own for each projector that needs a picture.
    pub(crate) fn draw_each(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        has_changed: bool,
        mut draw: impl FnMut(&mut FrameRenderer, &mut Pass<'_>, &Output),
    ) -> Result<(), RenderError> {
        for Projector { output, target, .. } in &mut self.projectors {
            if let Some(texture) = target.acquire(output.size(), has_changed)? {
                draw(&mut self.renderer, &mut Pass::clearing(encoder, &texture), output);
            }
        }
        Ok(())
    }

    /// Submits a frame's commands, and waits for the GPU to finish them.
    pub(crate) fn finish(&self, encoder: wgpu::CommandEncoder) -> Result<Progress, RenderError> {
        self.renderer.gpu.run(encoder)?;
        let bytes = |Projector { output, target, .. }: &Projector| {
            output.memory_bytes() + target.memory_bytes()
        };
        Ok(self.renderer.progress(self.projectors.iter().map(bytes).sum()))
    }
}

fn sectors(projectors: &[Projector]) -> Vec<Sector> {
    projectors.iter().map(|projector| projector.output.sector).collect()
}

impl RenderWorker for ProjectorWorker {
    type Frame = Frame;

    fn draw(&mut self, frame: &Frame) -> Result<Progress, RenderError> {
        let has_changed = self.prepare(frame);
        let mut encoder = self.renderer.gpu.encoder();
        self.draw_each(&mut encoder, has_changed, FrameRenderer::draw)?;
        self.finish(encoder)
    }

    fn present(&mut self) {
        for projector in &mut self.projectors {
            projector.target.present();
        }
    }
}
