//! The kinds of layer that a frame is made of. The renderer has a module for each.

use std::sync::Arc;

use perigon_geometry::{Panorama, WallPoint};

use crate::picture::Picture;

/// One layer of a frame. Each goes through the projector's warp and blend in a single resampling.
#[derive(Clone, Debug, PartialEq)]
pub enum Layer {
    /// The site's imagery in one view.
    Globe(GlobeLayer),
    /// The lines and dots of the site's vector layers in one view.
    Lines(LineLayer),
    /// Pictures at places on the wall, from back to front.
    Sprites(Vec<Sprite>),
    /// A rectangle of the wall that a shader of its own fills.
    Shader(ShaderLayer),
}

/// The site's imagery in one view. A frame may hold any number of these, which share their tiles.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GlobeLayer {
    /// The mapping from the wall to the ground.
    pub panorama: Panorama,
    /// The top left and bottom right corners of the part of the wall to draw on, which may reach
    /// across u = 0. `None` is the whole wall. Only the tiles under that part are loaded.
    pub clip: Option<[WallPoint; 2]>,
    /// The opacity, from 0 to 1.
    pub opacity: f32,
}

/// The lines and dots of the site's vector layers in one view.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LineLayer {
    /// The mapping from the wall to the ground.
    pub panorama: Panorama,
    /// The opacity, from 0 to 1.
    pub opacity: f32,
}

/// A picture at a place on the wall.
#[derive(Clone, Debug)]
pub struct Sprite {
    /// What the sprite shows. A GPU keeps its copy for as long as the picture lives.
    pub picture: Arc<Picture>,
    /// The sprite's top left and bottom right corners. It may reach across u = 0.
    pub corners: [WallPoint; 2],
    /// The opacity, from 0 to 1.
    pub opacity: f32,
}

/// A rectangle of the wall that a shader of its own fills.
#[derive(Clone, Debug, PartialEq)]
pub struct ShaderLayer {
    /// The code that colours each pixel.
    pub shader: FragmentShader,
    /// The top left and bottom right corners. The rectangle may reach across u = 0.
    pub corners: [WallPoint; 2],
    /// What the shader reads with `parameter(index)`. At most [`Self::MAX_PARAMETERS`].
    pub parameters: Vec<[f32; 4]>,
    /// The opacity, from 0 to 1.
    pub opacity: f32,
}

/// WGSL that defines `fn shade(point: LayerPoint) -> vec4f`, and gives a colour in linear light
/// with premultiplied alpha. The renderer adds the warp and the blend.
///
/// `point.uv` runs from 0 to 1 across the layer's rectangle, from its top left corner, and
/// `point.wall` is the same point in wall coordinates, with u from 0 to 1. `parameter(index: u32)`
/// returns one of the layer's parameters, or zero beyond them. The colour is clamped to 0..1.
///
/// The code may declare what it likes, except for bindings, `vertex_main`, `fragment_main` and names
/// that begin with `perigon` or `Perigon`. If it does not compile, a still fails, and a live show
/// logs the error once and leaves the layer out. It is code: never put a user's text into it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FragmentShader {
    /// Names the shader in error messages.
    pub name: &'static str,
    /// The source. A GPU compiles each distinct text once.
    pub wgsl: Arc<str>,
}

impl Layer {
    /// The two layers that show the site's world on the whole wall: imagery, and lines above it.
    pub fn map(panorama: Panorama) -> [Self; 2] {
        [
            Self::Globe(GlobeLayer { panorama, clip: None, opacity: 1.0 }),
            Self::Lines(LineLayer { panorama, opacity: 1.0 }),
        ]
    }

    /// The same layer with its opacity multiplied by `opacity`.
    pub fn faded(mut self, opacity: f64) -> Self {
        match &mut self {
            Self::Globe(GlobeLayer { opacity: own, .. })
            | Self::Lines(LineLayer { opacity: own, .. })
            | Self::Shader(ShaderLayer { opacity: own, .. }) => *own *= opacity as f32,
            Self::Sprites(sprites) => {
                for sprite in sprites {
                    sprite.opacity *= opacity as f32;
                }
            }
        }
        self
    }

    /// The layer's sprites; none if it is of another kind.
    pub fn sprites(&self) -> &[Sprite] {
        match self {
            Self::Sprites(sprites) => sprites,
            _ => &[],
        }
    }
}

impl Sprite {
    /// The same sprite with its opacity multiplied by `opacity`.
    pub fn faded(self, opacity: f64) -> Self {
        Self { opacity: self.opacity * opacity as f32, ..self }
    }
}

/// Sprites are equal only if they share one picture, so that comparing frames reads no pixels.
impl PartialEq for Sprite {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.picture, &other.picture)
            && self.corners == other.corners
            && self.opacity == other.opacity
    }
}

impl ShaderLayer {
    /// How many `vec4f` a shader can be given.
    pub const MAX_PARAMETERS: usize = 64;
}
