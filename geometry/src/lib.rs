//! Sphere, wall and tile coordinates, and the mappings between them, in f64.
//!
//! Three spaces meet here:
//! - the **sphere**, in [`LatLon`];
//! - the **wall**, in [`WallPoint`]: a column is a bearing, and each step up multiplies the distance;
//! - the **world square** of Web Mercator, in [`WorldPoint`], which [`TileId`]s divide.
//!
//! A [`Panorama`] maps between the first two, and [`cover()`] lists the [`ExtendedTileId`]s that it shows.
//! This crate knows nothing of I/O, GPUs or threads.

mod complex_root;
mod cover;
mod detail;
mod extended_tile;
mod extent;
mod forward_mapping;
mod panorama;
mod plane;
mod projection;
mod quality;
mod ring;
mod sphere;
mod stroke;
mod tile;
mod wall;

pub use complex_root::{MIN_ROOT, Root};
pub use cover::{Hemisphere, NeededTile, VisibleTile, cover, visible_tiles};
pub use detail::{MIXED_PART, detail_level};
pub use extended_tile::ExtendedTileId;
pub use extent::box_of;
pub use forward_mapping::ForwardMapping;
pub use panorama::{Panorama, View, ViewError};
pub use plane::Plane;
pub use projection::{Projection, UnknownProjection};
pub use quality::{Quality, UnknownQuality};
pub use ring::depth_in_ring;
pub use sphere::{EARTH_RADIUS_M, LatLon};
pub use stroke::Stroke;
pub use tile::{Bounds, MAX_LEVEL, TILE_PX, TileId, WorldPoint};
pub use wall::{PixelSize, Sector, WallPoint, span_of_pixels};
