//! The squares in which the Earth is handed to a GPU.
//!
//! Tiles end at 85.05°. Extended tiles are the same pyramid, carried on over the polar caps: its
//! roots are the world square, and two more above it and below. So a cap needs nothing of its own
//! to be drawn.

use glam::DVec2;

use crate::{MAX_LEVEL, TILE_PX, TileId};

/// How many roots a cap has. That is to within 2 m of the pole, and the rest is plain.
const CAP_ROOTS: i32 = 2;

/// A tile of the world square, or a square of the same pyramid in a polar cap. Ids sort coarse
/// first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ExtendedTileId {
    level: u8,
    x: u32,
    y: i32,
}

impl From<TileId> for ExtendedTileId {
    fn from(tile: TileId) -> Self {
        Self { level: tile.level(), x: tile.x(), y: tile.y() as i32 }
    }
}

impl ExtendedTileId {
    /// The least and the greatest y of the world square that is shown in detail. That is half a
    /// root's texel short of where the extended tiles end, which leaves the shader room to round.
    pub const Y_RANGE: [f64; 2] = {
        let beyond = CAP_ROOTS as f64 - 0.5 / TILE_PX as f64;
        [-beyond, 1.0 + beyond]
    };

    /// The extended tiles of level 0, the world square first.
    pub fn roots() -> impl Iterator<Item = Self> {
        (0..=CAP_ROOTS).chain(-CAP_ROOTS..0).map(|y| Self { level: 0, x: 0, y })
    }

    /// The detail level: the world is 2^level tiles wide.
    pub const fn level(self) -> u8 {
        self.level
    }

    /// The column, from the west.
    pub const fn x(self) -> u32 {
        self.x
    }

    /// The row, counted as a tile's is. It is negative in the northern cap.
    pub const fn y(self) -> i32 {
        self.y
    }

    /// The same square as a [`TileId`], unless it lies in a cap.
    pub fn tile(self) -> Option<TileId> {
        TileId::new(self.level, self.x, self.y.try_into().ok()?)
    }

    /// The same square as a [`TileId`]; for the first row of a cap, the adjacent tile of the world
    /// square.
    pub fn tile_or_edge(self) -> Option<TileId> {
        [0, -1, 1].into_iter().find_map(|south| Self { y: self.y + south, ..self }.tile())
    }

    /// The tile's top left and bottom right corners, in units of the world square's width.
    pub fn corners(self) -> [DVec2; 2] {
        [0.0, 1.0].map(|end| (DVec2::new(self.x.into(), self.y.into()) + end) / self.level_side())
    }

    /// The side of one of the tile's texels, in the world square.
    pub fn texel(self) -> f64 {
        (self.level_side() * f64::from(TILE_PX)).recip()
    }

    /// The tile one level coarser that contains this one.
    pub fn parent(self) -> Option<Self> {
        Some(Self { level: self.level.checked_sub(1)?, x: self.x >> 1, y: self.y >> 1 })
    }

    /// The parent, its parent, and so on up to a root.
    pub fn ancestors(self) -> impl Iterator<Item = Self> {
        std::iter::successors(self.parent(), |id| id.parent())
    }

    /// The tile's four quarters; none below the finest level.
    pub fn children(self) -> impl Iterator<Item = Self> {
        let Self { level, x, y } = self;
        [(0, 0), (1, 0), (0, 1), (1, 1)]
            .into_iter()
            .filter(move |_| level < MAX_LEVEL)
            .map(move |(east, south)| Self { level: level + 1, x: 2 * x + east, y: 2 * y + south })
    }

    fn level_side(self) -> f64 {
        f64::from(1u32 << self.level)
    }

    #[cfg(test)]
    pub(crate) fn containing(point: crate::WorldPoint, level: u8) -> Self {
        let y = point.y.clamp(Self::Y_RANGE[0], Self::Y_RANGE[1]) * f64::from(1u32 << level);
        Self { y: y.floor() as i32, ..TileId::containing(point, level).into() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_first_row_of_a_cap_lies_next_to_a_tile() {
        let column = [-2, -1, 0, 3, 4, 5].map(|y| ExtendedTileId { level: 2, x: 1, y });
        let rows =
            |of: fn(ExtendedTileId) -> Option<TileId>| column.map(|id| of(id).map(TileId::y));
        assert_eq!(rows(ExtendedTileId::tile), [None, None, Some(0), Some(3), None, None]);
        assert_eq!(
            rows(ExtendedTileId::tile_or_edge),
            [None, Some(0), Some(0), Some(3), Some(3), None]
        );
    }
}
