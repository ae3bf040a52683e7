//! The world map that destinations are chosen from: where it hangs, and what a point on it means.

use std::f64::consts::TAU;

use perigon_config::Destination;
use perigon_geometry::{LatLon, WallPoint};

/// The map leaves out the far south and north, where nobody's destination is, to be larger.
pub(crate) const MENU_LATITUDES: [f64; 2] = [80.0, -64.0];
/// Of the wall.
const HEIGHT: f64 = 0.86;
/// How near to a destination a shaking hand must point, as a part of the map's height.
const REACH: f64 = 0.09;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Menu {
    /// Where the visitor was facing.
    pub(super) middle_u: f64,
    pub(super) opened_ms: u64,
}

/// What a point of the wall means while the menu is open.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Choice {
    Destination(usize),
    Elsewhere(LatLon),
    Outside,
}

impl Menu {
    /// The top left and bottom right corners of the map.
    pub(crate) fn corners(&self, span: f64) -> [WallPoint; 2] {
        let width_per_height = 360.0 / (MENU_LATITUDES[0] - MENU_LATITUDES[1]) * span / TAU;
        let height = HEIGHT.min(0.8 / width_per_height);
        [-0.5, 0.5].map(|side| {
            WallPoint::new(self.middle_u + side * height * width_per_height, 0.5 + side * height)
        })
    }

    /// A place beyond the map's latitudes is shown on its edge.
    pub(crate) fn wall_from_place(&self, place: LatLon, span: f64) -> WallPoint {
        let ([min, max], [north, south]) = (self.corners(span), MENU_LATITUDES);
        let down = ((north - place.lat_deg) / (north - south)).clamp(0.0, 1.0);
        WallPoint::new(
            min.u + (place.lon_deg / 360.0 + 0.5) * (max.u - min.u),
            min.v + down * (max.v - min.v),
        )
    }

    pub(crate) fn choice_at(
        &self,
        at: WallPoint,
        destinations: &[Destination],
        span: f64,
    ) -> Choice {
        let ([min, max], [north, south]) = (self.corners(span), MENU_LATITUDES);
        let height_rad = (max.v - min.v) * span;
        let distances = destinations.iter().map(|destination| {
            at.offset_to(self.wall_from_place(destination.place, span), span).length()
        });
        if let Some((index, _)) = distances
            .enumerate()
            .filter(|(_, rad)| *rad < REACH * height_rad)
            .min_by(|a, b| a.1.total_cmp(&b.1))
        {
            return Choice::Destination(index);
        }
        let degrees =
            WallPoint::new(self.middle_u, min.v).offset_to(at, span) * (north - south) / height_rad;
        let place = LatLon::new(north - degrees.y, degrees.x);
        if place.lon_deg.abs() <= 180.0 && (south..=north).contains(&place.lat_deg) {
            Choice::Elsewhere(place)
        } else {
            Choice::Outside
        }
    }
}
