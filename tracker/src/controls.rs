//! A V4L2 device's settings. Automatic exposure and white balance hunt with the imagery and lose
//! the dot, so they are fixed.

use opencv::prelude::*;
use opencv::videoio::{self as io, VideoCapture};
use perigon_config::Camera;

/// The number of the driver's frame buffers. With one, the driver has nowhere to put a frame while
/// the last is being read, and drops every other. More than two only hold older frames.
const BUFFERS: f64 = 2.0;
/// What OpenCV asks of a device unless it is told otherwise.
const DEFAULT_FRAME_RATE: f64 = 30.0;
const MOTION_JPEG: f64 = u32::from_le_bytes(*b"MJPG") as f64;
/// V4L2's number for exposure by hand.
const MANUAL_EXPOSURE: f64 = 1.0;

pub(crate) trait Controls {
    fn ask_for(&mut self, property: i32, value: f64);

    /// A control's value, or `None` if the device has no such control.
    fn value(&self, property: i32) -> Option<f64>;
}

impl Controls for VideoCapture {
    fn ask_for(&mut self, property: i32, value: f64) {
        // Drivers often say yes to a setting and ignore it, so only reading it back tells.
        let _ = self.set(property, value);
    }

    fn value(&self, property: i32) -> Option<f64> {
        self.get(property).ok().filter(|&value| value >= 0.0)
    }
}

/// A setting's name in messages, OpenCV's number for it, and its value if one is wanted.
type Setting = (&'static str, i32, Option<f64>);

/// Applies a camera's settings, and gives a line for each setting that did not take.
pub(crate) fn fix_settings(controls: &mut impl Controls, camera: &Camera) -> Vec<String> {
    let mode = |frame_rate| -> [Setting; 3] {
        [
            ("the width", io::CAP_PROP_FRAME_WIDTH, camera.pixels.map(|pixels| pixels[0].into())),
            ("the height", io::CAP_PROP_FRAME_HEIGHT, camera.pixels.map(|pixels| pixels[1].into())),
            ("the frame rate", io::CAP_PROP_FPS, frame_rate),
        ]
    };
    let light = [
        ("the exposure mode (1 is manual)", io::CAP_PROP_AUTO_EXPOSURE, Some(MANUAL_EXPOSURE)),
        (
            "the exposure, in tenths of a millisecond,",
            io::CAP_PROP_EXPOSURE,
            Some((camera.exposure_ms * 10.0).round()),
        ),
        ("automatic white balance", io::CAP_PROP_AUTO_WB, Some(0.0)),
        ("the white balance", io::CAP_PROP_WB_TEMPERATURE, Some(camera.white_balance_k)),
    ];
    controls.ask_for(io::CAP_PROP_BUFFERSIZE, BUFFERS);
    // OpenCV prefers raw pictures, of which USB 2 carries only some ten a second at 1280x720.
    if !apply(controls, &mode(camera.frame_rate.or(Some(DEFAULT_FRAME_RATE)))).is_empty() {
        controls.ask_for(io::CAP_PROP_FOURCC, MOTION_JPEG);
        apply(controls, &mode(camera.frame_rate.or(Some(DEFAULT_FRAME_RATE))));
    }
    [warnings(controls, &mode(camera.frame_rate)), apply(controls, &light)].concat()
}

/// Applies settings, and gives a line for each that did not take. All are set before any is read
/// back, since OpenCV holds a width back until it has a height.
fn apply(controls: &mut impl Controls, settings: &[Setting]) -> Vec<String> {
    for &(_, property, wanted) in settings {
        if let Some(wanted) = wanted {
            controls.ask_for(property, wanted);
        }
    }
    warnings(controls, settings)
}

fn warnings(controls: &impl Controls, settings: &[Setting]) -> Vec<String> {
    let warning = |&(name, property, wanted): &Setting| match (wanted?, controls.value(property)) {
        (wanted, Some(found)) if (found - wanted).abs() <= 0.05 * wanted => None,
        (wanted, Some(found)) => Some(format!("{name} was set to {wanted}, but is {found}")),
        (_, None) => Some(format!("{name} cannot be set on this camera")),
    };
    settings.iter().filter_map(warning).collect()
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    /// A camera on USB 2, as OpenCV's V4L2 back end presents it.
    #[derive(Default)]
    struct Webcam {
        values: BTreeMap<i32, f64>,
        held_width: Option<f64>,
        /// Controls that keep this value, or are missing.
        stuck: BTreeMap<i32, Option<f64>>,
    }

    impl Controls for Webcam {
        fn ask_for(&mut self, property: i32, value: f64) {
            match property {
                io::CAP_PROP_FRAME_WIDTH => self.held_width = Some(value),
                io::CAP_PROP_FRAME_HEIGHT => {
                    if let Some(width) = self.held_width.take() {
                        self.values.extend([(io::CAP_PROP_FRAME_WIDTH, width), (property, value)]);
                    }
                }
                io::CAP_PROP_FPS => {
                    let is_slow = self.value(io::CAP_PROP_FOURCC) != Some(MOTION_JPEG)
                        && self.value(io::CAP_PROP_FRAME_WIDTH) > Some(640.0);
                    self.values.insert(property, value.min(if is_slow { 10.0 } else { 30.0 }));
                }
                _ => drop(self.values.insert(property, value)),
            }
        }

        fn value(&self, property: i32) -> Option<f64> {
            self.stuck.get(&property).copied().unwrap_or(self.values.get(&property).copied())
        }
    }

    #[test]
    fn pictures_are_compressed_only_where_raw_ones_would_come_too_slowly() {
        for (pixels, format) in [([640, 480], None), ([1280, 720], Some(MOTION_JPEG))] {
            let mut webcam = Webcam::default();
            let mut camera = Camera::numbered(0, "0".to_owned());
            camera.pixels = Some(pixels);
            assert_eq!(fix_settings(&mut webcam, &camera), [""; 0]);
            assert_eq!(
                [io::CAP_PROP_FOURCC, io::CAP_PROP_FPS].map(|property| webcam.value(property)),
                [format, Some(30.0)]
            );
        }
    }

    #[test]
    fn a_setting_that_did_not_take_is_named() {
        let stuck = [
            (io::CAP_PROP_AUTO_EXPOSURE, Some(3.0)),
            (io::CAP_PROP_AUTO_WB, None),
            (io::CAP_PROP_WB_TEMPERATURE, Some(6400.0)),
        ];
        let mut camera = Camera::numbered(0, "0".to_owned());
        camera.frame_rate = Some(60.0);
        assert_eq!(
            fix_settings(&mut Webcam { stuck: stuck.into(), ..Webcam::default() }, &camera),
            [
                "the frame rate was set to 60, but is 30",
                "the exposure mode (1 is manual) was set to 1, but is 3",
                "automatic white balance cannot be set on this camera",
            ]
        );
    }
}
