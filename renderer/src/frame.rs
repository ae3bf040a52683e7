//! What the renderer is handed: immutable values, shared by all GPUs.

use std::sync::Arc;

use glam::{DVec2, UVec2};
use perigon_calibration::Calibration;
use perigon_geometry::{Panorama, WallPoint};

/// Everything on the wall at one moment.
#[derive(Clone, Debug)]
pub struct Frame {
    /// Seconds since the show began. New tiles fade in by this clock.
    pub time_s: f64,
    /// The Earth.
    pub panorama: Panorama,
    /// The widths of lines are in pixels of a wall that is so many high.
    pub wall_height_px: u32,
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
    /// The corners of all that is not clear, from 0 to 1. Nothing beyond them needs drawing.
    pub(crate) inked: [DVec2; 2],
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
        Self { size, inked: inked(&pixels, size), pixels }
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

/// Filtering carries each pixel half a pixel further.
fn inked(pixels: &[[u8; 4]], size: [u32; 2]) -> [DVec2; 2] {
    let (mut min, mut max) = (UVec2::from(size), UVec2::ZERO);
    for (y, row) in (0..).zip(pixels.chunks(size[0] as usize)) {
        let is_inked = |pixel: &[u8; 4]| *pixel != [0; 4];
        if let Some((first, last)) =
            row.iter().position(is_inked).zip(row.iter().rposition(is_inked))
        {
            (min, max) =
                (min.min(UVec2::new(first as u32, y)), max.max(UVec2::new(last as u32, y) + 1));
        }
    }
    [min.as_dvec2() - 0.5, max.as_dvec2() + 0.5]
        .map(|corner| (corner / UVec2::from(size).as_dvec2()).clamp(DVec2::ZERO, DVec2::ONE))
}
