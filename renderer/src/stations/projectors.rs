//! A GPU and the projectors that are plugged into it.

use std::sync::Arc;

use perigon_calibration::Calibration;
use perigon_geometry::Sector;

use crate::output::Output;
use crate::painter::Painter;
use crate::pass::Pass;
use crate::pipelines::Pipelines;
use crate::target::Target;
use crate::tiles::{Capacity, Pace};
use crate::{Frame, Gpu, Progress, RenderError, RenderWorker, Surface, TileSupply};

/// Draws each of a GPU's projectors in one pass, always at full resolution.
pub struct ProjectorWorker {
    pub(super) painter: Painter,
    pub(super) projectors: Vec<(Output, Target)>,
    /// Of each, among all the site's.
    numbers: Vec<usize>,
}

impl ProjectorWorker {
    /// Each projector comes with its number. One without a window is drawn all the same, into a texture.
    pub fn new(
        gpu: &Gpu,
        projectors: Vec<(usize, Arc<Calibration>, Option<Surface>)>,
        supply: Box<dyn TileSupply>,
    ) -> Result<Self, RenderError> {
        let pipelines = Pipelines::new(gpu);
        let (mut ready, numbers) =
            (Vec::new(), projectors.iter().map(|projector| projector.0).collect());
        for (_, calibration, surface) in projectors {
            let target = match surface {
                Some(surface) => Target::window(gpu, surface, ready.is_empty())?,
                None => Target::offscreen(gpu, calibration.pixels)?,
            };
            ready.push((Output::filling(&pipelines, calibration, target.size()), target));
        }
        let capacity = Capacity::for_sectors(&sectors(&ready));
        Ok(Self {
            painter: Painter::new(pipelines, capacity, supply, Pace::Live)?,
            projectors: ready,
            numbers,
        })
    }

    /// Takes in a frame, new calibrations and new sizes of windows. Says whether anything changed.
    pub(super) fn prepare(&mut self, frame: &Frame) -> bool {
        let mut has_changed = false;
        for ((output, target), &number) in self.projectors.iter_mut().zip(&self.numbers) {
            let calibration = frame.calibrations.get(number).unwrap_or(&output.calibration);
            if output.rect[2..] != target.size() || !Arc::ptr_eq(calibration, &output.calibration) {
                (*output, has_changed) = (
                    Output::filling(&self.painter.pipelines, calibration.clone(), target.size()),
                    true,
                );
            }
        }
        let sectors = sectors(&self.projectors);
        self.painter.globe.grow(&self.painter.pipelines, Capacity::for_sectors(&sectors));
        self.painter.prepare(frame, &sectors) | has_changed
    }

    /// Runs `paint` for each projector that needs a picture.
    pub(super) fn paint_each(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        has_changed: bool,
        mut paint: impl FnMut(&mut Painter, &mut Pass<'_>, &Output),
    ) -> Result<(), RenderError> {
        for (output, target) in &mut self.projectors {
            if let Some(texture) = target.acquire([output.rect[2], output.rect[3]], has_changed)? {
                paint(&mut self.painter, &mut Pass::clearing(encoder, &texture), output);
            }
        }
        Ok(())
    }

    /// Waits for the GPU.
    pub(super) fn finish(&self, encoder: wgpu::CommandEncoder) -> Result<Progress, RenderError> {
        self.gpu().run(encoder)?;
        let bytes =
            |(output, target): &(Output, Target)| output.memory_bytes() + target.memory_bytes();
        Ok(self.painter.progress(self.projectors.iter().map(bytes).sum()))
    }

    pub(super) fn gpu(&self) -> &Gpu {
        &self.painter.pipelines.gpu
    }
}

fn sectors(projectors: &[(Output, Target)]) -> Vec<Sector> {
    projectors.iter().map(|(output, _)| output.sector).collect()
}

impl RenderWorker for ProjectorWorker {
    type Frame = Frame;

    fn draw(&mut self, frame: &Frame) -> Result<Progress, RenderError> {
        let (has_changed, mut encoder) = (self.prepare(frame), self.gpu().encoder());
        self.paint_each(&mut encoder, has_changed, Painter::paint)?;
        self.finish(encoder)
    }

    fn present(&mut self) {
        self.projectors.iter_mut().for_each(|(_, target)| target.present());
    }
}
