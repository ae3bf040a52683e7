//! The shaders that the build script has linked.

/// A WGSL module with a vertex stage and a fragment stage.
#[derive(Clone, Copy, Debug)]
pub struct Shader {
    /// The path of the shader's root file in `wesl/`, without the extension.
    pub name: &'static str,
    /// The linked WGSL.
    pub source: &'static str,
}

impl Shader {
    /// The name of every shader's vertex stage.
    pub const VERTEX_ENTRY: &str = "vertex_main";
    /// The name of every shader's fragment stage.
    pub const FRAGMENT_ENTRY: &str = "fragment_main";
}

/// The [`Shader`] whose root file has this path.
macro_rules! linked {
    ($name:literal) => {
        Shader {
            name: $name,
            source: include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/linked/", $name, ".wgsl")),
        }
    };
}
pub(crate) use linked;

/// The Earth, through a projector's warp and blend. Takes a [`Variant`](crate::Variant).
pub const GLOBE: Shader = linked!("entry/globe");
/// Lines and dots on the Earth, through a projector's warp and blend. Takes a
/// [`Variant`](crate::Variant).
pub const LINES: Shader = linked!("entry/lines");
/// Pictures on the wall, through a projector's warp and blend.
pub const SPRITES: Shader = linked!("entry/sprites");
/// Black, lifted to a projector's black level.
pub const BACKDROP: Shader = linked!("entry/backdrop");
/// A projector's warp and blend as numbers.
pub const STMAP: Shader = linked!("entry/stmap");
/// A texture, stretched over the target.
pub const ENLARGE: Shader = linked!("entry/enlarge");
