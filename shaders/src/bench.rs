//! The shaders of the baselines that `perigon bench` measures.

use crate::shader::{Shader, linked};

/// One fetch.
pub const COPY: Shader = linked!("bench/copy");
/// Two fetches and a mix.
pub const FLOOR: Shader = linked!("bench/floor");
/// The globe into a texture, with no blend. Takes a [`Variant`](crate::Variant).
pub const FIRST_PASS: Shader = linked!("bench/first_pass");
/// The texture of [`FIRST_PASS`], through a projector's warp and blend.
pub const SECOND_PASS: Shader = linked!("bench/second_pass");
