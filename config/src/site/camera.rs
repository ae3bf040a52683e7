//! `[tracker]` and `[[camera]]`: what finds the laser dots.

use std::net::SocketAddr;
use std::path::PathBuf;

use super::projector::file_safe;
use crate::rules::{any_number, array, integer, list, name, number, socket_address, string};
use crate::section::Section;
use crate::values::choice;

const MAX_CAMERAS: usize = 32;

/// The tracker's settings.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Tracker {
    /// Where TUIO is sent, if not to the show's own port on loopback.
    pub tuio: Option<SocketAddr>,
    /// Where the operator's pictures are served.
    pub listen: Option<SocketAddr>,
    /// The lasers.
    pub colour: DotColour,
    /// Known points of the wall in the cameras' pictures. Without them, a picture is the wall.
    pub marks: Option<PathBuf>,
    /// In order.
    pub cameras: Vec<Camera>,
}

/// What a dot looks like.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum DotColour {
    /// Any of the others.
    #[default]
    Any,
    /// Red.
    Red,
    /// Green.
    Green,
    /// Only bright, as an infrared dot is to a camera.
    Infrared,
}

/// One camera.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Camera {
    /// Its name, in the marks and in messages.
    pub id: String,
    /// A device's number or path, a video file, or a stream's address.
    pub source: String,
    /// What to ask a device for.
    pub pixels: Option<[u32; 2]>,
    /// The same.
    pub frame_rate: Option<f64>,
    /// The same, in milliseconds.
    pub exposure_ms: f64,
    /// The same, in kelvin.
    pub white_balance_k: f64,
    /// Left, top, right and bottom of the rectangles in which no dot is looked for.
    pub masks: Vec<[f64; 4]>,
}

impl Camera {
    /// The camera at a place in the order, with every default.
    pub fn numbered(index: usize, source: String) -> Self {
        Self {
            id: format!("c{}", index + 1),
            source,
            pixels: None,
            frame_rate: None,
            exposure_ms: 4.0,
            white_balance_k: 6500.0,
            masks: Vec::new(),
        }
    }

    fn read(section: &mut Section<'_>, earlier: &[Self]) -> Self {
        let source = section.get("source", name).unwrap_or(earlier.len().to_string());
        let is_relative_path = source.parse::<u32>().is_err() && !source.contains("://");
        let default = Self::numbered(
            earlier.len(),
            if is_relative_path {
                section.folder().join(source).display().to_string()
            } else {
                source
            },
        );
        let rectangle = |[left, top, right, bottom]: [f64; 4]| {
            (left < right && top < bottom)
                .then_some([left, top, right, bottom])
                .ok_or("expected [left, top, right, bottom]".to_owned())
        };
        let camera = Self {
            id: section.get("id", |value| file_safe(name(value)?)).unwrap_or(default.id),
            pixels: section.get("pixels", |value| array(value, |side| integer(side, 16..=8192))),
            frame_rate: section.get("frame_rate", |value| number(value, 1.0..=1000.0)),
            exposure_ms: section
                .get("exposure_ms", |value| number(value, 0.1..=1000.0))
                .unwrap_or(default.exposure_ms),
            white_balance_k: section
                .get("white_balance_k", |value| number(value, 2000.0..=12_000.0))
                .unwrap_or(default.white_balance_k),
            masks: section
                .get("masks", |value| list(value, |mask| rectangle(array(mask, any_number)?)))
                .unwrap_or_default(),
            source: default.source,
        };
        if earlier.iter().any(|other| other.id.eq_ignore_ascii_case(&camera.id)) {
            section.complain(
                "id",
                format!("two cameras are called `{}`", camera.id),
                "give each an `id` of its own",
            );
        }
        camera
    }
}

impl Tracker {
    pub(super) fn read(root: &mut Section<'_>) -> Self {
        let mut cameras = Vec::new();
        root.sections("camera", MAX_CAMERAS, |section| {
            cameras.push(Camera::read(section, &cameras));
            Some(())
        });
        let colours = [
            ("any", DotColour::Any),
            ("red", DotColour::Red),
            ("green", DotColour::Green),
            ("infrared", DotColour::Infrared),
        ];
        root.section("tracker", |section| Self {
            tuio: section.get("tuio", socket_address),
            listen: section.get("listen", socket_address),
            colour: section
                .get("colour", |value| choice(&string(value)?, &colours))
                .unwrap_or_default(),
            marks: section.path("marks"),
            cameras,
        })
    }
}
