//! The renderer's errors.

/// Why nothing could be drawn, and what to do about it.
#[derive(Clone, Debug, thiserror::Error)]
pub enum RenderError {
    /// No driver answered.
    #[error(
        "no Vulkan driver was found. Install your GPU's driver; on Debian, \
         `apt install mesa-vulkan-drivers libvulkan1` covers AMD and Intel, and machines with no GPU"
    )]
    NoDriver,

    /// The site names an adapter that this machine lacks.
    #[error(
        "no adapter matches `{wanted}`; this machine has {present}. `perigon displays` lists them"
    )]
    NoSuchAdapter {
        /// The number, bus address or name that was asked for.
        wanted: String,
        /// The adapters to choose from.
        present: String,
    },

    /// An adapter cannot present to a window.
    #[error(
        "{adapter} cannot show pictures in this window. Set the projector's `adapter` to the GPU \
         that its monitor is plugged into; `perigon displays` lists them"
    )]
    CannotPresent {
        /// The adapter's name.
        adapter: String,
    },

    /// A picture does not fit into a texture.
    #[error("a picture of {}x{} pixels is too large for {adapter}, which allows {max_px} a side", size[0], size[1])]
    TooLarge {
        /// The size that was asked for.
        size: [u32; 2],
        /// The longest side allowed.
        max_px: u32,
        /// The adapter's name.
        adapter: String,
    },

    /// A shader layer cannot be drawn. Only stills and films fail for this; a live show logs it.
    #[error("the shader `{name}` cannot be drawn: {cause}")]
    Shader {
        /// The shader's name.
        name: &'static str,
        /// What the compiler said, or which limit the layer is over.
        cause: String,
    },

    /// The driver refused or lost something.
    #[error("the graphics driver failed: {0}")]
    Driver(String),
}

impl RenderError {
    pub(crate) fn driver(error: impl std::fmt::Display) -> Self {
        Self::Driver(error.to_string())
    }
}
