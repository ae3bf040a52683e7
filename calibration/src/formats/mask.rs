//! Blend and black-level masks, as PNG pictures.

use std::io::Cursor;

use image::{DynamicImage, ImageFormat, ImageReader, Limits};

use crate::blend::Raster;

const MAX_PX: u32 = 8192;

/// Reads a mask, and gives it in linear light, and its tint. A mask that is black with an alpha
/// channel is laid over the picture, so what shows is where it is clear.
pub(super) fn read(bytes: &[u8], gamma: f64) -> Result<(Raster, [f64; 3]), String> {
    let mut reader = ImageReader::with_format(Cursor::new(bytes), ImageFormat::Png);
    let mut limits = Limits::no_limits();
    limits.max_image_width = Some(MAX_PX);
    limits.max_image_height = Some(MAX_PX);
    reader.limits(limits);
    let picture = reader
        .decode()
        .map_err(|error| format!("is not a whole PNG of up to {MAX_PX} pixels a side ({error})"))?
        .into_rgba16();
    let is_overlay = picture.pixels().all(|pixel| pixel.0[..3] == [0; 3])
        && picture.pixels().any(|pixel| pixel[3] < u16::MAX);
    let light: Vec<f32> =
        (0..=u16::MAX).map(|value| (f64::from(value) / 65_535.0).powf(gamma) as f32).collect();
    let mut sums = [0.0; 3];
    let brightest = |pixel: &image::Rgba<u16>| {
        let colours = [0, 1, 2]
            .map(|colour| light[usize::from(if is_overlay { !pixel[3] } else { pixel[colour] })]);
        sums.iter_mut().zip(colours).for_each(|(sum, value)| *sum += f64::from(value));
        colours.into_iter().fold(0.0, f32::max)
    };
    let raster = Raster {
        size: [picture.width(), picture.height()].map(|side| side as usize),
        values: picture.pixels().map(brightest).collect(),
    };
    Ok((raster, sums.map(|sum| (sum + 1e-9) / (sums.into_iter().fold(0.0, f64::max) + 1e-9))))
}

pub(super) fn is_grey(tint: [f64; 3]) -> bool {
    tint == [tint[0]; 3]
}

/// Writes a mask as a PNG of 16 bits, which is grey unless it has a tint.
pub(super) fn write(
    [width, height]: [u32; 2],
    gamma: f64,
    tint: [f64; 3],
    light_at: impl Fn([f64; 2]) -> f32,
) -> image::ImageResult<Vec<u8>> {
    let white = tint.map(|gain| gain.powf(gamma.recip()) as f32 * 65_535.0);
    let picture = DynamicImage::ImageRgb16(image::ImageBuffer::from_fn(width, height, |x, y| {
        let value = light_at([
            (f64::from(x) + 0.5) / f64::from(width),
            (f64::from(y) + 0.5) / f64::from(height),
        ])
        .powf(gamma.recip() as f32);
        image::Rgb(white.map(|full| (value * full).round() as u16))
    }));
    let picture = if is_grey(tint) { picture.into_luma16().into() } else { picture };
    let mut bytes = Cursor::new(Vec::new());
    DynamicImage::write_to(&picture, &mut bytes, ImageFormat::Png).map(|()| bytes.into_inner())
}
