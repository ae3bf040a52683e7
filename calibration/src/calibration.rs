//! The result that the renderer draws a projector's picture with.

use crate::{Light, LightMap, Tone, Warp};

/// Everything that the renderer must know of one projector.
#[derive(Clone, Debug, PartialEq)]
pub struct Calibration {
    /// The projector's resolution.
    pub pixels: [u32; 2],
    /// Where the projector's pixels land on the wall.
    pub warp: Warp,
    /// How bright each of the projector's pixels is.
    pub light: LightMap,
    /// The projector's colour and gamma.
    pub tone: Tone,
}

impl Calibration {
    /// A picture that shows a rectangle of the wall as it is, with no warp and no blend.
    pub fn flat(pixels: [u32; 2], corners: [perigon_geometry::WallPoint; 2]) -> Self {
        Self {
            pixels,
            warp: Warp::rectangle(corners),
            light: LightMap::uniform(Light::FULL),
            tone: Tone::default(),
        }
    }
}
