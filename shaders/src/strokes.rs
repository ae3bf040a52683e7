//! The two vertex buffers of `stroke.wgsl`.

use bytemuck::{Pod, Zeroable};
use perigon_geometry::{Hemisphere, Panorama, Parcel, Plot, Stroke};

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
    /// For the strokes of `held`, which is the parcel's own plot or one that it is a part of. They
    /// are placed on their own side of the cut, and then on the other.
    pub fn on_both_sides(
        panorama: &Panorama,
        parcel: &Parcel,
        held: Plot,
        wall_height_px: u32,
    ) -> [Self; 2] {
        let (centre, is_far) = (panorama.view.centre, parcel.hemisphere == Hemisphere::Far);
        let (anchor, [corner, end]) =
            (Anchor::world_point(if is_far { centre.antipode() } else { centre }), held.corners());
        let (east, width) = (corner.x - anchor.x, end.x - corner.x);
        let plot = [
            east - (east + width / 2.0).round(),
            corner.y - anchor.y,
            width,
            panorama.span / f64::from(wall_height_px),
        ];
        let part = if held == parcel.plot {
            [[-NONE; 2], [NONE; 2]]
        } else {
            parcel.plot.corners().map(|own| ((own - corner) / width).as_vec2().into())
        };
        [0, 1].map(|side| Self { plot: plot.map(|x| x as f32), part, sides: [is_far.into(), side] })
    }
}
