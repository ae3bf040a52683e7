//! The two vertex buffers of `stroke.wgsl`.

use bytemuck::{Pod, Zeroable};
use perigon_geometry::{ExtendedTileId, Hemisphere, Panorama, Stroke, VisibleTile};

use crate::data::Anchor;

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

/// What the strokes of one draw call share: two `vec4f` and a `vec2u`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Placement {
    plot: [f32; 4],
    part: [[f32; 2]; 2],
    sides: [u32; 2],
}

impl Placement {
    /// Places the strokes of a plot for a parcel, which is that plot or a part of it, on their own
    /// side of the cut.
    pub fn within(
        panorama: &Panorama,
        wall_height_px: u32,
    ) -> impl Fn(&VisibleTile, ExtendedTileId) -> Self {
        let centre = panorama.view.centre;
        let anchors = [centre, centre.antipode()].map(Anchor::world_point);
        let pixel_rad = panorama.span / f64::from(wall_height_px);
        move |parcel, held| {
            let is_far = parcel.hemisphere == Hemisphere::Far;
            let (anchor, [corner, end]) = (anchors[usize::from(is_far)], held.corners());
            let (east, width) = (corner.x - anchor.x, end.x - corner.x);
            let plot = [east - (east + width / 2.0).round(), corner.y - anchor.y, width, pixel_rad];
            let part = if held == parcel.plot {
                [[-NONE; 2], [NONE; 2]]
            } else {
                parcel.plot.corners().map(|own| ((own - corner) / width).as_vec2().into())
            };
            Self { plot: plot.map(|x| x as f32), part, sides: [is_far.into(), 0] }
        }
    }

    /// The same on the other side of the cut.
    pub fn across_cut(self) -> Self {
        Self { sides: [self.sides[0], 1], ..self }
    }
}
