//! The pieces in which lines are handed to a GPU.

/// A short, straight piece of a line, with round ends. One of no length is a dot.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stroke {
    /// The stroke's ends, from its tile's top left corner, in widths of that tile.
    pub ends: [[f32; 2]; 2],
    /// Where the line goes on from an end: the tangent of half its turn there, clockwise. The two
    /// strokes then meet at their bisector, so that no pixel is painted twice.
    pub joints: [Option<f32>; 2],
    /// The stroke's width, in pixels of the wall.
    pub width_px: f32,
    /// The stroke's colour: sRGB, with straight alpha.
    pub colour: [u8; 4],
}
