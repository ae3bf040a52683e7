//! The Web Mercator world square, and the tiles that divide it.

use std::f64::consts::{PI, TAU};
use std::fmt;

use crate::{EARTH_RADIUS_M, LatLon};

/// The finest of the 25 detail levels. Its texels are 9 mm wide on the equator.
pub const MAX_LEVEL: u8 = 24;

/// The width and height of a tile, in texels.
pub const TILE_PX: u32 = 256;

/// A point of the world square. Both run from 0 to 1, from 180° W and 85.05° N. x wraps; y leaves
/// that range in the polar caps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WorldPoint {
    /// The part of the world square's width, eastwards.
    pub x: f64,
    /// The part of the world square's height, southwards.
    pub y: f64,
}

impl From<LatLon> for WorldPoint {
    fn from(place: LatLon) -> Self {
        let psi = place.lat_deg.to_radians().tan().asinh();
        Self { x: place.lon_deg / 360.0 + 0.5, y: 0.5 - psi / TAU }
    }
}

impl From<WorldPoint> for LatLon {
    fn from(point: WorldPoint) -> Self {
        let psi = PI - point.y * TAU;
        Self::new(psi.sinh().atan().to_degrees(), (point.x - 0.5) * 360.0)
    }
}

/// A tile in XYZ order: row 0 is in the north. Tiles sort coarse first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TileId {
    level: u8,
    x: u32,
    y: u32,
}

impl TileId {
    /// The whole world.
    pub const ROOT: Self = Self { level: 0, x: 0, y: 0 };

    /// The tile at a level, column and row, if there is one.
    pub fn new(level: u8, x: u32, y: u32) -> Option<Self> {
        (level <= MAX_LEVEL && (x | y) >> level == 0).then_some(Self { level, x, y })
    }

    /// The tile that holds a point; for a point in a polar cap, the nearest.
    pub fn containing(point: WorldPoint, level: u8) -> Self {
        let level = level.min(MAX_LEVEL);
        let side = f64::from(1u32 << level);
        let cell = |part: f64| (part * side).clamp(0.0, side - 1.0) as u32;
        Self { level, x: cell(point.x.rem_euclid(1.0)), y: cell(point.y) }
    }

    /// The detail level: the world is 2^level tiles wide.
    pub const fn level(self) -> u8 {
        self.level
    }

    /// The column, from the west.
    pub const fn x(self) -> u32 {
        self.x
    }

    /// The row, from the north.
    pub const fn y(self) -> u32 {
        self.y
    }

    /// The row from the south, as TMS and MBTiles count.
    pub const fn y_from_south(self) -> u32 {
        self.level_side() - 1 - self.y
    }

    /// How many tiles wide and high the world is at this tile's level.
    pub const fn level_side(self) -> u32 {
        1 << self.level
    }

    /// The tile one level coarser that contains this one.
    pub fn parent(self) -> Option<Self> {
        let level = self.level.checked_sub(1)?;
        Some(Self { level, x: self.x / 2, y: self.y / 2 })
    }

    /// The parent, its parent, and so on up to the root.
    pub fn ancestors(self) -> impl Iterator<Item = Self> {
        std::iter::successors(self.parent(), |tile| tile.parent())
    }

    /// The four tiles one level finer; none below the finest level.
    pub fn children(self) -> impl Iterator<Item = Self> {
        (0..4)
            .filter_map(move |i| Self::new(self.level + 1, 2 * self.x + i % 2, 2 * self.y + i / 2))
    }

    /// The tile so many steps east and south: round the date line, but not past the poles.
    pub fn neighbour(self, east: i32, south: i32) -> Option<Self> {
        let x = self.x.wrapping_add_signed(east) % self.level_side();
        Self::new(self.level, x, self.y.checked_add_signed(south)?)
    }

    /// The point so many texels right of and below this tile's top left corner.
    pub fn world_point(self, x_px: f64, y_px: f64) -> WorldPoint {
        let side = f64::from(self.level_side());
        let along = |tile: u32, px: f64| (f64::from(tile) + px / f64::from(TILE_PX)) / side;
        WorldPoint { x: along(self.x, x_px), y: along(self.y, y_px) }
    }

    /// West, south, east and north in the metres of EPSG:3857.
    pub fn mercator_edges_m(self) -> [f64; 4] {
        let [first, last] = [0, TILE_PX].map(|px| self.world_point(px.into(), px.into()));
        [first.x - 0.5, 0.5 - last.y, last.x - 0.5, 0.5 - first.y]
            .map(|part| part * TAU * EARTH_RADIUS_M)
    }

    /// The box that the tile covers.
    pub fn bounds(self) -> Bounds {
        let corner = |px: u32| LatLon::from(self.world_point(px.into(), px.into()));
        let (first, last) = (corner(0), corner(TILE_PX));
        Bounds {
            west: first.lon_deg,
            south: last.lat_deg,
            east: last.lon_deg,
            north: first.lat_deg,
        }
    }
}

impl fmt::Display for TileId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}/{}", self.level, self.x, self.y)
    }
}

/// A box of longitudes and latitudes, in degrees. It crosses the date line if `west > east`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub(crate) west: f64,
    pub(crate) south: f64,
    pub(crate) east: f64,
    pub(crate) north: f64,
}

impl Bounds {
    /// The box that covers the whole globe.
    pub const WORLD: Self = Self { west: -180.0, south: -90.0, east: 180.0, north: 90.0 };

    /// The box with these edges, unless it is empty or off the globe.
    ///
    /// Files round the edges of the world square in many ways, so an edge that comes close to one
    /// is taken to mean it.
    pub fn new([west, south, east, north]: [f64; 4]) -> Option<Self> {
        let on_globe = [west, east].iter().all(|lon| lon.abs() <= 180.001)
            && [south, north].iter().all(|lat| lat.abs() <= 90.0);
        let snap = |edge: f64, near: f64, end: f64| if edge / near >= 1.0 { end } else { edge };
        (on_globe && south < north && west != east).then(|| Self {
            west: snap(west, -179.999, -180.0),
            south: snap(south, -85.0, -90.0),
            east: snap(east, 179.999, 180.0),
            north: snap(north, 85.0, 90.0),
        })
    }

    /// West, south, east and north.
    pub const fn edges(&self) -> [f64; 4] {
        [self.west, self.south, self.east, self.north]
    }

    /// Whether a meridian, in any turn, passes through the box.
    pub fn has_longitude(&self, lon_deg: f64) -> bool {
        (lon_deg - self.west).rem_euclid(360.0) <= self.width_deg()
    }

    /// Whether a parallel passes through the box.
    pub fn has_latitude(&self, lat_deg: f64) -> bool {
        (self.south..=self.north).contains(&lat_deg)
    }

    /// Whether two boxes share any area.
    pub fn overlaps(&self, other: &Self) -> bool {
        let starts_in = |a: &Self, b: &Self| (a.west - b.west).rem_euclid(360.0) < b.width_deg();
        self.south < other.north
            && other.south < self.north
            && (starts_in(self, other) || starts_in(other, self))
    }

    fn width_deg(&self) -> f64 {
        self.east - self.west + if self.west > self.east { 360.0 } else { 0.0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn twin_peaks_is_in_its_tile() {
        let place = LatLon::new(37.74466, -122.44263);
        let tile = TileId::containing(place.into(), 16);
        assert_eq!(tile.to_string(), "16/10477/25337");
        assert!(tile.bounds().has_latitude(place.lat_deg));
        assert!(tile.bounds().has_longitude(place.lon_deg));
        assert!(LatLon::from(WorldPoint::from(place)).distance_rad(place) < 1e-14);
    }

    #[test]
    fn neighbours_wrap_at_the_date_line_and_end_at_the_caps() {
        let corner = TileId::new(3, 0, 0).unwrap();
        assert_eq!(corner.neighbour(-1, 1), TileId::new(3, 7, 1));
        assert_eq!(corner.neighbour(0, -1), None);
        assert_eq!(TileId::ROOT.neighbour(1, 0), Some(TileId::ROOT));
    }

    #[test]
    fn tiles_outside_the_pyramid_do_not_exist() {
        assert_eq!(TileId::new(2, 4, 0), None);
        assert_eq!(TileId::new(200, 0, 0), None);
        assert_eq!(TileId::new(MAX_LEVEL, 0, 0).unwrap().children().count(), 0);
    }

    #[test]
    fn a_box_may_cross_the_date_line() {
        let fiji = Bounds::new([177.0, -20.0, -178.0, -16.0]).unwrap();
        let overlaps = |x| fiji.overlaps(&TileId::new(4, x, 8).unwrap().bounds());
        assert_eq!([0, 1, 14, 15].map(overlaps), [true, false, false, true]);
    }

    #[test]
    fn rounded_edges_of_the_world_mean_the_world() {
        assert_eq!(Bounds::new([-179.9999, -85.0, 180.0, 85.0511]), Some(Bounds::WORLD));
        assert_eq!(Bounds::new([0.0; 4]), None);
    }
}
