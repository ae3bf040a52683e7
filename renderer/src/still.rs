//! One frame as pixels in memory, through the same pass as the show.
//!
//! The wall is drawn in patches and handed over in bands, so its size is bound neither by the
//! GPU's largest texture nor by memory.

use std::sync::Arc;
use std::time::{Duration, Instant};

use perigon_calibration::{Calibration, Light};
use perigon_geometry::{Sector, WallPoint, cover};

use crate::output::Output;
use crate::painter::Painter;
use crate::pass::Pass;
use crate::pipelines::{COLOUR_FORMAT, Pipelines, Program};
use crate::readback::read_rows;
use crate::tiles::{Capacity, Pace};
use crate::{Frame, Gpu, RenderError, TileSupply};

const PATCH_PX: [u32; 2] = [2048, 1024];

/// What a still is a picture of.
pub enum Subject {
    /// The wall, flat: so many turns of it, around its middle.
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
    /// What of.
    pub subject: Subject,
    /// Width and height.
    pub size: [u32; 2],
    /// With none, the frame is drawn as 8-bit sRGB.
    pub pattern: Option<Pattern>,
}

impl Still {
    /// Waits for the frame's tiles, and hands `take_rows` the RGB picture, some rows at a time.
    pub fn draw<E: From<RenderError>>(
        &self,
        gpu: &Gpu,
        frame: &Frame,
        supply: Box<dyn TileSupply>,
        take_rows: impl FnMut(&[u8]) -> Result<(), E>,
    ) -> Result<(), E> {
        let tiles = |patch: &Arc<Calibration>| {
            Capacity::for_tiles(&cover(&frame.panorama, &[sector_of(patch)]))
        };
        let capacity = self
            .bands()
            .iter()
            .flatten()
            .filter(|_| self.pattern.is_none())
            .map(tiles)
            .fold(Capacity::MIN, Capacity::max);
        self.draw_by(
            &mut Painter::new(Pipelines::new(gpu), capacity, supply, Pace::Still)?,
            frame,
            None,
            take_rows,
        )
    }

    fn draw_by<E: From<RenderError>>(
        &self,
        painter: &mut Painter,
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
                let canvas = self.paint(painter, frame, patch, deadline)?;
                read_rows(&painter.pipelines.gpu, &canvas, |y, rgba| {
                    self.convert(rgba, &mut rows[y * row_bytes + left..][..width])
                })?;
                left += width;
            }
            take_rows(&rows)?;
        }
        Ok(())
    }

    /// The patches, row by row.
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

    fn paint(
        &self,
        painter: &mut Painter,
        frame: &Frame,
        patch: Arc<Calibration>,
        deadline: Option<Instant>,
    ) -> Result<wgpu::Texture, RenderError> {
        let gpu = painter.pipelines.gpu.clone();
        let size = patch.pixels;
        gpu.check_fits(size)?;
        let output = Output::filling(&painter.pipelines, patch, size);
        let canvas = gpu.canvas(
            size,
            if self.pattern.is_some() { wgpu::TextureFormat::Rgba16Uint } else { COLOUR_FORMAT },
        );
        let mut encoder = gpu.encoder();
        let mut pass = Pass::clearing(&mut encoder, &canvas);
        match self.pattern {
            Some(Pattern::Stmap) => output.draw(&mut painter.pipelines, &mut pass, Program::Stmap),
            None => {
                painter.prepare(frame, &[output.sector]);
                while !painter.progress(0).is_sharp
                    && deadline.is_none_or(|deadline| Instant::now() < deadline)
                {
                    std::thread::sleep(Duration::from_millis(2));
                    painter.prepare(frame, &[output.sector]);
                }
                painter.paint(&mut pass, &output);
            }
        }
        drop(pass);
        gpu.submit(encoder);
        Ok(canvas)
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

/// Stills of the wall, one after another, which keep their tiles from each to the next.
pub struct Film {
    still: Still,
    painter: Painter,
}

impl Film {
    /// For frames of this width and height, which show so many turns of the wall.
    pub fn new(
        gpu: &Gpu,
        size: [u32; 2],
        turns: f64,
        supply: Box<dyn TileSupply>,
    ) -> Result<Self, RenderError> {
        let capacity = Capacity::for_sectors(&[Sector::whole_wall([
            (f64::from(size[0]) / turns) as u32,
            size[1],
        ])]);
        Ok(Self {
            still: Still { subject: Subject::Wall(turns), size, pattern: None },
            painter: Painter::new(Pipelines::new(gpu), capacity, supply, Pace::Still)?,
        })
    }

    /// Width and height.
    pub fn size(&self) -> [u32; 2] {
        self.still.size
    }

    /// Like [`Still::draw`].
    pub fn draw<E: From<RenderError>>(
        &mut self,
        frame: &Frame,
        take_rows: impl FnMut(&[u8]) -> Result<(), E>,
    ) -> Result<(), E> {
        self.still.draw_by(&mut self.painter, frame, None, take_rows)
    }

    /// The RGB picture with the tiles that come within `patience`, and whether that was all of them.
    pub fn glimpse(
        &mut self,
        frame: &Frame,
        patience: Duration,
    ) -> Result<(Vec<u8>, bool), RenderError> {
        let mut rgb = Vec::new();
        self.still.draw_by(&mut self.painter, frame, Some(Instant::now() + patience), |rows| {
            rgb.extend_from_slice(rows);
            Ok::<_, RenderError>(())
        })?;
        Ok((rgb, self.painter.progress(0).is_sharp))
    }
}

fn sector_of(patch: &Calibration) -> Sector {
    patch.warp.sector(patch.pixels)
}
