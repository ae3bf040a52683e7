//! Text, labels, markers, cursors and legends, as sprites.
//!
//! [`Overlay`] makes a scene's sprites. The tools that it draws with, in [`raster`], serve exhibits
//! and test cards too. This crate knows nothing of devices, HTTP or exhibits.

mod blackout;
mod canvas;
mod credits;
mod cursors;
mod guides;
mod labels;
mod legend_picture;
mod legends;
mod marker_picture;
mod markers;
mod overlay;
pub mod raster;
mod sprite_cache;

pub use blackout::Blackout;
pub use canvas::{Canvas, sprite_at};
pub use marker_picture::MarkerIcon;
pub use overlay::{Overlay, OverlayInput, OverlaySprites, ShownLabels};
