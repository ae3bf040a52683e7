//! Stills of the wall, one after another.

use std::time::{Duration, Instant};

use perigon_frame::{Frame, TileSupply, Timing};
use perigon_geometry::{Sector, span_of_pixels};

use crate::error::RenderError;
use crate::frame_renderer::FrameRenderer;
use crate::gpu::Gpu;
use crate::still::{Still, Subject};
use crate::virtual_texture::Capacity;

/// Draws stills of the wall one after another, and keeps their tiles from each to the next.
pub struct Film {
    still: Still,
    renderer: FrameRenderer,
}

impl Film {
    /// A film whose frames have this width and height, and show `turns` turns of the wall.
    pub fn new(
        gpu: &Gpu,
        size: [u32; 2],
        turns: f64,
        supply: Box<dyn TileSupply>,
    ) -> Result<Self, RenderError> {
        let ring_px = [(f64::from(size[0]) / turns) as u32, size[1]];
        let wall = Sector::whole_wall(ring_px);
        let capacity =
            Capacity::for_sectors(&[wall], span_of_pixels(ring_px), gpu.adapter.default_quality());
        Ok(Self {
            still: Still { subject: Subject::Wall(turns), size, pattern: None },
            renderer: FrameRenderer::new(gpu, capacity, supply, Timing::Blocking)?,
        })
    }

    /// The width and height of each frame.
    pub fn size(&self) -> [u32; 2] {
        self.still.size
    }

    /// Waits for the frame's tiles, and hands `take_rows` the RGB picture, some rows at a time.
    pub fn draw<E: From<RenderError>>(
        &mut self,
        frame: &Frame,
        take_rows: impl FnMut(&[u8]) -> Result<(), E>,
    ) -> Result<(), E> {
        self.still.draw_with(&mut self.renderer, frame, None, take_rows)
    }

    /// The RGB picture with the tiles that come within `timeout`, and whether that was all of them.
    pub fn draw_within(
        &mut self,
        frame: &Frame,
        timeout: Duration,
    ) -> Result<(Vec<u8>, bool), RenderError> {
        let mut rgb = Vec::new();
        self.still.draw_with(
            &mut self.renderer,
            frame,
            Some(Instant::now() + timeout),
            |rows| {
                rgb.extend_from_slice(rows);
                Ok::<_, RenderError>(())
            },
        )?;
        Ok((rgb, self.renderer.is_sharp()))
    }
}
