//! What some sectors show of one hemisphere.
//!
//! This runs for a thousand tiles in each frame, so distances are chords and bearings are vectors,
//! which can be compared without trigonometry.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use glam::DVec2;

use super::patch::{Disc, Parallel, Patch};
use crate::detail::{level_of_pixel, min_pixel_rad};
use crate::sphere::LocalFrame;
use crate::{ExtendedTileId, LatLon, Panorama, PixelSize, Projection, Quality, Sector};

/// Room for the shader's rounding, in levels.
const MARGIN_LEVELS: f64 = 0.01;

/// What some sectors show of one hemisphere. The sphere is turned so that the hemisphere's middle,
/// which is the centre or its antipode, lies on the prime meridian.
pub(super) struct HemisphereView<'a> {
    panorama: &'a Panorama,
    quality: Quality,
    hemisphere: Hemisphere,
    turned_rad: f64,
    middle: Parallel,
    centre: LocalFrame,
    wedges: Vec<Wedge>,
}

/// The ground that one sector shows in one hemisphere.
struct Wedge {
    /// The shortest and the longest chord from the hemisphere's middle to the wedge.
    chords: [f64; 2],
    /// The cosine and the sine of the wedge's bearing.
    bearing: DVec2,
    /// The cosine and the sine of half the wedge's width.
    half_width: DVec2,
    pixel: PixelSize,
}

/// How finely a tile in view is seen, and in which direction.
pub(super) struct Visibility {
    pub finest_level: f64,
    pub disc: Disc,
}

impl<'a> HemisphereView<'a> {
    pub(super) fn new(
        panorama: &'a Panorama,
        sectors: &[Sector],
        quality: Quality,
        hemisphere: Hemisphere,
    ) -> Self {
        let wedge = |sector: &Sector| {
            let lowest = panorama.distance_rad_at(sector.max.v)?;
            let highest = panorama.distance_rad_at(sector.min.v);
            let highest = highest.unwrap_or(panorama.projection.reach_rad());
            let [from, to] = remeasure(hemisphere, [lowest, highest]);
            (from <= FRAC_PI_2 + 1e-6).then(|| Wedge {
                chords: [from, to]
                    .map(|distance_rad| 2.0 * (distance_rad.min(FRAC_PI_2) / 2.0).sin()),
                bearing: DVec2::from_angle(
                    panorama.bearing_rad_at(sector.min.u.midpoint(sector.max.u)),
                ),
                half_width: DVec2::from_angle((sector.max.u - sector.min.u).min(1.0) * PI),
                pixel: sector.min_pixel,
            })
        };
        let centre = panorama.view.centre;
        let middle = if hemisphere == Hemisphere::Near { centre } else { centre.antipode() };
        Self {
            panorama,
            quality,
            hemisphere,
            turned_rad: middle.lon_deg.to_radians(),
            middle: Parallel::at_latitude(middle.lat_deg),
            centre: LocalFrame::at(LatLon { lon_deg: centre.lon_deg - middle.lon_deg, ..centre }),
            wedges: match panorama.root() {
                Some(root) => sectors
                    .iter()
                    .flat_map(|sector| root.stripe_boxes(sector))
                    .filter_map(|sector| wedge(&sector))
                    .collect(),
                None => sectors.iter().filter_map(wedge).collect(),
            },
        }
    }

    pub(super) fn visibility(&self, tile: ExtendedTileId) -> Option<Visibility> {
        let patch = Patch::of(tile, self.turned_rad, self.quality);
        let [nearest, farthest] = patch.chords(self.middle);
        let mut disc = None;
        let mut ground_rad = f64::INFINITY;
        for Wedge { chords: [from, to], bearing, half_width, pixel } in &self.wedges {
            let shared = [nearest.max(*from), farthest.min(*to)];
            if shared[0] <= shared[1]
                && disc.get_or_insert_with(|| patch.disc(&self.centre)).meets(*bearing, *half_width)
            {
                ground_rad = ground_rad.min(self.min_pixel_rad(*pixel, shared));
            }
        }
        let disc = disc.filter(|_| ground_rad.is_finite())?;
        let level =
            level_of_pixel(ground_rad, patch.greatest_cos_lat(), self.quality) + MARGIN_LEVELS;
        Some(Visibility { finest_level: level.max(0.0), disc })
    }

    fn min_pixel_rad(&self, pixel: PixelSize, chords @ [nearest, _]: [f64; 2]) -> f64 {
        let Panorama { projection, opening_deg, span, .. } = *self.panorama;
        if projection == Projection::Stereographic && opening_deg == 0.0 {
            // Both of a pixel's sides grow with the sine of the distance.
            let sin = nearest * (1.0 - nearest * nearest / 4.0).sqrt();
            return sin * self.quality.deciding_side([TAU * pixel.du, span * pixel.dv]);
        }
        let distances_rad = chords.map(|chord| 2.0 * (chord / 2.0).asin());
        min_pixel_rad(self.panorama, pixel, self.quality, remeasure(self.hemisphere, distances_rad))
    }
}

/// Turns a range of distances from the centre into one from a hemisphere's middle, or back.
fn remeasure(hemisphere: Hemisphere, [from, to]: [f64; 2]) -> [f64; 2] {
    match hemisphere {
        Hemisphere::Near => [from, to],
        Hemisphere::Far => [PI - to, PI - from],
    }
}

/// A half of the sphere, as seen from the view's centre.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Hemisphere {
    /// The half around the centre.
    Near,
    /// The half around the antipode.
    Far,
}

impl Hemisphere {
    pub(super) const BOTH: [Self; 2] = [Self::Near, Self::Far];
}
