//! Perigon's WGSL, and the Rust side of the data that it reads.
//!
//! Each file in `wgsl/` has one job, and a [`Shader`] is a list of them. Tests validate every
//! shader with naga, and compare each struct and constant here with its WGSL twin, without a GPU.
//! This crate knows nothing of devices.

mod data;
mod strokes;
#[cfg(test)]
mod tests;
mod variant;

pub use data::{
    GUTTER_PX, INDEX_LAYERS, IndexEntry, MAX_SLOTS, Mapping, Output, SpriteVertex, TileReference,
    WarpVertex,
};
pub use strokes::{Placement, StrokeInstance};
pub use variant::{Lighting, Variant};

/// A WGSL module with its two entry points.
#[derive(Clone, Copy, Debug)]
pub struct Shader {
    /// The module.
    pub source: &'static str,
    /// The name of the vertex stage.
    pub vertex: &'static str,
    /// The name of the fragment stage.
    pub fragment: &'static str,
}

macro_rules! shader {
    ($vertex:ident, $fragment:ident, [$($file:literal),+]) => {
        Shader {
            source: concat!($(include_str!(concat!("../wgsl/", $file, ".wgsl"))),+),
            vertex: stringify!($vertex),
            fragment: stringify!($fragment),
        }
    };
}

/// The Earth, through a projector's warp and blend. Takes a [`Variant`].
pub const PANORAMA: Shader = shader!(
    globe,
    panorama,
    ["math", "warp", "light", "view", "globe", "mapping", "imagery", "panorama"]
);
/// A picture on the wall, through a projector's warp and blend.
pub const SPRITE: Shader = shader!(piece, sprite, ["math", "warp", "light", "sprite"]);
/// Lines and dots on the Earth, through the same. Takes a [`Variant`].
pub const STROKE: Shader =
    shader!(stroke_corner, stroke, ["math", "warp", "light", "view", "stroke"]);
/// A projector's warp and blend as numbers.
pub const STMAP: Shader = shader!(warp, stmap, ["math", "warp", "light", "stmap"]);
/// A texture, stretched over the target.
pub const ENLARGE: Shader = shader!(full_screen, enlarge, ["full_screen", "enlarge"]);

/// Benchmark only: two fetches and a mix.
pub const FLOOR: Shader = shader!(full_screen, two_fetches, ["full_screen", "floor"]);
/// Benchmark only: the first of two passes. Takes a [`Variant`].
pub const FIRST_PASS: Shader = shader!(
    globe,
    unblended,
    ["math", "warp", "view", "globe", "mapping", "imagery", "first_pass"]
);
/// Benchmark only: the second of two passes.
pub const SECOND_PASS: Shader = shader!(warp, warp_strip, ["math", "warp", "light", "second_pass"]);
