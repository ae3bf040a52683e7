//! One layer's pixels for a tile and its gutter, and how such patches are laid over each other.

use std::ops::Range;

use perigon_frame::{TilePixels, linear_from_srgb, srgb_from_linear};
use perigon_geometry::{Bounds, LatLon, TILE_PX, TileId};
use perigon_vectors::Fill;

pub(crate) const SIDE: usize = TilePixels::SIDE;
pub(crate) const GUTTER: usize = TilePixels::GUTTER;

/// A colour in linear light, premultiplied.
pub(crate) type LinearColour = [f32; 4];

/// The middle of a patch's column or row, in texels from the tile's own edge.
pub(crate) fn texel_centre_px(index: usize) -> f64 {
    index as f64 - GUTTER as f64 + 0.5
}

/// [`SIDE`]² texels in sRGB with straight alpha.
pub(crate) struct Patch {
    pub texels: Vec<[u8; 4]>,
}

/// The columns and rows of a tile's patch that lie within some bounds.
pub(crate) struct Clip {
    columns: [bool; SIDE],
    rows: [bool; SIDE],
}

impl Clip {
    /// The clip that keeps everything.
    pub(crate) const NONE: Self = Self { columns: [true; SIDE], rows: [true; SIDE] };

    pub(crate) fn new(tile: TileId, bounds: &Bounds) -> Self {
        if *bounds == Bounds::WORLD {
            return Self::NONE;
        }
        let place =
            |index| LatLon::from(tile.world_point(texel_centre_px(index), texel_centre_px(index)));
        let places: [LatLon; SIDE] = std::array::from_fn(place);
        Self {
            columns: places.map(|place| bounds.has_longitude(place.lon_deg)),
            rows: places.map(|place| bounds.has_latitude(place.lat_deg)),
        }
    }

    pub(crate) fn keeps_all(&self) -> bool {
        self.columns.iter().chain(&self.rows).all(|&is_kept| is_kept)
    }
}

/// A tile, or some rows of it, that is being composed from the top layer down.
pub(crate) struct Composite {
    first_row: usize,
    colours: Vec<LinearColour>,
}

impl Composite {
    pub(crate) fn blank(rows: Range<usize>) -> Self {
        Self { first_row: rows.start, colours: vec![[0.0; 4]; SIDE * rows.len()] }
    }

    /// A whole tile that begins with the vector layers' areas, which lie on top.
    pub(crate) fn with(fill: &Fill) -> Self {
        if fill.is_empty() {
            return Self::blank(0..SIDE);
        }
        Self { first_row: 0, colours: fill.paint(linear_from_srgb) }
    }

    pub(crate) fn rows(&self) -> Range<usize> {
        self.first_row..self.first_row + self.colours.len() / SIDE
    }

    pub(crate) fn row(&self, y: usize) -> [LinearColour; SIDE] {
        self.colours.as_chunks().0[y - self.first_row]
    }

    /// Puts the patch of `from`, which is the tile or an ancestor, under what is already there. An
    /// ancestor is enlarged just as the GPU would enlarge it, so that the two meet without a seam.
    pub(crate) fn put_under(&mut self, tile: TileId, patch: &Patch, from: TileId, clip: &Clip) {
        let steps = 1 << (tile.level() - from.level());
        let taps = |tile_index: u32| {
            std::array::from_fn::<_, SIDE, _>(|index| {
                let px = (f64::from(tile_index % steps * TILE_PX) + texel_centre_px(index))
                    / f64::from(steps);
                let at = px - texel_centre_px(0);
                (at as usize, (at as usize + 1).min(SIDE - 1), at.fract() as f32)
            })
        };
        let columns = taps(tile.x());
        let rows = taps(tile.y());
        let used = columns[0].0..=columns[SIDE - 1].1;
        let mut row = [[0.0; 4]; SIDE];
        for (y, colours) in
            (self.first_row..).zip(self.colours.chunks_mut(SIDE)).filter(|&(y, _)| clip.rows[y])
        {
            let (above, below, down) = rows[y];
            for x in used.clone() {
                let [above, below] = [above, below].map(|y| patch.texels[y * SIDE + x]);
                row[x] = if down == 0.0 {
                    premultiplied(above)
                } else {
                    mix(premultiplied(above), premultiplied(below), down)
                };
            }
            for (x, colour) in colours.iter_mut().enumerate().filter(|&(x, _)| clip.columns[x]) {
                let (left, right, across) = columns[x];
                *colour = over(*colour, mix(row[left], row[right], across));
            }
        }
    }

    pub(crate) fn put_rows_under(&mut self, row_at: impl Fn(usize) -> [LinearColour; SIDE]) {
        for (y, row) in (self.first_row..).zip(self.colours.chunks_mut(SIDE)) {
            for (colour, under) in row.iter_mut().zip(row_at(y)) {
                *colour = over(*colour, under);
            }
        }
    }

    pub(crate) fn finish(self) -> Patch {
        let encode = |&[r, g, b, _]: &LinearColour| {
            [srgb_from_linear(r), srgb_from_linear(g), srgb_from_linear(b), u8::MAX]
        };
        Patch { texels: self.colours.iter().map(encode).collect() }
    }
}

fn premultiplied([r, g, b, a]: [u8; 4]) -> LinearColour {
    let alpha = f32::from(a) / 255.0;
    [linear_from_srgb(r) * alpha, linear_from_srgb(g) * alpha, linear_from_srgb(b) * alpha, alpha]
}

fn over(top: LinearColour, under: LinearColour) -> LinearColour {
    std::array::from_fn(|c| top[c] + (1.0 - top[3]) * under[c])
}

pub(crate) fn mix(a: LinearColour, b: LinearColour, t: f32) -> LinearColour {
    std::array::from_fn(|c| a[c] + (b[c] - a[c]) * t)
}
