//! A module for each kind of [`Layer`](perigon_frame::Layer), behind the trait [`LayerRenderer`].
//!
//! A new kind takes a module here, and its lines in `stack.rs`.

mod backdrop;
mod globe;
mod layer_renderer;
mod lines;
mod shader;
mod sprites;
mod stack;

pub(crate) use self::layer_renderer::{DrawContext, LayerRenderer, PrepareContext};
pub(crate) use self::sprites::SpriteRenderer;
pub(crate) use self::stack::LayerStack;
