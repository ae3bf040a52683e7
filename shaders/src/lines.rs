//! The two vertex buffers of `entry/lines.wesl`.

use bytemuck::{Pod, Zeroable};
use perigon_geometry::{ExtendedTileId, Hemisphere, Panorama, Stroke, VisibleTile};

use crate::view::Anchor;

/// The value of a joint where the line does not go on, and a bound beyond any tile.
pub(crate) const NONE: f32 = 1e6;

/// One stroke: a `vec4f`, a `vec2f`, an `f32` and four bytes.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct StrokeInstance {
    ends: [[f32; 2]; 2],
    joints: [f32; 2],
    width_px: f32,
    colour: [u8; 4],
}

impl From<&Stroke> for StrokeInstance {
    fn from(&Stroke { ends, joints, width_px, colour }: &Stroke) -> Self {
        Self { ends, joints: joints.map(|joint| joint.unwrap_or(NONE)), width_px, colour }
    }
}

/// What the strokes of one draw call share: two `vec4f` and a `vec3f`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Placement {
    tile: [f32; 4],
    part: [[f32; 2]; 2],
    is_far: f32,
    is_across_cut: f32,
    opacity: f32,
}

impl Placement {
    /// Returns a function that places strokes in a view, opaque and on their own side of the cut at
    /// u = 0. It takes a visible tile, and the tile that the strokes belong to: the same one, or an
    /// ancestor that stands in for it.
    pub fn within(
        panorama: &Panorama,
        wall_height_px: u32,
    ) -> impl Fn(&VisibleTile, ExtendedTileId) -> Self {
        let centre = panorama.view.centre;
        let anchors = [centre, centre.antipode()].map(Anchor::world_point);
        let pixel_rad = panorama.span / f64::from(wall_height_px);
        move |visible, source| {
            let is_far = visible.hemisphere == Hemisphere::Far;
            let anchor = anchors[usize::from(is_far)];
            let [corner, end] = source.corners();
            let east = corner.x - anchor.x;
            let width = end.x - corner.x;
            let tile = [east - (east + width / 2.0).round(), corner.y - anchor.y, width, pixel_rad];
            let part = if source == visible.id {
                [[-NONE; 2], [NONE; 2]]
            } else {
                visible.id.corners().map(|own| ((own - corner) / width).as_vec2().into())
            };
            Self {
                tile: tile.map(|x| x as f32),
                part,
                is_far: is_far.into(),
                is_across_cut: 0.0,
                opacity: 1.0,
            }
        }
    }

    /// The same placement on the other side of the cut at u = 0.
    pub fn across_cut(self) -> Self {
        Self { is_across_cut: 1.0, ..self }
    }

    /// The same placement in a layer of this opacity, from 0 to 1.
    pub fn with_opacity(self, opacity: f32) -> Self {
        Self { opacity, ..self }
    }
}
