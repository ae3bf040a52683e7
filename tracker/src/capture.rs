//! Devices, streams and files, opened through OpenCV.

use anyhow::{Result, ensure};
use opencv::core::{Mat, Vector};
use opencv::prelude::*;
use opencv::videoio::{self as io, VideoCapture};
use perigon_config::Camera;

use crate::controls::fix_settings;

/// The time-out for opening and reading a stream. A V4L2 device has no such setting, and is given
/// up after 10 s.
const TIMEOUT_MS: i32 = 3000;

/// Something that gives frames.
pub(crate) trait Frames {
    /// Waits for the next frame. False if there is none.
    fn next(&mut self, frame: &mut Mat) -> bool;

    /// A file's frames a second, or `None` for a live source.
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

/// Opens a camera's source. The error does not repeat the source, which may hold a password.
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
        // Without its protocol, FFmpeg would take `10:00.mp4` for an address.
        Err(_) if is_file(source) => {
            VideoCapture::from_file(format!("file:{source}"), io::CAP_FFMPEG)
        }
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
        for warning in fix_settings(&mut capture, camera) {
            tracing::warn!("camera {}: {warning}", camera.id);
        }
    }
    let rate = capture
        .get(io::CAP_PROP_FPS)
        .ok()
        .filter(|rate| (1.0..=1000.0).contains(rate))
        .unwrap_or(30.0);
    Ok(Box::new(Capture { capture, recorded_rate: is_file(source).then_some(rate) }))
}
