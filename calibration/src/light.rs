//! Blend and black level, in the projector's own pixels.

use std::ops::Range;

/// What a projector does to the picture at one pixel. In linear light, as in MPCDI:
/// `out = colour · blend · gain · (1 − lift) + lift`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Light {
    /// This projector's share. The shares at a point of the wall sum to one.
    pub blend: f32,
    /// The factor that makes the projector as bright at this pixel as the wall is everywhere.
    pub gain: f32,
    /// Light added to black, to match the overlaps, where two projectors' blacks add up.
    pub lift: f32,
}

impl Light {
    /// The picture, unchanged.
    pub const FULL: Self = Self { blend: 1.0, gain: 1.0, lift: 0.0 };
    /// No light at all.
    pub(crate) const DARK: Self = Self { blend: 0.0, ..Self::FULL };

    /// What the picture is multiplied by.
    pub fn weight(self) -> f32 {
        (self.blend * self.gain).min(1.0)
    }

    pub(crate) fn lerp(self, other: Self, part: f32) -> Self {
        let mix = |from: f32, to: f32| from + (to - from) * part;
        Self {
            blend: mix(self.blend, other.blend),
            gain: mix(self.gain, other.gain),
            lift: mix(self.lift, other.lift),
        }
    }
}

/// A [`Light`] for each cell of a grid that is stretched over the projector's picture.
#[derive(Clone, Debug, PartialEq)]
pub struct LightMap {
    size: [u32; 2],
    cells: Vec<Light>,
}

impl LightMap {
    pub(crate) fn new(size: [u32; 2], cells: Vec<Light>) -> Self {
        Self { size, cells }
    }

    /// The map whose cell at (x, y) is what `cell` returns.
    pub fn from_fn(size @ [width, height]: [u32; 2], cell: impl Fn(u32, u32) -> Light) -> Self {
        Self::new(
            size,
            (0..height)
                .flat_map(|y| (0..width).map(move |x| (x, y)))
                .map(|(x, y)| cell(x, y))
                .collect(),
        )
    }

    /// A copy of the map with each cell changed.
    pub fn map(&self, change: impl Fn(Light) -> Light) -> Self {
        Self::new(self.size, self.cells.iter().copied().map(change).collect())
    }

    /// The cell at a point of the picture.
    pub(crate) fn at(&self, picture: [f64; 2]) -> Light {
        let [x, y] = [0, 1].map(|axis| {
            ((picture[axis] * f64::from(self.size[axis])) as u32).min(self.size[axis] - 1)
        });
        self.cells[(y * self.size[0] + x) as usize]
    }

    /// The same light everywhere.
    pub fn uniform(light: Light) -> Self {
        Self::from_columns(vec![light])
    }

    /// A map that is the same in every row.
    pub(crate) fn from_columns(cells: Vec<Light>) -> Self {
        Self { size: [cells.len() as u32, 1], cells }
    }

    /// Columns and rows.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// The cells, row by row from the top.
    pub fn cells(&self) -> &[Light] {
        &self.cells
    }

    /// The light in the middle of the picture, and the columns and rows around it that have the same.
    pub fn plain_part(&self) -> (Light, [Range<u32>; 2]) {
        let [width, height] = self.size;
        let at = |x: u32, y: u32| self.cells[(y * width + x) as usize];
        let middle = at(width / 2, height / 2);
        let columns = run_around_middle(width, |x| at(x, height / 2) == middle);
        let rows = run_around_middle(height, |y| columns.clone().all(|x| at(x, y) == middle));
        (middle, [columns, rows])
    }
}

fn run_around_middle(length: u32, belongs: impl Fn(u32) -> bool) -> Range<u32> {
    let start = (0..length / 2).rfind(|&index| !belongs(index)).map_or(0, |index| index + 1);
    start..(length / 2..length).find(|&index| !belongs(index)).unwrap_or(length)
}
