//! Blend and black level, in the projector's own pixels.

/// What a projector does to the picture at one pixel. In linear light, as in MPCDI:
/// `out = colour · blend · (1 − lift) + lift`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Light {
    /// This projector's share. The shares at a point of the wall sum to one.
    pub blend: f32,
    /// Light added to black, to match the overlaps, where two projectors' blacks add up.
    pub lift: f32,
}

impl Light {
    /// The picture, unchanged.
    pub const FULL: Self = Self { blend: 1.0, lift: 0.0 };
}

/// A [`Light`] for each cell of a grid that is stretched over the projector's picture.
#[derive(Clone, Debug, PartialEq)]
pub struct LightMap {
    size: [u32; 2],
    cells: Vec<Light>,
}

impl LightMap {
    pub(crate) fn uniform(light: Light) -> Self {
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
}
