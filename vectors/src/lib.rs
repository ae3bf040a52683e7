//! Points, lines and polygons, cut to tiles. This crate knows nothing of files, threads or GPUs.
//!
//! The two halves of a [`Drawing`] take different ways to the wall. Areas are painted into the
//! imagery's tiles (`fill`), so they are right wherever the imagery is: across every cut, and round the
//! centre, its antipode and the poles. Lines and dots must keep their width, so they stay geometry
//! (`strokes`).

mod drawing;
mod fill;
mod legend;
mod path;
mod strokes;

pub use drawing::Drawing;
pub use fill::Fill;
pub use legend::Legend;
