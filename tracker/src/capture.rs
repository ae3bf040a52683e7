//! Devices, streams and files, opened through OpenCV.

use anyhow::{Result, ensure};
use opencv::core::{Mat, Vector};
use opencv::prelude::*;
use opencv::videoio::{self as io, VideoCapture};
use perigon_config::Camera;

/// Without these, OpenCV waits for a network camera for ever.
const TIMEOUT_MS: i32 = 3000;
/// V4L2's number for exposure by hand. It counts exposure in tenths of a millisecond.
const MANUAL_EXPOSURE: f64 = 1.0;

/// Something that gives frames.
pub(crate) trait Frames {
    /// Waits for the next one. False if there is none.
    fn next(&mut self, frame: &mut Mat) -> bool;

    /// For a file: how many frames it has to a second.
    fn recorded_rate(&self) -> Option<f64> {
        None
    }
}

struct Capture {
    capture: VideoCapture,
    recorded_rate: Option<f64>,
}

impl Frames for Capture {
    fn next(&mut self, frame: &mut Mat) -> bool {
        self.capture.read(frame).unwrap_or(false)
    }

    fn recorded_rate(&self) -> Option<f64> {
        self.recorded_rate
    }
}

fn is_device(source: &str) -> bool {
    source.parse::<u32>().is_ok() || source.starts_with("/dev/")
}

pub(crate) fn is_file(source: &str) -> bool {
    !is_device(source) && !source.contains("://")
}

/// The error does not repeat the source, which may hold a password.
pub(crate) fn open(camera: &Camera) -> Result<Box<dyn Frames>> {
    let source = &camera.source;
    ensure!(
        !is_file(source) || std::path::Path::new(source).is_file(),
        "there is no file {source}"
    );
    let timeouts = Vector::from_slice(&[
        io::CAP_PROP_OPEN_TIMEOUT_MSEC,
        TIMEOUT_MS,
        io::CAP_PROP_READ_TIMEOUT_MSEC,
        TIMEOUT_MS,
    ]);
    let capture = match source.parse::<i32>() {
        Ok(index) => VideoCapture::new(index, io::CAP_V4L2),
        Err(_) if is_device(source) => VideoCapture::from_file(source, io::CAP_V4L2),
        Err(_) => VideoCapture::from_file_with_params(source, io::CAP_FFMPEG, &timeouts),
    };
    let cause = if is_file(source) {
        "it is not a video that FFmpeg can read"
    } else {
        "it is not there, or does not answer"
    };
    let mut capture = capture
        .ok()
        .filter(|capture| capture.is_opened().unwrap_or(false))
        .ok_or_else(|| anyhow::anyhow!(cause))?;
    if is_device(source) {
        for complaint in fix_settings(&mut capture, camera) {
            tracing::warn!("camera {}: {complaint}", camera.id);
        }
    }
    let rate = capture
        .get(io::CAP_PROP_FPS)
        .ok()
        .filter(|rate| (1.0..=1000.0).contains(rate))
        .unwrap_or(30.0);
    Ok(Box::new(Capture { capture, recorded_rate: is_file(source).then_some(rate) }))
}

trait Controls {
    /// Sets a property, and gives the value that it then has.
    fn adjust(&mut self, property: i32, value: f64) -> f64;
}

impl Controls for VideoCapture {
    fn adjust(&mut self, property: i32, value: f64) -> f64 {
        self.set(property, value).and_then(|_| self.get(property)).unwrap_or(f64::NAN)
    }
}

/// Automatic exposure and white balance hunt with the imagery and lose the dot. Drivers often say
/// yes to a setting and ignore it, so each is read back. Gives a line for each that did not take.
fn fix_settings(controls: &mut impl Controls, camera: &Camera) -> Vec<String> {
    // More than one buffer only holds older frames.
    controls.adjust(io::CAP_PROP_BUFFERSIZE, 1.0);
    let settings = [
        ("the width", io::CAP_PROP_FRAME_WIDTH, camera.pixels.map(|pixels| pixels[0].into())),
        ("the height", io::CAP_PROP_FRAME_HEIGHT, camera.pixels.map(|pixels| pixels[1].into())),
        ("the frame rate", io::CAP_PROP_FPS, camera.frame_rate),
        ("the exposure mode (1 is manual)", io::CAP_PROP_AUTO_EXPOSURE, Some(MANUAL_EXPOSURE)),
        (
            "the exposure, in tenths of a millisecond,",
            io::CAP_PROP_EXPOSURE,
            Some((camera.exposure_ms * 10.0).round()),
        ),
        ("automatic white balance", io::CAP_PROP_AUTO_WB, Some(0.0)),
        ("the white balance", io::CAP_PROP_WB_TEMPERATURE, Some(camera.white_balance_k)),
    ];
    let check = |(name, property, wanted): (&str, i32, Option<f64>)| {
        let (wanted, found) = (wanted?, controls.adjust(property, wanted?));
        let has_taken = (found - wanted).abs() <= 0.05 * wanted;
        (!has_taken).then(|| format!("{name} was set to {wanted}, but is {found}"))
    };
    settings.into_iter().filter_map(check).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Keeps to automatic exposure, and rounds its white balance.
    struct Stubborn;

    impl Controls for Stubborn {
        fn adjust(&mut self, property: i32, value: f64) -> f64 {
            match property {
                io::CAP_PROP_AUTO_EXPOSURE => 3.0,
                io::CAP_PROP_WB_TEMPERATURE => value - 100.0,
                _ => value,
            }
        }
    }

    #[test]
    fn a_setting_that_did_not_take_is_named() {
        assert_eq!(
            fix_settings(&mut Stubborn, &Camera::numbered(0, "0".to_owned())),
            ["the exposure mode (1 is manual) was set to 1, but is 3"]
        );
    }
}
