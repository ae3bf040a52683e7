//! A small picture that is painted on, in linear light.

use std::sync::Arc;

use glam::{UVec2, Vec2, Vec3, Vec4};
use perigon_frame::{Picture, srgb_from_linear};

/// The colour of text, in linear light.
pub const WHITE: Vec3 = Vec3::splat(0.92);
/// The colour of titles and of what is chosen, in linear light.
pub const GOLD: Vec3 = Vec3::new(1.0, 0.56, 0.06);

/// How much of each pixel something covers.
#[derive(Clone)]
pub struct Mask {
    /// The mask's width and height.
    pub size: UVec2,
    pub(crate) values: Vec<f32>,
}

impl Mask {
    /// A mask that covers nothing.
    pub fn empty(size: UVec2) -> Self {
        let size = size.clamp(UVec2::ONE, UVec2::splat(Picture::MAX_PX));
        Self { size, values: vec![0.0; size.element_product() as usize] }
    }

    /// A shape, by the signed distance in pixels to its edge, with the origin in the middle.
    pub fn of_shape(size: UVec2, distance: impl Fn(Vec2) -> f32) -> Self {
        let mut mask = Self::empty(size);
        let width = mask.size.x;
        let middle = mask.size.as_vec2() / 2.0 - 0.5;
        for (index, value) in (0..).zip(&mut mask.values) {
            *value = (0.5 - distance(UVec2::new(index % width, index / width).as_vec2() - middle))
                .clamp(0.0, 1.0);
        }
        mask
    }

    /// A box with round corners, one pixel in from the edge.
    pub fn rounded(size: UVec2, radius: f32) -> Self {
        let radius = radius.min(size.min_element() as f32 / 2.0 - 1.0).max(0.5);
        Self::of_shape(size, |at| {
            (at.abs() - (size.as_vec2() / 2.0 - 1.0 - radius)).max(Vec2::ZERO).length() - radius
        })
    }

    /// A box blur: each value becomes the mean of its neighbours within a radius, along one axis.
    fn blur(&mut self, axis: usize, radius: usize) {
        let [width, height] = self.size.to_array().map(|side| side as usize);
        let (lines, length) = if axis == 0 { (height, width) } else { (width, height) };
        let (line_step, step) = if axis == 0 { (width, 1) } else { (1, width) };
        let mut sums = vec![0.0; length + 1];
        for start in (0..lines).map(|line| line * line_step) {
            for at in 0..length {
                sums[at + 1] = sums[at] + self.values[start + at * step];
            }
            for at in 0..length {
                let sum = sums[(at + radius + 1).min(length)] - sums[at.saturating_sub(radius)];
                self.values[start + at * step] = sum / (2 * radius + 1) as f32;
            }
        }
    }
}

/// A picture that is being painted, in linear light with premultiplied alpha.
pub struct Bitmap {
    /// The bitmap's width and height.
    pub size: UVec2,
    pixels: Vec<Vec4>,
}

impl Bitmap {
    /// A clear bitmap.
    pub fn new(size: UVec2) -> Self {
        let size = size.clamp(UVec2::ONE, UVec2::splat(Picture::MAX_PX));
        Self { size, pixels: vec![Vec4::ZERO; size.element_product() as usize] }
    }

    /// Paints through a mask, whose top left corner lies at `at`.
    pub fn paint(&mut self, mask: &Mask, at: UVec2, colour: Vec3, opacity: f32) {
        let rows = self.pixels.chunks_mut(self.size.x as usize).skip(at.y as usize);
        for (row, values) in rows.zip(mask.values.chunks(mask.size.x as usize)) {
            for (pixel, value) in row.iter_mut().skip(at.x as usize).zip(values) {
                *pixel = pixel.lerp(colour.extend(1.0), value * opacity);
            }
        }
    }

    /// Paints through a mask that lies in the middle.
    pub fn paint_centred(&mut self, mask: &Mask, colour: Vec3, opacity: f32) {
        self.paint(mask, self.size.saturating_sub(mask.size) / 2, colour, opacity);
    }

    /// Puts a dark halo of about this width behind everything, which makes it legible over ice.
    pub fn with_halo(mut self, width_px: f32) -> Self {
        let mut halo =
            Mask { size: self.size, values: self.pixels.iter().map(|pixel| pixel.w).collect() };
        let radius = (width_px / 2.0).round().max(1.0) as usize;
        for axis in [0, 1, 0, 1] {
            halo.blur(axis, radius);
        }
        for (pixel, value) in self.pixels.iter_mut().zip(halo.values) {
            pixel.w += (1.0 - pixel.w) * 0.96 * (1.0 - (-16.0 * value).exp());
        }
        self
    }

    /// The bitmap as a picture for sprites.
    pub fn finish(&self) -> Arc<Picture> {
        Arc::new(Picture::from_fn(self.size.into(), |x, y| {
            let pixel = self.pixels[(y * self.size.x + x) as usize];
            let [r, g, b] = pixel.truncate().to_array().map(srgb_from_linear);
            [r, g, b, (pixel.w * 255.0).round() as u8]
        }))
    }
}
