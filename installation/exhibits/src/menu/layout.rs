//! Where the menu lies on the wall, and what a point on it means.

use std::f64::consts::TAU;

use perigon_config::Destination;
use perigon_geometry::{LatLon, WallPoint};

/// The map leaves out the far south and north, where nobody's destination is, to be larger.
pub(super) const MENU_LATITUDES: [f64; 2] = [80.0, -64.0];
/// The map's height, as a fraction of the wall's.
const MAP_HEIGHT: f64 = 0.86;
/// How near to a destination a shaking hand must point, as a fraction of the map's height.
const HIT_RADIUS: f64 = 0.09;
/// How many tours get a button along the foot of the map.
const MAX_TOURS: usize = 12;
/// How many tours' buttons fit in a row.
const TOURS_A_ROW: usize = 6;
/// The height of a tour's button, as a fraction of the map's.
const TOUR_HEIGHT: f64 = 0.09;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct MenuLayout {
    /// The column that the visitor was facing.
    pub middle_u: f64,
    /// The wall's height in radians.
    pub span: f64,
}

/// What a point of the wall means while the menu is open.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Choice {
    Destination(usize),
    Tour(usize),
    Elsewhere(LatLon),
    Outside,
}

impl MenuLayout {
    /// The top left and bottom right corners of the map.
    pub(super) fn corners(&self) -> [WallPoint; 2] {
        let width_per_height = 360.0 / (MENU_LATITUDES[0] - MENU_LATITUDES[1]) * self.span / TAU;
        let height = MAP_HEIGHT.min(0.8 / width_per_height);
        [-0.5, 0.5].map(|side| {
            WallPoint::new(self.middle_u + side * height * width_per_height, 0.5 + side * height)
        })
    }

    /// Where a place lies on the wall. A place beyond the map's latitudes is shown on its edge.
    pub(super) fn wall_from_place(&self, place: LatLon) -> WallPoint {
        let [min, max] = self.corners();
        let [north, south] = MENU_LATITUDES;
        let down = ((north - place.lat_deg) / (north - south)).clamp(0.0, 1.0);
        WallPoint::new(
            min.u + (place.lon_deg / 360.0 + 0.5) * (max.u - min.u),
            min.v + down * (max.v - min.v),
        )
    }

    /// The corners of each tour's button.
    pub(super) fn tour_buttons(
        &self,
        tours: usize,
    ) -> impl Iterator<Item = [WallPoint; 2]> + use<> {
        let [min, max] = self.corners();
        let tours = tours.min(MAX_TOURS);
        let middle_u = self.middle_u;
        let width = (max.u - min.u) / TOURS_A_ROW as f64;
        let height = (max.v - min.v) * TOUR_HEIGHT;
        (0..tours).map(move |index| {
            let (row, column) = (index / TOURS_A_ROW, index % TOURS_A_ROW);
            let in_row = (tours - row * TOURS_A_ROW).min(TOURS_A_ROW);
            let left = middle_u + (column as f64 - in_row as f64 / 2.0) * width;
            let top = max.v - (tours.div_ceil(TOURS_A_ROW) - row) as f64 * height;
            [WallPoint::new(left, top), WallPoint::new(left + width, top + height)]
        })
    }

    pub(super) fn choice_at(
        &self,
        at: WallPoint,
        destinations: &[Destination],
        tours: usize,
    ) -> Choice {
        let [min, max] = self.corners();
        let [north, south] = MENU_LATITUDES;
        let contains_point = |[min, max]: [WallPoint; 2]| {
            (at.u - min.u).rem_euclid(1.0) < max.u - min.u && (min.v..max.v).contains(&at.v)
        };
        if let Some(index) = self.tour_buttons(tours).position(contains_point) {
            return Choice::Tour(index);
        }
        let height_rad = (max.v - min.v) * self.span;
        let distances = destinations.iter().map(|destination| {
            at.offset_to(self.wall_from_place(destination.place), self.span).length()
        });
        if let Some((index, _)) = distances
            .enumerate()
            .filter(|(_, rad)| *rad < HIT_RADIUS * height_rad)
            .min_by(|a, b| a.1.total_cmp(&b.1))
        {
            return Choice::Destination(index);
        }
        let degrees = WallPoint::new(self.middle_u, min.v).offset_to(at, self.span)
            * (north - south)
            / height_rad;
        let place = LatLon::new(north - degrees.y, degrees.x);
        if place.lon_deg.abs() <= 180.0 && (south..=north).contains(&place.lat_deg) {
            Choice::Elsewhere(place)
        } else {
            Choice::Outside
        }
    }
}
