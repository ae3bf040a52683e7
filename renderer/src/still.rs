//! One frame as pixels in memory, through the same pass as the show.
//!
//! The wall is drawn in patches and handed over in bands, so its size is bound neither by the
//! GPU's largest texture nor by memory.

use std::sync::Arc;
use std::time::{Duration, Instant};

use perigon_calibration::{Calibration, Light};
use perigon_frame::{Frame, TileSupply, Timing};
use perigon_geometry::WallPoint;

use crate::error::RenderError;
use crate::frame_renderer::FrameRenderer;
use crate::gpu::readback::read_rows;
use crate::gpu::{BindGroupKind, COLOUR_FORMAT, Gpu};
use crate::output::{MeshDraw, Output};
use crate::pass::Pass;
use crate::pipelines::{Program, ProgramState, WARP_MESH};
use crate::virtual_texture::Capacity;

/// The largest width and height of a patch.
const PATCH_PX: [u32; 2] = [2048, 1024];

static STMAP: Program = Program {
    shader: perigon_shaders::STMAP,
    state: ProgramState::opaque(&[BindGroupKind::Output], WARP_MESH),
};

/// What a still is a picture of.
pub enum Subject {
    /// The wall, unrolled. The number is how many turns of it show, centred on its middle.
    Wall(f64),
    /// What one projector emits.
    Projector(Arc<Calibration>),
}

/// What a still shows in place of the frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pattern {
    /// u, v and the blend weight, as big-endian 16-bit RGB.
    Stmap,
}

/// A picture to be drawn.
pub struct Still {
    /// What the picture shows.
    pub subject: Subject,
    /// The picture's width and height.
    pub size: [u32; 2],
    /// A pattern to draw in place of the frame. With none, the frame is drawn as 8-bit sRGB.
    pub pattern: Option<Pattern>,
}

impl Still {
    /// Waits for the frame's tiles, and hands `take_rows` the RGB picture, some rows at a time.
    /// Fails with [`RenderError::Shader`] if one of the frame's shader layers cannot be drawn.
    pub fn draw<E: From<RenderError>>(
        &self,
        gpu: &Gpu,
        frame: &Frame,
        supply: Box<dyn TileSupply>,
        take_rows: impl FnMut(&[u8]) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut renderer = FrameRenderer::new(gpu, Capacity::MIN, supply, Timing::Blocking)?;
        self.draw_with(&mut renderer, frame, None, take_rows)
    }

    /// Draws with a renderer that may hold tiles already, and waits for the others until `deadline`.
    pub(crate) fn draw_with<E: From<RenderError>>(
        &self,
        renderer: &mut FrameRenderer,
        frame: &Frame,
        deadline: Option<Instant>,
        mut take_rows: impl FnMut(&[u8]) -> Result<(), E>,
    ) -> Result<(), E> {
        let pixel_bytes = if self.pattern.is_some() { 6 } else { 3 };
        let row_bytes = self.size[0] as usize * pixel_bytes;
        for band in self.bands() {
            let mut rows = vec![0; row_bytes * band[0].pixels[1] as usize];
            let mut left = 0;
            for patch in band {
                let width = patch.pixels[0] as usize * pixel_bytes;
                let texture = self.draw_patch(renderer, frame, patch, deadline)?;
                read_rows(&renderer.gpu, &texture, |y, rgba| {
                    self.convert(rgba, &mut rows[y * row_bytes + left..][..width])
                })?;
                left += width;
            }
            take_rows(&rows)?;
        }
        Ok(())
    }

    /// The calibrations of the patches, in bands from the top.
    fn bands(&self) -> Vec<Vec<Arc<Calibration>>> {
        let turns = match &self.subject {
            Subject::Wall(turns) => turns,
            Subject::Projector(calibration) => {
                // An stmap holds the blend alone, so that its weights sum to one.
                let light = calibration.light.map(|light| {
                    if self.pattern.is_some() { Light { gain: 1.0, ..light } } else { light }
                });
                return vec![vec![Arc::new(Calibration {
                    pixels: self.size,
                    warp: calibration.warp.clone(),
                    light,
                    tone: calibration.tone,
                })]];
            }
        };
        let [width, height] = self.size;
        let corner = |x: u32, y: u32| {
            WallPoint::new(
                0.5 + (f64::from(x) / f64::from(width) - 0.5) * turns,
                f64::from(y) / f64::from(height),
            )
        };
        let patch = |x: u32, y: u32| {
            let pixels = [PATCH_PX[0].min(width - x), PATCH_PX[1].min(height - y)];
            Arc::new(Calibration::flat(
                pixels,
                [corner(x, y), corner(x + pixels[0], y + pixels[1])],
            ))
        };
        let band = |y| (0..width).step_by(PATCH_PX[0] as usize).map(|x| patch(x, y)).collect();
        (0..height).step_by(PATCH_PX[1] as usize).map(band).collect()
    }

    /// Submits the commands that draw one patch, and returns the texture that they draw into.
    fn draw_patch(
        &self,
        renderer: &mut FrameRenderer,
        frame: &Frame,
        patch: Arc<Calibration>,
        deadline: Option<Instant>,
    ) -> Result<wgpu::Texture, RenderError> {
        let gpu = renderer.gpu.clone();
        let size = patch.pixels;
        gpu.check_fits(size)?;
        let output = Output::filling(&gpu, patch, size);
        let texture = gpu.render_texture(
            size,
            if self.pattern.is_some() { wgpu::TextureFormat::Rgba16Uint } else { COLOUR_FORMAT },
        );
        let mut encoder = gpu.encoder();
        let mut pass = Pass::clearing(&mut encoder, &texture);
        match self.pattern {
            Some(Pattern::Stmap) => {
                output.draw(&mut renderer.pipelines, &mut pass, MeshDraw::of(&STMAP))
            }
            None => {
                renderer.prepare(frame, &[output.sector]);
                while !renderer.is_sharp()
                    && deadline.is_none_or(|deadline| Instant::now() < deadline)
                {
                    std::thread::sleep(Duration::from_millis(2));
                    renderer.prepare(frame, &[output.sector]);
                }
                renderer.draw(&mut pass, &output);
            }
        }
        drop(pass);
        gpu.submit(encoder);
        renderer.layer_error().map_or(Ok(texture), Err)
    }

    /// Drops the alpha channel, and puts 16-bit values into the byte order of PNG.
    fn convert(&self, rgba: &[u8], rgb: &mut [u8]) {
        if self.pattern.is_some() {
            for (to, from) in rgb.as_chunks_mut().0.iter_mut().zip(rgba.as_chunks::<8>().0) {
                *to = [1, 0, 3, 2, 5, 4].map(|byte| from[byte]);
            }
        } else {
            for (to, &[r, g, b, _]) in rgb.as_chunks_mut().0.iter_mut().zip(rgba.as_chunks().0) {
                *to = [r, g, b];
            }
        }
    }
}
