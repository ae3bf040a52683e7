//! One window on a desktop, which shows the ring or its projectors side by side.
//!
//! On a software adapter a moving picture is drawn small and enlarged, at whatever size keeps it
//! fluid. As soon as it rests it is drawn again in full.

use std::sync::Arc;
use std::time::Instant;

use perigon_calibration::Calibration;
use perigon_geometry::WallPoint;

use crate::gpu::view_of;
use crate::output::Output;
use crate::painter::Painter;
use crate::pass::Pass;
use crate::pipelines::{COLOUR_FORMAT, Pipelines, Program};
use crate::sprites::Sprites;
use crate::target::Target;
use crate::tiles::{Capacity, Pace};
use crate::{Frame, Gpu, Progress, RenderError, Sprite, RenderWorker, Surface, TileSupply};

/// Enough for a maximised window on most desktops, so that resizing reloads nothing.
const FIRST_CAPACITY: Capacity = Capacity { slots: 512, index_side: 128 };
/// A moving picture that takes less time than this may grow, and one that takes more must shrink.
const FLUID_S: [f64; 2] = [0.015, 0.030];
/// How long a picture must stand still before it is worth drawing in full.
const REST_S: f64 = 0.15;
/// The sizes that a moving picture is drawn at, as parts of the window's. Enlarging costs about
/// half as much as drawing, so sizes close to the full one would gain nothing.
const SCALES: [f64; 5] = [1.0, 0.6, 0.45, 0.33, 0.25];

/// What the preview shows at one moment.
pub struct PreviewFrame {
    /// The wall.
    pub frame: Frame,
    /// The size of the window that the panes were laid out for.
    pub window_px: [u32; 2],
    /// The views of it.
    pub panes: Vec<Pane>,
    /// Help and captions, placed as if the window were the wall.
    pub notes: Vec<Sprite>,
}

/// A rectangle of the preview that shows the wall through a calibration.
#[derive(Clone)]
pub struct Pane {
    /// A projector's, or a flat one for the whole ring.
    pub calibration: Arc<Calibration>,
    /// Left, top, width and height, within the window and not empty.
    pub rect: [u32; 4],
}

impl PartialEq for Pane {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.calibration, &other.calibration) && self.rect == other.rect
    }
}

/// Draws the preview window.
pub struct PreviewWorker {
    painter: Painter,
    target: Target,
    notes: Sprites,
    layout: Option<Layout>,
    /// Which of [`SCALES`] a moving picture has.
    step: usize,
    moved_at_s: f64,
    is_showing_small: bool,
}

/// What depends on the window's size and its panes.
struct Layout {
    window_px: [u32; 2],
    panes: Vec<Pane>,
    outputs: Vec<Output>,
    whole_window: Output,
    small: Option<Small>,
}

/// The same at a lower resolution.
struct Small {
    step: usize,
    outputs: Vec<Output>,
    canvas: wgpu::Texture,
    picture: wgpu::BindGroup,
}

impl PreviewWorker {
    /// A preview in a window.
    pub fn new(
        gpu: &Gpu,
        surface: Surface,
        supply: Box<dyn TileSupply>,
    ) -> Result<Self, RenderError> {
        Ok(Self {
            painter: Painter::new(Pipelines::new(gpu), FIRST_CAPACITY, supply, Pace::Live)?,
            target: Target::window(gpu, surface, true)?,
            notes: Sprites::default(),
            layout: None,
            step: 0,
            moved_at_s: 0.0,
            is_showing_small: false,
        })
    }
}

impl RenderWorker for PreviewWorker {
    type Frame = PreviewFrame;

    fn draw(
        &mut self,
        PreviewFrame { frame, window_px, panes, notes }: &PreviewFrame,
    ) -> Result<Progress, RenderError> {
        let Self { painter, .. } = self;
        let gpu = painter.pipelines.gpu.clone();
        let is_new = self
            .layout
            .take_if(|layout| layout.window_px != *window_px || layout.panes != *panes)
            .is_some();
        let layout =
            self.layout.get_or_insert_with(|| Layout::new(&painter.pipelines, *window_px, panes));

        // The tiles for the full resolution include those for any lower one.
        let sectors: Vec<_> = layout.outputs.iter().map(|output| output.sector).collect();
        painter.globe.grow(&painter.pipelines, Capacity::for_sectors(&sectors));
        let is_moving = painter.prepare(frame, &sectors) | is_new;
        if is_moving {
            self.moved_at_s = frame.time_s;
        }
        let step = if frame.time_s - self.moved_at_s < REST_S { self.step } else { 0 };
        let has_changed =
            is_moving | self.notes.update(notes) | (self.is_showing_small && step == 0);

        let mut encoder = gpu.encoder();
        let texture = self.target.acquire(*window_px, has_changed)?;
        let started = Instant::now();
        if let Some(texture) = &texture {
            let mut pass = layout.paint(painter, &mut encoder, texture, step);
            self.notes.draw(&mut painter.pipelines, &mut pass, &layout.whole_window);
            self.is_showing_small = step > 0;
        }
        gpu.run(encoder)?;
        if is_moving && texture.is_some() && gpu.adapter.is_software() {
            self.step = next_step(self.step, started.elapsed().as_secs_f64());
        }
        let progress = painter.progress(self.target.memory_bytes());
        Ok(Progress { is_sharp: progress.is_sharp && !self.is_showing_small, ..progress })
    }

    fn present(&mut self) {
        self.target.present();
    }
}

fn next_step(step: usize, took_s: f64) -> usize {
    match FLUID_S {
        [quick_s, _] if took_s < quick_s => step.saturating_sub(1),
        [_, slow_s] if took_s > slow_s => (step + 1).min(SCALES.len() - 1),
        _ => step,
    }
}

impl Layout {
    fn new(pipelines: &Pipelines, window_px: [u32; 2], panes: &[Pane]) -> Self {
        let flat =
            Calibration::flat(window_px, [WallPoint::new(0.0, 0.0), WallPoint::new(1.0, 1.0)]);
        Self {
            window_px,
            panes: panes.to_vec(),
            outputs: outputs(pipelines, panes, window_px, window_px),
            whole_window: Output::filling(pipelines, Arc::new(flat), window_px),
            small: None,
        }
    }

    /// Draws the panes into the window's texture, and leaves the pass open for the notes.
    fn paint<'a>(
        &mut self,
        painter: &mut Painter,
        encoder: &'a mut wgpu::CommandEncoder,
        texture: &wgpu::Texture,
        step: usize,
    ) -> Pass<'a> {
        if step == 0 {
            let mut pass = Pass::clearing(encoder, texture);
            self.outputs.iter().for_each(|output| painter.paint(&mut pass, output));
            return pass;
        }
        self.small.take_if(|small| small.step != step);
        let small = self.small.get_or_insert_with(|| {
            let size = self.window_px.map(|side| (f64::from(side) * SCALES[step]).ceil() as u32);
            let canvas = painter.pipelines.gpu.canvas(size, COLOUR_FORMAT);
            let picture = painter.pipelines.bind_picture(&view_of(&canvas));
            Small {
                step,
                outputs: outputs(&painter.pipelines, &self.panes, self.window_px, size),
                canvas,
                picture,
            }
        });
        let mut pass = Pass::clearing(encoder, &small.canvas);
        small.outputs.iter().for_each(|output| painter.paint(&mut pass, output));
        drop(pass);

        let mut pass = Pass::clearing(encoder, texture);
        pass.use_program(&mut painter.pipelines, Program::Enlarge);
        pass.fill_from(&small.picture);
        pass
    }
}

/// The panes of a window, on a canvas of another size.
fn outputs(
    pipelines: &Pipelines,
    panes: &[Pane],
    window_px: [u32; 2],
    canvas_px: [u32; 2],
) -> Vec<Output> {
    let output = |pane: &Pane| {
        let scaled = |i: usize| pane.rect[i] * canvas_px[i % 2] / window_px[i % 2];
        Output::new(
            pipelines,
            pane.calibration.clone(),
            [scaled(0), scaled(1), scaled(2).max(1), scaled(3).max(1)],
        )
    };
    panes.iter().map(output).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_resolution_settles_where_the_picture_is_fluid() {
        for (full_s, expected) in [(0.01, 1.0), (0.06, 0.6), (0.2, 0.33), (5.0, 0.25)] {
            let mut step = 2;
            for _ in 0..10 {
                step = next_step(step, full_s * SCALES[step].powi(2));
            }
            assert_eq!(SCALES[step], expected, "{full_s} s in full");
        }
    }
}
