//! From a picture's bytes to upright pixels.

use std::io::Cursor;

use anyhow::{Result, ensure};
use image::{DynamicImage, ImageDecoder, ImageReader, RgbImage};

pub(crate) fn decode(bytes: &[u8], most_pixels: u64) -> Result<RgbImage> {
    let mut reader = ImageReader::new(Cursor::new(bytes)).with_guessed_format()?;
    reader.no_limits();
    let mut decoder = reader.into_decoder()?;
    let (width, height) = decoder.dimensions();
    ensure!(
        (1..=most_pixels).contains(&(u64::from(width) * u64::from(height))),
        "its {width}x{height} pixels are over the limit of {most_pixels}"
    );
    let orientation = decoder.orientation();
    let mut picture = DynamicImage::from_decoder(decoder)?;
    orientation.into_iter().for_each(|orientation| picture.apply_orientation(orientation));
    if !picture.color().has_alpha() {
        return Ok(picture.into_rgb8());
    }
    // What is transparent shows the dark behind it, and not whatever colour it happens to hold.
    let picture = picture.into_rgba8();
    Ok(RgbImage::from_fn(picture.width(), picture.height(), |x, y| {
        let [r, g, b, alpha] = picture[(x, y)].0;
        [r, g, b].map(|value| (u16::from(value) * u16::from(alpha) / 255) as u8).into()
    }))
}
