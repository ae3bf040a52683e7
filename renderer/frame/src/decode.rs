//! From a picture's bytes to upright pixels.

use std::io::Cursor;

use anyhow::{Result, ensure};
use image::{DynamicImage, ImageDecoder, ImageReader, RgbImage};

/// Decodes a JPEG, PNG or WebP file of at most `max_pixels`, and turns it upright by its Exif tag.
pub fn decode_picture(bytes: &[u8], max_pixels: u64) -> Result<RgbImage> {
    let mut reader = ImageReader::new(Cursor::new(bytes)).with_guessed_format()?;
    reader.no_limits();
    let mut decoder = reader.into_decoder()?;
    let (width, height) = decoder.dimensions();
    ensure!(
        (1..=max_pixels).contains(&(u64::from(width) * u64::from(height))),
        "its {width}x{height} pixels are over the limit of {max_pixels}"
    );
    let orientation = decoder.orientation();
    let mut picture = DynamicImage::from_decoder(decoder)?;
    if let Ok(orientation) = orientation {
        picture.apply_orientation(orientation);
    }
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
