//! `[tracker]` and `[[camera]]`: what finds the laser dots.

use std::net::SocketAddr;
use std::path::PathBuf;

use crate::rules::{
    any_number, array, id, integer, list, name, number, one_of, path, socket_address,
};
use crate::section::Section;

const MAX_CAMERAS: usize = 32;

/// The tracker's settings.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Tracker {
    /// Where TUIO is sent, if not to the show's own port on loopback.
    pub tuio: Option<SocketAddr>,
    /// Where the operator's pictures are served.
    pub listen: Option<SocketAddr>,
    /// The colour of the lasers' dots.
    pub colour: DotColour,
    /// Known points of the wall in the cameras' pictures. Without them, a picture is the wall.
    pub marks: Option<PathBuf>,
    /// The cameras, in the site's order.
    pub cameras: Vec<Camera>,
}

/// What a dot looks like.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum DotColour {
    /// Red, green or white.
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
    /// The camera's name, in the marks and in messages.
    pub id: String,
    /// A device's number or path, a video file, or a stream's address.
    pub source: String,
    /// The resolution to ask a device for.
    pub pixels: Option<[u32; 2]>,
    /// The frames a second to ask a device for.
    pub frame_rate: Option<f64>,
    /// The fixed exposure to ask a device for, in milliseconds.
    pub exposure_ms: f64,
    /// The fixed white balance to ask a device for, in kelvin.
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
        let source = section
            .get("source", name(), "A device's number or path, a file or an address")
            .unwrap_or(earlier.len().to_string());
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
            id: section.get("id", id(), "Letters, digits, - and _").unwrap_or(default.id),
            pixels: section.get("pixels", array(integer(16..=8192)), "Its resolution"),
            frame_rate: section.get("frame_rate", number(1.0..=1000.0), "Frames a second"),
            exposure_ms: section.get_or(
                "exposure_ms",
                number(0.1..=1000.0),
                default.exposure_ms,
                "Its fixed exposure",
            ),
            white_balance_k: section.get_or(
                "white_balance_k",
                number(2000.0..=12_000.0),
                default.white_balance_k,
                "Its fixed white balance",
            ),
            masks: section.get_or(
                "masks",
                list(array(any_number()).and_then(rectangle)),
                default.masks,
                "Boxes to ignore: left, top, right, bottom",
            ),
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
        root.sections("camera", MAX_CAMERAS, "A tracking camera", |section| {
            cameras.push(Camera::read(section, &cameras));
            Some(())
        });
        let colours = [
            ("any", DotColour::Any),
            ("red", DotColour::Red),
            ("green", DotColour::Green),
            ("infrared", DotColour::Infrared),
        ];
        let (default_word, default_colour) = colours[0];
        root.section("tracker", "The laser tracker", |section| Self {
            tuio: section.get("tuio", socket_address(), "Where to send"),
            listen: section.get("listen", socket_address(), "Where to serve the cameras' pictures"),
            colour: section
                .get("colour", one_of(&colours).with("default", default_word), "The dots' colour")
                .unwrap_or(default_colour),
            marks: section.get(
                "marks",
                path(section.folder()),
                "Known points of the wall in the cameras",
            ),
            cameras,
        })
    }
}
