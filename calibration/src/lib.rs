//! What makes several projectors one picture: a warp, a blend and a black level for each. And
//! what tells where on the wall a camera looks.
//!
//! - [`Rig`] makes each projector's [`Calibration`] from a base (even spacing, a measurement, or
//!   another tool's file) and the operator's [`Adjustment`] on top of it.
//! - [`patterns`] are photographed, `decode` reads the photos, and `solve` measures the room.
//! - A [`Store`] keeps the results, with their history.
//! - `SimulatedRoom` stands in for the hardware, and shares no model with the solver.
//!
//! `decode`, `solve`, `CameraModel` and `SimulatedRoom` need the feature `solver`, which only the
//! tracker turns on. This crate knows nothing of wgpu or OpenCV.

mod adjustment;
mod blend;
mod calibration;
#[cfg(feature = "solver")]
mod camera;
mod capture;
mod even_spacing;
mod formats;
mod inverse;
mod light;
mod mesh;
mod raster;
mod record;
mod rig;
mod room;
#[cfg(feature = "solver")]
mod simulation;
#[cfg(feature = "solver")]
mod solve;
mod spline;
mod store;
mod tone;
mod triangle_grid;
mod warp;

pub use adjustment::Adjustment;
pub use calibration::Calibration;
#[cfg(feature = "solver")]
pub use camera::{CameraModel, FitError, MarkObservation};
#[cfg(feature = "solver")]
pub use capture::{Correspondences, DecodeError, Photo, decode};
pub use capture::{Pattern, patterns};
pub use formats::FormatError;
pub use inverse::InverseWarp;
pub use light::{Light, LightMap};
pub use raster::Span;
pub use record::Record;
pub use rig::Rig;
pub use room::Room;
#[cfg(feature = "solver")]
pub use simulation::{Assessment, SimulatedRoom};
#[cfg(feature = "solver")]
pub use solve::{Report, Solution, SolveError, SolverInput, solve};
pub use store::{Store, StoreError, Version};
pub use tone::{Response, Tone};
pub use warp::{Warp, WarpNode};
