//! The site file: one installation's wall, projectors and content. Every key is optional.

mod camera;
mod content;
mod flat;
mod hours;
mod input;
mod projector;
mod pyramid;
#[cfg(test)]
mod tests;
mod venue;
mod visit;
mod wall;

use std::net::SocketAddr;
use std::path::{Path, PathBuf};

use perigon_geometry::{LatLon, Panorama, Plane, Projection, View, ViewError};
use perigon_model::Visit;

pub use self::camera::{Camera, DotColour, Tracker};
pub use self::content::{ContentSettings, LabelSettings};
pub use self::flat::Flat;
pub use self::hours::Hours;
pub use self::input::{Input, Meaning};
pub use self::projector::{PjLink, Placement, Projector, WarpFile};
pub use self::pyramid::Pyramid;
pub use self::venue::{Listeners, Motor, SoundSettings};

pub use self::wall::Wall;
use crate::rules::{any_number, as_text, boolean, number, socket_address};
use crate::section::{Section, read_file, read_text};
use crate::values::parse_bytes;
use crate::{Layer, Problems, content::TOML_KEYS};

const MAX_LAYERS: usize = 1000;
/// Over the Alps, high enough that the embedded Earth is sharp.
const DEFAULT_HOME: View =
    View { centre: LatLon::new(46.0, 10.0), near_m: 1_600_000.0, heading_deg: 0.0 };

/// An installation.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Site {
    /// The screen.
    pub wall: Wall,
    /// The view that the show starts from.
    pub home: View,
    /// And its opening.
    pub opening_deg: f64,
    /// What is shown in place of the Earth.
    pub flat: Option<Flat>,
    /// At least one, in order from u = 0.
    pub projectors: Vec<Projector>,
    /// The imagery above the embedded Earth, from the bottom up.
    pub layers: Vec<Layer>,
    /// How remote tiles are kept.
    pub cache: CacheSettings,
    /// How visitors fly.
    pub visit: Visit,
    /// Pointers and buttons.
    pub input: Input,
    /// The cameras that find the pointers.
    pub tracker: Tracker,
    /// Where the curators' work is. What stands in the site file itself is read by [`crate::HotspotList`].
    pub content: ContentSettings,
    /// The names on the wall.
    pub labels: LabelSettings,
    /// The loudspeakers.
    pub sound: SoundSettings,
    /// Where OSC goes out to.
    pub listeners: Listeners,
    /// The folder of saved calibrations. A site that has no file has none.
    pub calibrations: Option<PathBuf>,
    /// Where the HTTP server listens.
    pub listen: SocketAddr,
    /// The names that browsers may call this machine by, besides its own.
    pub hosts: Vec<String>,
    /// When the show is awake.
    pub hours: Hours,
}

/// `[cache]`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CacheSettings {
    /// The most disk space to take.
    pub quota_bytes: Option<u64>,
    /// Use what is stored, and fetch nothing.
    pub is_offline: bool,
}

impl Default for Site {
    fn default() -> Self {
        Self {
            wall: Wall::default(),
            home: DEFAULT_HOME,
            opening_deg: 0.0,
            flat: None,
            projectors: projector::default_rig(),
            layers: Vec::new(),
            cache: CacheSettings::default(),
            visit: Visit::default(),
            input: Input::default(),
            tracker: Tracker::default(),
            content: ContentSettings::default(),
            labels: LabelSettings::default(),
            sound: SoundSettings::default(),
            listeners: Listeners::default(),
            calibrations: None,
            listen: SocketAddr::from(([127, 0, 0, 1], 8360)),
            hosts: Vec::new(),
            hours: Hours::default(),
        }
    }
}

impl Site {
    /// Reads a site file, or finds all its mistakes.
    pub fn load(file: &Path) -> Result<Self, Problems> {
        read_file(file, |root| Self::read(root, file))
    }

    /// The same, as if the file held this text.
    pub fn from_text(file: &Path, text: &str) -> Result<Self, Problems> {
        read_text(file, text, |root| Self::read(root, file))
    }

    /// The starting view, on a whole ring of so many pixels.
    pub fn panorama(&self, wall_px: [u32; 2]) -> Panorama {
        Panorama {
            view: self.home,
            projection: self.wall.projection,
            span: self.wall.span(wall_px),
            opening_deg: self.opening_deg,
        }
    }

    /// The flat world's size, if there is one.
    pub fn plane(&self) -> Option<Plane> {
        self.flat.as_ref().map(|flat| flat.plane)
    }

    fn read(root: &mut Section<'_>, file: &Path) -> Self {
        let wall = root.section("wall", Wall::read);
        root.leave(&TOML_KEYS);
        let (listen, hosts) = root.section("console", |section| {
            let names = |text: String| {
                text.split_terminator(',').map(|name| name.trim().to_owned()).collect()
            };
            (
                section.get("listen", socket_address),
                section.get("hosts", |value| as_text(value).map(names)),
            )
        });
        let flat = root.section("plane", Flat::read);
        let plane = flat.as_ref().map(|flat| flat.plane);
        let (home, opening_deg) = root.section("view", |section| {
            (
                read_view(section, wall.projection, plane),
                section.get("opening_deg", |value| number(value, 0.0..=360.0)).unwrap_or_default(),
            )
        });
        let labels = root.section("labels", LabelSettings::read);
        Self {
            home,
            opening_deg,
            flat,
            visit: visit::read(root, plane, home, wall.arc_turns),
            wall,
            projectors: projector::read_all(root),
            layers: root.sections("layer", MAX_LAYERS, Layer::read),
            cache: root.section("cache", |section| CacheSettings {
                quota_bytes: section.get("quota", |value| parse_bytes(&as_text(value)?)),
                is_offline: section.get("offline", boolean).unwrap_or_default(),
            }),
            input: root.section("input", Input::read),
            tracker: Tracker::read(root),
            content: ContentSettings::read(root),
            labels: if plane.is_some() {
                LabelSettings { embedded: false, scale: false, ..labels }
            } else {
                labels
            },
            sound: root.section("sound", SoundSettings::read),
            listeners: Listeners::read(root),
            calibrations: root
                .section("calibration", |section| section.path("folder"))
                .or(Some(file.with_extension("calibration"))),
            listen: listen.unwrap_or(Self::default().listen),
            hosts: hosts.unwrap_or_default(),
            hours: root.section("hours", Hours::read),
        }
    }
}

fn read_view(section: &mut Section<'_>, projection: Projection, plane: Option<Plane>) -> View {
    if let Some(plane) = plane {
        let heading_deg =
            section.get("heading_deg", any_number).unwrap_or_default().rem_euclid(360.0);
        return View { heading_deg, ..Flat::read_view(plane, section) };
    }
    Flat::refuse_view(section);
    let mut number = |key, default| section.get(key, any_number).unwrap_or(default);
    let view = View {
        centre: LatLon::new(
            number("lat", DEFAULT_HOME.centre.lat_deg),
            number("lon", DEFAULT_HOME.centre.lon_deg),
        ),
        near_m: number("near_m", DEFAULT_HOME.near_m),
        heading_deg: number("heading_deg", DEFAULT_HOME.heading_deg),
    };
    view.checked(projection).unwrap_or_else(|error| {
        let key = match error {
            ViewError::Latitude(_) => "lat",
            ViewError::Longitude(_) => "lon",
            ViewError::Near(..) => "near_m",
            ViewError::Heading(_) => "heading_deg",
        };
        section.complain(key, error.to_string(), "");
        DEFAULT_HOME
    })
}
