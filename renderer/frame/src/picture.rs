//! Pixels in memory, for sprites to show.

use glam::{DVec2, UVec2};

/// Pixels in sRGB with alpha, premultiplied in linear light.
#[derive(Debug)]
pub struct Picture {
    size: [u32; 2],
    pixels: Vec<[u8; 4]>,
    visible_box: [DVec2; 2],
}

impl Picture {
    /// The longest side that every GPU can hold.
    pub const MAX_PX: u32 = 4096;

    /// The picture whose pixel at (x, y) is what `pixel` returns. It is cut off at [`Self::MAX_PX`],
    /// and no side is less than one.
    pub fn from_fn(size: [u32; 2], mut pixel: impl FnMut(u32, u32) -> [u8; 4]) -> Self {
        let size @ [width, height] = size.map(|side| side.clamp(1, Self::MAX_PX));
        let mut pixels = Vec::with_capacity((width * height) as usize);
        (0..height).for_each(|y| pixels.extend((0..width).map(|x| pixel(x, y))));
        Self { size, visible_box: visible_box(&pixels, size), pixels }
    }

    /// The picture's width and height.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// The pixels, row by row from the top.
    pub fn pixels(&self) -> &[[u8; 4]] {
        &self.pixels
    }

    /// The corners of the box round all pixels that are not clear, from 0 to 1. Nothing beyond them
    /// needs drawing.
    pub fn visible_box(&self) -> [DVec2; 2] {
        self.visible_box
    }
}

/// The box round the pixels that are not clear. It is half a pixel larger on each side, since
/// filtering spreads each pixel that far.
fn visible_box(pixels: &[[u8; 4]], size: [u32; 2]) -> [DVec2; 2] {
    let mut min = UVec2::from(size);
    let mut max = UVec2::ZERO;
    for (y, row) in (0..).zip(pixels.chunks(size[0] as usize)) {
        let is_visible = |pixel: &[u8; 4]| *pixel != [0; 4];
        if let Some((first, last)) =
            row.iter().position(is_visible).zip(row.iter().rposition(is_visible))
        {
            min = min.min(UVec2::new(first as u32, y));
            max = max.max(UVec2::new(last as u32, y) + 1);
        }
    }
    [min.as_dvec2() - 0.5, max.as_dvec2() + 0.5]
        .map(|corner| (corner / UVec2::from(size).as_dvec2()).clamp(DVec2::ZERO, DVec2::ONE))
}
