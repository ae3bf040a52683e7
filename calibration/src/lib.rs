//! What makes several projectors one picture: a warp, a blend and a black level for each. And
//! what tells where on the wall a camera looks.
//!
//! - [`Rig`] makes each projector's [`Calibration`] from a base (even spacing, a measurement, or
//!   another tool's file) and the operator's [`Adjustment`] on top of it.
//! - [`patterns`] are photographed, [`decode`] reads the photos, and [`solve`] measures the room.
//! - A [`Store`] keeps the results, with their history.
//! - [`SimulatedRoom`] stands in for the hardware, and shares no model with the solver.
//!
//! This crate knows nothing of wgpu or OpenCV.

mod blend;
mod camera;
mod capture;
mod even;
mod formats;
mod hand;
mod inverse;
mod light;
mod mesh;
mod parallel;
mod record;
mod rig;
mod room;
mod simulation;
mod solve;
mod spline;
mod store;
mod tone;
mod triangles;
mod warp;

pub use camera::{CameraModel, FitError, Sighting};
pub use capture::{DecodeError, Pattern, Photo, Sight, decode, patterns};
pub use formats::FormatError;
pub use hand::Adjustment;
pub use inverse::InverseWarp;
pub use light::{Light, LightMap};
pub use parallel::in_parallel;
pub use record::Record;
pub use rig::Rig;
pub use room::Room;
pub use simulation::{Assessment, SimulatedRoom};
pub use solve::{Refusal, Report, Solution, Survey, solve};
pub use store::{Store, StoreError, Version};
pub use tone::{Response, Tone};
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
    /// Its colour and its gamma.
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
