//! What makes the preview a tool of its own: a view of every scale at once, and saving it.

use std::path::PathBuf;
use std::sync::mpsc::{Receiver, channel};

use perigon_config::Site;
use perigon_frame::{Frame, TileSupply};
use perigon_geometry::EARTH_RADIUS_M;
use perigon_renderer::{Still, Subject};

use crate::picture_file;

/// The distance to the bottom edge, in a site with imagery of its own.
const ROOF_M: f64 = 60.0;
/// The distance to the bottom edge, with the embedded Earth alone.
const REGION_M: f64 = 30_000.0;
/// The distance to the top edge: three quarters of the way to the antipode, beyond which there is
/// mostly sea.
const WORLD_M: f64 = 15_000_000.0;
/// On a plane, the distance to the bottom edge as a fraction of the longer side.
const PLANE_NEAR_FRACTION: f64 = 0.002;

/// Lowers the starting view, unless the user has placed it, and gives the span that reaches from
/// there to the whole world.
pub(crate) fn fit_to_desktop(site: &mut Site, is_placed: bool) -> f64 {
    let [default_near_m, whole_m] =
        match site.plane().map(|plane| plane.extent().max_element() * plane.unit_m()) {
            Some(side_m) => [PLANE_NEAR_FRACTION * side_m, side_m],
            None => [if site.layers.is_empty() { REGION_M } else { ROOF_M }, WORLD_M],
        };
    if !is_placed {
        site.home.near_m = default_near_m;
    }
    // The desktop view is a tool, and stays where it was left.
    site.visit.idle_s = 0.0;
    let [low, high] = [site.home.near_m, whole_m]
        .map(|distance_m| site.wall.projection.ln_radius(distance_m / EARTH_RADIUS_M));
    (high - low).max(2.0)
}

/// Writes a frame to a new file in the current folder, on a thread of its own, and then says how
/// that went.
pub(super) fn save(
    frame: Frame,
    size: [u32; 2],
    turns: f64,
    supply: Box<dyn TileSupply>,
) -> Receiver<String> {
    let (done, outcome) = channel();
    std::thread::spawn(move || {
        let now = jiff::tz::TimeZone::system().to_datetime(jiff::Timestamp::now());
        let stamp = now.strftime("%Y-%m-%d-%H%M%S").to_string();
        let path = (1..)
            .map(|number| PathBuf::from(format!("perigon-{stamp}-{number}.png")))
            .find(|path| !path.exists())
            .unwrap_or_default();
        let written = picture_file::write(
            &path,
            &Still { subject: Subject::Wall(turns), size, pattern: None },
            &frame,
            supply,
        );
        done.send(
            written.map_or_else(
                |error| format!("{error:#}"),
                |()| format!("Saved {}", path.display()),
            ),
        )
    });
    outcome
}
