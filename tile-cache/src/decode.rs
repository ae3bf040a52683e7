//! From a tile's bytes to its pixels. Whatever is not a whole, square picture is refused.

use std::io::Cursor;

use image::imageops::{FilterType, replace, resize};
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, RgbaImage};
use perigon_geometry::TILE_PX;
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use crate::TileError;

const MAX_TILE_PX: u32 = 2048;

/// A tile's pixels in sRGB with straight alpha, 256 or 512 a side.
pub struct TileImage {
    image: RgbaImage,
    is_opaque: bool,
}

impl TileImage {
    /// The width and height.
    pub fn side(&self) -> usize {
        self.image.width() as usize
    }

    /// The pixels, row by row from the top.
    pub fn pixels(&self) -> &[[u8; 4]] {
        self.image.as_raw().as_chunks().0
    }

    /// Whether nothing shows through anywhere.
    pub fn is_opaque(&self) -> bool {
        self.is_opaque
    }

    /// The tile whose quarters these are, row by row. A missing one is transparent.
    pub fn from_quarters(quarters: [Option<&Self>; 4]) -> Self {
        let mut image = RgbaImage::new(TILE_PX, TILE_PX);
        for (index, quarter) in (0..).zip(quarters) {
            let [left, top] = [index % 2, index / 2].map(|half| half * i64::from(TILE_PX / 2));
            if let Some(quarter) = quarter {
                replace(&mut image, &quarter.resized(TILE_PX / 2).image, left, top);
            }
        }
        Self {
            image,
            is_opaque: quarters.iter().all(|quarter| quarter.is_some_and(Self::is_opaque)),
        }
    }

    /// The tile resampled to another width and height.
    pub fn resized(&self, side: u32) -> Self {
        Self {
            image: resize(&self.image, side, side, FilterType::Triangle),
            is_opaque: self.is_opaque,
        }
    }
}

/// Decodes a JPEG, PNG or WebP tile, known by its content. The picture is resized to the nearer of
/// 256 and 512 pixels a side.
pub fn decode(bytes: &[u8]) -> Result<TileImage, TileError> {
    let image = decode_unresized(bytes)?;
    let tile = TileImage {
        is_opaque: image.as_raw().as_chunks::<4>().0.iter().fold(255, |all, pixel| all & pixel[3])
            == 255,
        image,
    };
    let standard_side = if tile.image.width() < TILE_PX * 3 / 2 { TILE_PX } else { 2 * TILE_PX };
    Ok(if tile.image.width() == standard_side { tile } else { tile.resized(standard_side) })
}

pub(crate) fn decode_unresized(bytes: &[u8]) -> Result<RgbaImage, TileError> {
    match format_of(bytes) {
        Some(ImageFormat::Jpeg) => decode_jpeg(bytes),
        Some(format) => decode_other(bytes, format),
        None => Err(TileError::damaged(describe_non_picture(bytes))),
    }
}

/// What the first bytes say that a tile is.
pub(crate) fn format_of(bytes: &[u8]) -> Option<ImageFormat> {
    image::guess_format(bytes)
        .ok()
        .filter(|format| matches!(format, ImageFormat::Jpeg | ImageFormat::Png | ImageFormat::WebP))
}

fn describe_non_picture(bytes: &[u8]) -> &'static str {
    match bytes.trim_ascii_start() {
        [] => "it is empty",
        [b'<' | b'{', ..] => "it is a page of text, not a picture",
        [0x1f, 0x8b, ..] => "it is compressed data, such as a vector tile, not a picture",
        _ => "it is not a JPEG, PNG or WebP picture",
    }
}

fn check_size(width: u32, height: u32) -> Result<(), TileError> {
    if width == height && (1..=MAX_TILE_PX).contains(&width) {
        return Ok(());
    }
    Err(TileError::damaged(format_args!(
        "it has {width}x{height} pixels; tiles are square, and at most {MAX_TILE_PX} a side"
    )))
}

/// Decodes a JPEG strictly. The `image` crate paints the missing part of a JPEG grey and calls that
/// success.
fn decode_jpeg(bytes: &[u8]) -> Result<RgbaImage, TileError> {
    let last = |marker: u8| bytes.windows(2).rposition(|pair| pair == [0xff, marker]);
    let start_of_scan = last(0xda);
    let end_of_image = last(0xd9);
    if end_of_image <= start_of_scan {
        return Err(TileError::damaged("the JPEG is cut off"));
    }
    let options =
        DecoderOptions::default().set_strict_mode(true).jpeg_set_out_colorspace(ColorSpace::RGBA);
    let mut decoder = JpegDecoder::new_with_options(Cursor::new(bytes), options);
    decoder.decode_headers().map_err(TileError::damaged)?;
    let (width, height) =
        decoder.dimensions().map_or((0, 0), |(width, height)| (width as u32, height as u32));
    check_size(width, height)?;
    if decoder.input_colorspace() != Some(ColorSpace::YCbCr) {
        return decode_other(bytes, ImageFormat::Jpeg);
    }
    let pixels = decoder.decode().map_err(TileError::damaged)?;
    RgbaImage::from_raw(width, height, pixels)
        .ok_or_else(|| TileError::damaged("the JPEG has too few pixels"))
}

fn decode_other(bytes: &[u8], format: ImageFormat) -> Result<RgbaImage, TileError> {
    let decoder = ImageReader::with_format(Cursor::new(bytes), format)
        .into_decoder()
        .map_err(TileError::damaged)?;
    let (width, height) = decoder.dimensions();
    check_size(width, height)?;
    Ok(DynamicImage::from_decoder(decoder).map_err(TileError::damaged)?.into_rgba8())
}

#[cfg(test)]
mod tests {
    use image::{GrayImage, Luma, Rgb, RgbImage, Rgba};

    use super::*;

    fn encode(image: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
        let mut bytes = Cursor::new(Vec::new());
        image.into().write_to(&mut bytes, format).unwrap();
        bytes.into_inner()
    }

    fn busy(side: u32) -> RgbImage {
        RgbImage::from_fn(side, side, |x, y| Rgb([(x * y) as u8, (x ^ y) as u8, 90]))
    }

    #[test]
    fn each_format_gives_its_colour() {
        let orange = || RgbImage::from_pixel(256, 256, Rgb([200, 100, 50]));
        for (bytes, expected) in [
            (encode(orange(), ImageFormat::Jpeg), [200, 100, 50, 255]),
            (encode(orange(), ImageFormat::WebP), [200, 100, 50, 255]),
            (
                encode(GrayImage::from_pixel(256, 256, Luma([77])), ImageFormat::Jpeg),
                [77, 77, 77, 255],
            ),
            (
                encode(RgbaImage::from_pixel(1, 1, Rgba([9, 8, 7, 6])), ImageFormat::Png),
                [9, 8, 7, 6],
            ),
        ] {
            let tile = decode(&bytes).unwrap();
            assert!(
                tile.pixels()[999].iter().zip(expected).all(|(&a, b)| a.abs_diff(b) <= 1),
                "{expected:?}"
            );
            assert_eq!((tile.side(), tile.is_opaque()), (256, expected[3] == 255));
        }
        assert_eq!(decode(&encode(busy(512), ImageFormat::Png)).unwrap().side(), 512);
    }

    #[test]
    fn a_picture_that_is_cut_off_anywhere_is_damaged() {
        for format in [ImageFormat::Jpeg, ImageFormat::Png, ImageFormat::WebP] {
            let bytes = encode(busy(256), format);
            for part in 0..40 {
                assert!(
                    decode(&bytes[..bytes.len() * part / 40]).is_err(),
                    "{format:?} at {part}/40"
                );
            }
        }
    }

    #[test]
    fn what_is_no_tile_is_named() {
        for (bytes, cause) in [
            (b"\n<?xml version='1.0'?><ServiceException/>".to_vec(), "page of text"),
            (encode(GrayImage::new(256, 100), ImageFormat::Png), "256x100"),
            (encode(GrayImage::new(2049, 2049), ImageFormat::Png), "at most 2048"),
        ] {
            assert!(
                decode(&bytes).is_err_and(|error| error.to_string().contains(cause)),
                "{cause}"
            );
        }
    }
}
