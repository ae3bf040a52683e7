//! The areas of one tile, painted.
//!
//! Each texel has 8×8 samples, and remembers which of them are taken. So two countries that share a
//! texel each get their part of it, and no hairline of the ground shows between them.

use glam::{DVec2, Vec4};
use perigon_config::Colour;
use perigon_geometry::{ExtendedTileId, TILE_PX, box_of};

use crate::Drawing;
use crate::path::{Detail, overlap, turns};

const SAMPLES: usize = 8;
/// How finely an area's edges are followed, in texels.
const DETAIL: Detail = Detail { tolerance: 0.04, longest: 4.0 };
/// With no edge within so many texels, a tile's part of its parent is as sharp as the tile would be.
const EDGE_MARGIN_TEXELS: f64 = 4.0;

/// The areas that reach a tile.
pub struct Fill {
    /// Whether the tile has anything to add to its parent.
    pub has_edges: bool,
    side: usize,
    /// For each area: its colour, and where its edges cross the rows of samples, in order.
    areas: Vec<(Colour, Vec<[u16; 2]>)>,
}

impl Drawing {
    /// Cuts the areas to a tile that has a gutter of `gutter` texels.
    pub fn fill(&self, tile: ExtendedTileId, gutter: usize) -> Fill {
        let texel = tile.texel();
        let [min, max] = tile.corners();
        let corners = [min - EDGE_MARGIN_TEXELS * texel, max + EDGE_MARGIN_TEXELS * texel];
        let side = TILE_PX as usize + 2 * gutter;
        let detail =
            Detail { tolerance: DETAIL.tolerance * texel, longest: DETAIL.longest * texel };
        let last = (side * SAMPLES) as f64;
        let mut fill = Fill { has_edges: false, side, areas: Vec::new() };
        for area in &self.areas {
            let mut crossings = Vec::new();
            for (ring, turn) in area.rings.iter().flat_map(|ring| {
                turns(ring.extent, corners).map(move |turn| (ring, DVec2::X * f64::from(turn)))
            }) {
                let window = corners.map(|corner| corner + turn);
                let origin = min + turn - gutter as f64 * texel;
                ring.trace(window, detail, &mut |from, to| {
                    fill.has_edges |= overlap(box_of([from, to]), window);
                    let [from, to] =
                        [from, to].map(|end| (end - origin) / texel * SAMPLES as f64 - 0.5);
                    let [top, bottom] = [from.y.min(to.y), from.y.max(to.y)]
                        .map(|y| y.ceil().clamp(0.0, last) as u16);
                    let column = |row: u16| {
                        (from.x + (f64::from(row) - from.y) / (to.y - from.y) * (to.x - from.x))
                            .ceil()
                            .clamp(0.0, last) as u16
                    };
                    crossings.extend((top..bottom).map(|row| [row, column(row)]));
                });
            }
            crossings.sort_unstable();
            if crossings.as_chunks().0.iter().any(|[from, to]| from != to) {
                fill.areas.push((area.colour, crossings));
            }
        }
        fill
    }
}

impl Fill {
    /// Whether the fill leaves the tile as it is.
    pub fn is_empty(&self) -> bool {
        self.areas.is_empty()
    }

    /// Paints the areas, and returns the texels row by row, premultiplied. `light` decodes a
    /// colour's value.
    pub fn paint(&self, light: impl Fn(u8) -> f32) -> Vec<[f32; 4]> {
        let mut texels = vec![(Vec4::ZERO, 0u64); self.side * self.side];
        let mut covered = vec![0u64; self.side];
        for ([red, green, blue, alpha], crossings) in &self.areas {
            let colour = Vec4::new(light(*red), light(*green), light(*blue), 1.0)
                * f32::from(*alpha)
                / 255.0;
            for spans in crossings
                .as_chunks::<2>()
                .0
                .chunk_by(|a, b| a[0][0] / SAMPLES as u16 == b[0][0] / SAMPLES as u16)
            {
                let mut touched = self.side..0;
                for (row, from, to) in spans.iter().map(|&[[row, from], [_, to]]| {
                    (usize::from(row), usize::from(from), usize::from(to))
                }) {
                    let columns = from / SAMPLES..to.div_ceil(SAMPLES);
                    touched = touched.start.min(columns.start)..touched.end.max(columns.end);
                    for column in columns {
                        let before = |sample: usize| {
                            (1 << sample.saturating_sub(column * SAMPLES).min(SAMPLES)) - 1u64
                        };
                        covered[column] |= (before(to) ^ before(from)) << (row % SAMPLES * SAMPLES);
                    }
                }
                let row = &mut texels[usize::from(spans[0][0][0]) / SAMPLES * self.side..];
                for column in touched {
                    let (sum, taken) = &mut row[column];
                    let covered = std::mem::take(&mut covered[column]);
                    let hidden =
                        (covered & *taken).count_ones() as f32 / taken.count_ones().max(1) as f32;
                    *sum = *sum * (1.0 - hidden * colour.w)
                        + colour * covered.count_ones() as f32 / u64::BITS as f32;
                    *taken |= covered;
                }
            }
        }
        texels.into_iter().map(|(sum, _)| sum.into()).collect()
    }
}
