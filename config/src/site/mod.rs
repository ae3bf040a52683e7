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

use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::path::{Path, PathBuf};

use perigon_geometry::{LatLon, Panorama, Plane, Projection, View, ViewError};
use perigon_model::Visit;
use serde_json::json;

pub use self::camera::{Camera, DotColour, Tracker};
pub use self::content::{ContentSettings, LabelSettings};
pub use self::flat::Flat;
use self::flat::on_plane_or_earth;
pub use self::hours::Hours;
pub use self::input::{Input, Meaning};
pub use self::projector::{PjLink, Placement, Projector, WarpFile};
pub use self::pyramid::Pyramid;
pub use self::venue::{Listeners, Motor, SoundSettings};
pub use self::wall::Wall;
use crate::rules::{any_number, boolean, comma_separated, flag_text, number, path, socket_address};
use crate::section::{Section, read_file, read_text};
use crate::values::parse_bytes;
use crate::{Layer, Problems, content::TOML_KEYS};

const MAX_LAYERS: usize = 1000;
const DEFAULT_LISTEN: SocketAddr = SocketAddr::new(IpAddr::V4(Ipv4Addr::LOCALHOST), 8360);
/// The view to start from: over the Alps, high enough that the embedded Earth is sharp.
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
    /// The opening that the show starts with: from the panorama at 0 to the ordinary map at 360.
    pub opening_deg: f64,
    /// What is shown in place of the Earth.
    pub flat: Option<Flat>,
    /// The projectors: at least one, in order from u = 0.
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
            listen: DEFAULT_LISTEN,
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

    /// Like [`Self::load`], as if the file held this text.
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

    pub(crate) fn read(root: &mut Section<'_>, file: &Path) -> Self {
        let wall = root.section("wall", "The screen", Wall::read);
        root.leave(&TOML_KEYS);
        let (listen, hosts) = root.section("console", "The HTTP server", read_console);
        let flat = root.section("plane", "A flat world in place of the Earth", Flat::read);
        let plane = flat.as_ref().map(|flat| flat.plane);
        let (home, opening_deg) =
            root.section("view", "Where the show starts, and Home leads", |section| {
                let home = read_view(section, wall.projection, plane);
                let help = "From the panorama at 0 to the ordinary map at 360";
                (home, section.get_or("opening_deg", number(0.0..=360.0), 0.0, help))
            });
        let labels = root.section("labels", "Names on the wall", LabelSettings::read);
        Self {
            home,
            opening_deg,
            flat,
            visit: visit::read(root, plane, home, wall.arc_turns),
            wall,
            projectors: projector::read_all(root),
            layers: root.sections("layer", MAX_LAYERS, "Imagery, from the bottom up", Layer::read),
            cache: root.section("cache", "Downloaded tiles", CacheSettings::read),
            input: root.section("input", "OSC and TUIO that come in", Input::read),
            tracker: Tracker::read(root),
            content: ContentSettings::read(root),
            labels: if plane.is_some() {
                LabelSettings { embedded: false, scale: false, ..labels }
            } else {
                labels
            },
            sound: root.section("sound", "The loudspeakers", SoundSettings::read),
            listeners: Listeners::read(root),
            calibrations: root.section("calibration", "Saved calibrations", |section| {
                let help = "By default it is named after the site file, and lies beside it";
                section
                    .get("folder", path(section.folder()), help)
                    .or(Some(file.with_extension("calibration")))
            }),
            listen,
            hosts,
            hours: root.section("hours", "When the show is awake", Hours::read),
        }
    }
}

impl CacheSettings {
    fn read(section: &mut Section<'_>) -> Self {
        let size_rule = flag_text(json!({ "type": ["string", "integer"], "minimum": 1 }))
            .and_then(|text| parse_bytes(&text));
        Self {
            quota_bytes: section.get("quota", size_rule, "The most disk space, such as \"20GB\""),
            is_offline: section.get_or(
                "offline",
                boolean(),
                false,
                "Use what is stored, and fetch nothing",
            ),
        }
    }
}

/// The HTTP server's address, and its further names.
fn read_console(section: &mut Section<'_>) -> (SocketAddr, Vec<String>) {
    let listen = section.get_or("listen", socket_address(), DEFAULT_LISTEN, "Its address");
    let names_rule = comma_separated()
        .map(|text| text.split_terminator(',').map(|name| name.trim().to_owned()).collect());
    let help = "Further names that browsers may call this machine by";
    (listen, section.get_or("hosts", names_rule, Vec::new(), help))
}

fn read_view(section: &mut Section<'_>, projection: Projection, plane: Option<Plane>) -> View {
    let read_heading_deg = |section: &mut Section<'_>| {
        let help = "The bearing in the middle of the wall";
        section
            .get_or("heading_deg", any_number(), DEFAULT_HOME.heading_deg, help)
            .rem_euclid(360.0)
    };
    // Messages list the keys in the order of reading: the heading is first on a plane, else last.
    let early_heading_deg = plane.map(|_| read_heading_deg(section));
    let view = on_plane_or_earth(
        section,
        plane,
        |view| view,
        |section| read_earth_view(section, projection),
    );
    View { heading_deg: early_heading_deg.unwrap_or_else(|| read_heading_deg(section)), ..view }
}

/// A view by `lat`, `lon` and `near_m`. [`View::checked`] holds them to their ranges.
fn read_earth_view(section: &mut Section<'_>, projection: Projection) -> View {
    let mut read = |key, range, default, help| {
        section.get_or(key, any_number().with_range(&range), default, help)
    };
    let View { centre, near_m, heading_deg } = DEFAULT_HOME;
    let near_range = View::MIN_NEAR_M..=View::max_near_m(projection);
    let view = View {
        centre: LatLon::new(
            read("lat", View::LATITUDES_DEG, centre.lat_deg, "Degrees north"),
            read("lon", View::LONGITUDES_DEG, centre.lon_deg, "Degrees east"),
        ),
        near_m: read("near_m", near_range, near_m, "The distance to what lies on the bottom edge"),
        heading_deg,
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
