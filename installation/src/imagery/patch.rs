//! One layer's pixels for a tile and its gutter, and how such patches are laid over each other.

use perigon_geometry::{Bounds, LatLon, TILE_PX, TileId};
use perigon_renderer::{TilePixels, linear_from_srgb, srgb_from_linear};

pub(super) const SIDE: usize = TilePixels::SIDE;
pub(super) const GUTTER: usize = TilePixels::GUTTER;

/// The middle of a patch's column or row, in texels from the tile's own edge.
pub(super) fn texel_centre_px(index: usize) -> f64 {
    index as f64 - GUTTER as f64 + 0.5
}

/// [`SIDE`]² texels in sRGB with straight alpha.
pub(super) struct Patch {
    pub texels: Vec<[u8; 4]>,
}

/// The columns and rows of a tile's patch that lie within some bounds.
pub(super) struct Clip {
    columns: [bool; SIDE],
    rows: [bool; SIDE],
}

impl Clip {
    pub(super) const NOTHING: Self = Self { columns: [true; SIDE], rows: [true; SIDE] };

    pub(super) fn new(tile: TileId, bounds: &Bounds) -> Self {
        if *bounds == Bounds::WORLD {
            return Self::NOTHING;
        }
        let place =
            |index| LatLon::from(tile.world_point(texel_centre_px(index), texel_centre_px(index)));
        let places: [LatLon; SIDE] = std::array::from_fn(place);
        Self {
            columns: places.map(|place| bounds.has_longitude(place.lon_deg)),
            rows: places.map(|place| bounds.has_latitude(place.lat_deg)),
        }
    }

    pub(super) fn keeps_all(&self) -> bool {
        self.columns.iter().chain(&self.rows).all(|&is_kept| is_kept)
    }
}

/// A tile that is being composed from the top layer down, premultiplied in linear light.
pub(super) struct Canvas {
    tile: TileId,
    light: Vec<[f32; 4]>,
}

impl Canvas {
    pub(super) fn new(tile: TileId, on_top: Option<Vec<[f32; 4]>>) -> Self {
        Self { tile, light: on_top.unwrap_or_else(|| vec![[0.0; 4]; SIDE * SIDE]) }
    }

    /// Puts the patch of `from`, which is this tile or an ancestor, under what is already there.
    /// An ancestor is enlarged just as the GPU would enlarge it, so that the two meet without a seam.
    pub(super) fn put_under(&mut self, patch: &Patch, from: TileId, clip: &Clip) {
        let steps = 1 << (self.tile.level() - from.level());
        let taps = |tile_index: u32| {
            std::array::from_fn::<_, SIDE, _>(|index| {
                let px = (f64::from(tile_index % steps * TILE_PX) + texel_centre_px(index))
                    / f64::from(steps);
                let at = px - texel_centre_px(0);
                (at as usize, (at as usize + 1).min(SIDE - 1), at.fract() as f32)
            })
        };
        let (columns, rows) = (taps(self.tile.x()), taps(self.tile.y()));
        let used = columns[0].0..=columns[SIDE - 1].1;
        let mut row = [[0.0; 4]; SIDE];
        for (y, light) in self.light.chunks_mut(SIDE).enumerate().filter(|&(y, _)| clip.rows[y]) {
            let (above, below, down) = rows[y];
            for x in used.clone() {
                let [above, below] = [above, below].map(|y| patch.texels[y * SIDE + x]);
                row[x] = if down == 0.0 {
                    premultiplied(above)
                } else {
                    mix(premultiplied(above), premultiplied(below), down)
                };
            }
            for (x, light) in light.iter_mut().enumerate().filter(|&(x, _)| clip.columns[x]) {
                let (left, right, across) = columns[x];
                let (under, shows) = (mix(row[left], row[right], across), 1.0 - light[3]);
                *light = std::array::from_fn(|c| light[c] + shows * under[c]);
            }
        }
    }

    pub(super) fn finish(self) -> Patch {
        let encode = |&[r, g, b, _]: &[f32; 4]| {
            [srgb_from_linear(r), srgb_from_linear(g), srgb_from_linear(b), u8::MAX]
        };
        Patch { texels: self.light.iter().map(encode).collect() }
    }
}

fn premultiplied([r, g, b, a]: [u8; 4]) -> [f32; 4] {
    let alpha = f32::from(a) / 255.0;
    [linear_from_srgb(r) * alpha, linear_from_srgb(g) * alpha, linear_from_srgb(b) * alpha, alpha]
}

fn mix(a: [f32; 4], b: [f32; 4], t: f32) -> [f32; 4] {
    std::array::from_fn(|c| a[c] + (b[c] - a[c]) * t)
}
