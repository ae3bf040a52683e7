//! A camera's frame, as the detector reads it.

/// A camera's frame, with three bytes a pixel, row by row.
pub(crate) struct Picture<'a> {
    pub bgr: &'a [u8],
    pub width: usize,
}

impl Picture<'_> {
    pub(crate) fn height(&self) -> usize {
        self.bgr.len() / (3 * self.width)
    }
}
