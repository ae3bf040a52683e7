//! What the renderer is handed: immutable values, shared by all GPUs.

use std::sync::Arc;

use perigon_calibration::Calibration;
use perigon_geometry::{Panorama, WallPoint};

/// Everything on the wall at one moment.
#[derive(Clone, Debug)]
pub struct Frame {
    /// Seconds since the show began. New tiles fade in by this clock.
    pub time_s: f64,
    /// The Earth.
    pub panorama: Panorama,
    /// What hangs in front of it, from back to front.
    pub sprites: Vec<Sprite>,
    /// Each projector's calibration, by its number. One that has none here keeps what it had.
    pub calibrations: Vec<Arc<Calibration>>,
}

/// A picture at a place on the wall.
#[derive(Clone, Debug)]
pub struct Sprite {
    /// What it shows. A GPU keeps its copy for as long as the picture lives.
    pub picture: Arc<Picture>,
    /// Its top left and bottom right corners. It may reach across u = 0.
    pub corners: [WallPoint; 2],
    /// From 0 to 1.
    pub opacity: f32,
}

impl PartialEq for Sprite {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.picture, &other.picture)
            && self.corners == other.corners
            && self.opacity == other.opacity
    }
}

/// Pixels in sRGB with alpha, premultiplied in linear light.
#[derive(Debug)]
pub struct Picture {
    size: [u32; 2],
    pixels: Vec<[u8; 4]>,
}

impl Picture {
    /// The longest side that every GPU can hold.
    pub const MOST_PX: u32 = 4096;

    /// The picture whose pixel at (x, y) is what `pixel` returns. It is cut off at [`Self::MOST_PX`],
    /// and no side is less than one.
    pub fn from_fn(size: [u32; 2], mut pixel: impl FnMut(u32, u32) -> [u8; 4]) -> Self {
        let size @ [width, height] = size.map(|side| side.clamp(1, Self::MOST_PX));
        let mut pixels = Vec::with_capacity((width * height) as usize);
        (0..height).for_each(|y| pixels.extend((0..width).map(|x| pixel(x, y))));
        Self { size, pixels }
    }

    /// Width and height.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// Row by row from the top.
    pub fn pixels(&self) -> &[[u8; 4]] {
        &self.pixels
    }
}
