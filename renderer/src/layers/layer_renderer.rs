//! The interface between a frame's renderer and each kind of layer.

use std::ops::Range;

use perigon_frame::{Frame, TileSupply, Timing};
use perigon_geometry::Sector;
use perigon_shaders::Variant;

use crate::error::RenderError;
use crate::gpu::{Gpu, UploadThread};
use crate::output::Output;
use crate::pass::Pass;
use crate::pipelines::{PipelineCache, Specialisation};
use crate::virtual_texture::VirtualTexture;

/// Draws all of a frame's layers of one kind on one GPU, and holds what they share.
pub(crate) trait LayerRenderer {
    /// Takes in the frame's layers of this kind, once a frame, even if there are none. Returns
    /// whether they look different from those of the last frame.
    fn prepare(&mut self, context: &mut PrepareContext<'_>, frame: &Frame) -> bool;

    /// Draws a run of layers that follow each other in the frame. They are numbered from 0 among the
    /// layers of this kind. The output is not yet bound.
    fn draw(&mut self, context: &mut DrawContext<'_, '_>, layers: Range<usize>);

    /// What this kind's own textures and buffers take on the GPU.
    fn memory_bytes(&self) -> u64;

    /// Whether the layers wait for nothing, apart from tiles of the virtual texture.
    fn is_sharp(&self) -> bool {
        true
    }

    /// Why one of the layers could not be drawn, if that is so.
    fn error(&self) -> Option<RenderError> {
        None
    }
}

/// What a layer may use while it takes in a frame.
pub(crate) struct PrepareContext<'a> {
    pub gpu: &'a Gpu,
    pub uploads: &'a mut UploadThread,
    /// A layer that samples imagery requests its views here, in every frame.
    pub virtual_texture: &'a mut VirtualTexture,
    pub supply: &'a dyn TileSupply,
    /// The parts of the wall that the GPU's outputs show.
    pub sectors: &'a [Sector],
    pub timing: Timing,
    /// Whether this frame may compile a pipeline that it does not need itself.
    pub may_warm_up: bool,
}

/// What a layer may use while it is drawn through one output.
pub(crate) struct DrawContext<'a, 'pass> {
    pub gpu: &'a Gpu,
    pub pipelines: &'a mut PipelineCache,
    pub virtual_texture: &'a VirtualTexture,
    pub pass: &'a mut Pass<'pass>,
    pub output: &'a Output,
    /// Whether this is the first picture of a live show, which must compile as little as it can.
    pub is_first_picture: bool,
}

impl DrawContext<'_, '_> {
    /// The specialisation that suits every pixel of the output.
    pub(crate) fn specialisation(&self, variant: Option<Variant>) -> Specialisation {
        Specialisation { variant, lighting: self.output.lighting, format: self.pass.format }
    }
}

/// Makes `kept` a copy of `new`. Returns false, having copied nothing, if it already was one.
pub(super) fn copy_if_changed<'a, T: Clone + PartialEq + 'a>(
    kept: &mut Vec<T>,
    new: impl Iterator<Item = &'a T> + Clone,
) -> bool {
    let has_changed = !kept.iter().eq(new.clone());
    if has_changed {
        kept.clear();
        kept.extend(new.cloned());
    }
    has_changed
}
