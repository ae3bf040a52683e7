//! The black behind a frame that has no opaque globe.
//!
//! A projector's black is not dark, so overlaps glow unless the rest of the picture is lifted to
//! match them. Clearing the target does not do that, so black is drawn like any other colour.

use super::layer_renderer::DrawContext;
use crate::gpu::BindGroupKind;
use crate::output::MeshDraw;
use crate::pipelines::{Program, ProgramState, WARP_MESH};

static BACKDROP: Program = Program {
    shader: perigon_shaders::BACKDROP,
    state: ProgramState::opaque(&[BindGroupKind::Output], WARP_MESH),
};

pub(super) fn draw(DrawContext { pipelines, pass, output, .. }: &mut DrawContext<'_, '_>) {
    if output.has_lift {
        output.draw(pipelines, pass, MeshDraw { is_one_region: true, ..MeshDraw::of(&BACKDROP) });
    }
}
