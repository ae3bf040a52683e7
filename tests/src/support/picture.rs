//! Making and comparing pictures.

use std::io::Cursor;
use std::process::Command;

use image::{DynamicImage, ImageFormat, Rgb, RgbImage};

use super::{Finish, Scratch, perigon};

pub(crate) fn render(words: &str) -> RgbImage {
    rendered(&mut perigon(&format!("render {words}"))).into_rgb8()
}

pub(crate) fn rendered(command: &mut Command) -> DynamicImage {
    let scratch = Scratch::new();
    command.args(["--out", &scratch.path("out.png")]).succeeds();
    image::open(scratch.path("out.png")).unwrap()
}

pub(crate) fn encode(image: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    image.into().write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

pub(crate) fn plain_png(colour: [u8; 3]) -> Vec<u8> {
    encode(RgbImage::from_pixel(256, 256, Rgb(colour)), ImageFormat::Png)
}

pub(crate) fn linear(code: u8) -> f64 {
    let value = f64::from(code) / 255.0;
    if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}

pub(crate) fn srgb(light: f64) -> u8 {
    (255.0
        * if light <= 0.003_130_8 { light * 12.92 } else { 1.055 * light.powf(1.0 / 2.4) - 0.055 })
    .round() as u8
}

/// The mean and the greatest difference between the values of two pictures.
pub(crate) fn difference(a: &RgbImage, b: &RgbImage) -> (f64, u8) {
    assert_eq!(a.dimensions(), b.dimensions());
    let differences = || a.iter().zip(b.iter()).map(|(a, b)| a.abs_diff(*b));
    (differences().map(f64::from).sum::<f64>() / a.len() as f64, differences().max().unwrap())
}

/// A failure leaves the picture and its difference in `target/tmp`.
#[track_caller]
pub(crate) fn assert_alike(
    name: &str,
    actual: &RgbImage,
    expected: &RgbImage,
    (max_mean, most): (f64, u8),
) {
    let (mean, greatest) = difference(actual, expected);
    if mean > max_mean || greatest > most {
        let stem = format!(
            "{}/{}",
            env!("CARGO_TARGET_TMPDIR"),
            name.replace(|c: char| !c.is_alphanumeric(), "-")
        );
        let values =
            actual.iter().zip(expected.iter()).map(|(a, b)| a.abs_diff(*b).saturating_mul(8));
        actual.save(format!("{stem}.png")).unwrap();
        RgbImage::from_raw(actual.width(), actual.height(), values.collect())
            .unwrap()
            .save(format!("{stem}-difference.png"))
            .unwrap();
        panic!("{name} differs by {mean} on average and {greatest} at most; see {stem}.png");
    }
}

pub(crate) const IDENTICAL: (f64, u8) = (0.0, 0);

/// The picture moved right and down, wrapping round.
pub(crate) fn shifted(picture: &RgbImage, right: i32, down: i32) -> RgbImage {
    let (width, height) = picture.dimensions();
    let wrap = |at: u32, by: i32, side: u32| (at as i32 - by).rem_euclid(side as i32) as u32;
    RgbImage::from_fn(width, height, |x, y| picture[(wrap(x, right, width), wrap(y, down, height))])
}
