//! One window on a desktop, which shows the ring or its projectors side by side.
//!
//! On a software adapter a moving picture is drawn small and enlarged, at whatever size keeps it
//! fluid. As soon as it rests it is drawn again in full.

use std::sync::Arc;
use std::time::Instant;

use perigon_calibration::Calibration;
use perigon_frame::{Frame, Sprite, TileSupply, Timing};
use perigon_geometry::WallPoint;

use crate::error::RenderError;
use crate::frame_renderer::FrameRenderer;
use crate::frame_sync::RenderWorker;
use crate::gpu::{BindGroupKind, COLOUR_FORMAT, Gpu};
use crate::layers::{LayerRenderer, SpriteRenderer};
use crate::output::Output;
use crate::pass::Pass;
use crate::pipelines::{Program, ProgramState};
use crate::progress::Progress;
use crate::surface::Surface;
use crate::target::Target;
use crate::virtual_texture::Capacity;

/// Enough for a maximised window on most desktops, so that resizing seldom has to grow the pool.
const INITIAL_CAPACITY: Capacity = Capacity { slots: 512, page_table_side: 128 };
/// The range of drawing times that counts as fluid. A quicker moving picture may grow, and a slower
/// one must shrink.
const FLUID_S: [f64; 2] = [0.015, 0.030];
/// How long a picture must stand still before it is worth drawing in full.
const REST_S: f64 = 0.15;
/// The sizes that a moving picture is drawn at, as parts of the window's. Enlarging costs about
/// half as much as drawing, so sizes close to the full one would gain nothing.
const SCALES: [f64; 5] = [1.0, 0.6, 0.45, 0.33, 0.25];

static ENLARGE: Program = Program {
    shader: perigon_shaders::ENLARGE,
    state: ProgramState::opaque(&[BindGroupKind::Picture], &[]),
};

/// What the preview shows at one moment.
pub struct PreviewFrame {
    /// What is on the wall.
    pub frame: Frame,
    /// The size of the window that the panes were laid out for.
    pub window_px: [u32; 2],
    /// The rectangles of the window that show the wall.
    pub panes: Vec<Pane>,
    /// Help and captions, placed as if the window were the wall.
    pub window_sprites: Vec<Sprite>,
}

/// A rectangle of the preview that shows the wall through a calibration.
#[derive(Clone)]
pub struct Pane {
    /// A projector's calibration, or a flat one for the whole ring.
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
    renderer: FrameRenderer,
    target: Target,
    window_sprites: SpriteRenderer,
    layout: Option<Layout>,
    /// Which of [`SCALES`] a moving picture has.
    step: usize,
    moved_at_s: f64,
    is_showing_reduced: bool,
}

/// What depends on the window's size and its panes.
struct Layout {
    window_px: [u32; 2],
    panes: Vec<Pane>,
    outputs: Vec<Output>,
    whole_window: Output,
    reduced: Option<Reduced>,
}

/// The panes at a lower resolution, and the texture that they are drawn into.
struct Reduced {
    step: usize,
    outputs: Vec<Output>,
    texture: wgpu::Texture,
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
            renderer: FrameRenderer::new(gpu, INITIAL_CAPACITY, supply, Timing::Live)?,
            target: Target::window(gpu, surface, true)?,
            window_sprites: SpriteRenderer::default(),
            layout: None,
            step: 0,
            moved_at_s: 0.0,
            is_showing_reduced: false,
        })
    }
}

impl RenderWorker for PreviewWorker {
    type Frame = PreviewFrame;

    fn draw(
        &mut self,
        PreviewFrame { frame, window_px, panes, window_sprites }: &PreviewFrame,
    ) -> Result<Progress, RenderError> {
        let renderer = &mut self.renderer;
        let is_new = self
            .layout
            .take_if(|layout| layout.window_px != *window_px || layout.panes != *panes)
            .is_some();
        let layout =
            self.layout.get_or_insert_with(|| Layout::new(&renderer.gpu, *window_px, panes));

        // The tiles for the full resolution include those for any lower one.
        let sectors: Vec<_> = layout.outputs.iter().map(|output| output.sector).collect();
        let is_moving = renderer.prepare(frame, &sectors) | is_new;
        if is_moving {
            self.moved_at_s = frame.time_s;
        }
        let step = if frame.time_s - self.moved_at_s < REST_S { self.step } else { 0 };
        let sprites_changed = self.window_sprites.set_layers(std::iter::once(&window_sprites[..]));
        let has_changed = is_moving | sprites_changed | (self.is_showing_reduced && step == 0);

        let mut encoder = renderer.gpu.encoder();
        let texture = self.target.acquire(*window_px, has_changed)?;
        let started = Instant::now();
        if let Some(texture) = &texture {
            let mut pass = layout.draw(renderer, &mut encoder, texture, step);
            let (_, mut context) = renderer.layers_in_context(&mut pass, &layout.whole_window);
            self.window_sprites.draw(&mut context, 0..1);
            self.is_showing_reduced = step > 0;
        }
        renderer.gpu.run(encoder)?;
        if is_moving && texture.is_some() && renderer.gpu.adapter.is_software() {
            self.step = next_step(self.step, started.elapsed().as_secs_f64());
        }
        let progress = renderer.progress(self.target.memory_bytes());
        Ok(Progress { is_sharp: progress.is_sharp && !self.is_showing_reduced, ..progress })
    }

    fn present(&mut self) {
        self.target.present();
    }
}

/// The index into [`SCALES`] for the next moving picture, after one that took `took_s`.
fn next_step(step: usize, took_s: f64) -> usize {
    match FLUID_S {
        [quick_s, _] if took_s < quick_s => step.saturating_sub(1),
        [_, slow_s] if took_s > slow_s => (step + 1).min(SCALES.len() - 1),
        _ => step,
    }
}

impl Layout {
    fn new(gpu: &Gpu, window_px: [u32; 2], panes: &[Pane]) -> Self {
        let flat =
            Calibration::flat(window_px, [WallPoint::new(0.0, 0.0), WallPoint::new(1.0, 1.0)]);
        Self {
            window_px,
            panes: panes.to_vec(),
            outputs: outputs(gpu, panes, window_px, window_px),
            whole_window: Output::filling(gpu, Arc::new(flat), window_px),
            reduced: None,
        }
    }

    /// Draws the panes into the window's texture, and leaves the pass open for the window's sprites.
    fn draw<'a>(
        &mut self,
        renderer: &mut FrameRenderer,
        encoder: &'a mut wgpu::CommandEncoder,
        texture: &wgpu::Texture,
        step: usize,
    ) -> Pass<'a> {
        if step == 0 {
            let mut pass = Pass::clearing(encoder, texture);
            for output in &self.outputs {
                renderer.draw(&mut pass, output);
            }
            return pass;
        }
        self.reduced.take_if(|reduced| reduced.step != step);
        let reduced = self.reduced.get_or_insert_with(|| {
            let size = self.window_px.map(|side| (f64::from(side) * SCALES[step]).ceil() as u32);
            let texture = renderer.gpu.render_texture(size, COLOUR_FORMAT);
            let picture = renderer.gpu.bind_picture(&texture);
            Reduced {
                step,
                outputs: outputs(&renderer.gpu, &self.panes, self.window_px, size),
                texture,
                picture,
            }
        });
        let mut pass = Pass::clearing(encoder, &reduced.texture);
        for output in &reduced.outputs {
            renderer.draw(&mut pass, output);
        }
        drop(pass);

        let mut pass = Pass::clearing(encoder, texture);
        pass.draw_full_screen(&mut renderer.pipelines, &ENLARGE, &reduced.picture);
        pass
    }
}

/// The outputs for a window's panes, scaled to a texture of `texture_px`.
fn outputs(gpu: &Gpu, panes: &[Pane], window_px: [u32; 2], texture_px: [u32; 2]) -> Vec<Output> {
    let output = |pane: &Pane| {
        let scaled = |i: usize| pane.rect[i] * texture_px[i % 2] / window_px[i % 2];
        Output::new(
            gpu,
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
