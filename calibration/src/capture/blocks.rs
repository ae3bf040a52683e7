//! The squares that a photo is cut into, and the sample that each may give.

use glam::DVec2;

/// A photo, cut into squares.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Blocks {
    pub photo: [usize; 2],
    pub(super) side: usize,
}

impl Blocks {
    fn columns(&self) -> usize {
        self.photo[0] / self.side
    }

    pub(crate) fn count(&self) -> usize {
        self.columns() * (self.photo[1] / self.side)
    }

    /// The indices of a block's pixels, row by row.
    pub(super) fn pixels(&self, block: usize) -> impl Iterator<Item = usize> + Clone + use<> {
        let Self { photo: [width, _], side } = *self;
        let columns = self.columns();
        let first = (block / columns * width + block % columns) * side;
        (0..side).flat_map(move |y| first + y * width..first + y * width + side)
    }

    pub(crate) fn middle(&self, block: usize) -> DVec2 {
        (DVec2::new((block % self.columns()) as f64, (block / self.columns()) as f64) + 0.5)
            * self.side as f64
            / DVec2::from(self.photo.map(|side| side as f64))
    }
}

/// A spot of the wall. Both positions are parts of their picture, from its top left corner.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sample {
    pub block: usize,
    pub in_camera: DVec2,
    pub in_projector: DVec2,
}
