//! What makes several projectors one picture: a warp, a blend and a black level for each. And
//! what tells where on the wall a camera looks.
//!
//! This crate knows nothing of wgpu or OpenCV.

mod camera;
mod even;
mod inverse;
mod light;
mod warp;

pub use camera::{CameraModel, FitError, Sighting};
pub use even::EvenSpacing;
pub use inverse::InverseWarp;
pub use light::{Light, LightMap};
pub use warp::{Warp, WarpNode};

/// Everything that the renderer must know of one projector.
#[derive(Clone, Debug, PartialEq)]
pub struct Calibration {
    /// The projector's resolution.
    pub pixels: [u32; 2],
    /// Where its pixels land.
    pub warp: Warp,
    /// How bright they are.
    pub light: LightMap,
}

impl Calibration {
    /// A picture that shows a rectangle of the wall as it is, with no warp and no blend.
    pub fn flat(pixels: [u32; 2], corners: [perigon_geometry::WallPoint; 2]) -> Self {
        Self { pixels, warp: Warp::rectangle(corners), light: LightMap::uniform(Light::FULL) }
    }
}
