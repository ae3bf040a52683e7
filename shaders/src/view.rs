//! The uniforms of `view.wesl`, which explains each field.

use std::f64::consts::{LN_2, TAU};

use bytemuck::{Pod, Zeroable};
use perigon_geometry::{ExtendedTileId, LatLon, MAX_LEVEL, Panorama, WorldPoint};

/// A point of the world square that is exact, so that shaders need hold only offsets from it.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Anchor {
    pub tile: [i32; 2],
    pub fraction: [f32; 2],
    pub edges: [f32; 2],
    pub t: [f32; 2],
}

impl Anchor {
    /// Projects a place, but keeps it a centimetre from the poles, which Mercator puts at infinity.
    pub(crate) fn world_point(place: LatLon) -> WorldPoint {
        LatLon { lat_deg: place.lat_deg.clamp(-89.999_999_9, 89.999_999_9), ..place }.into()
    }

    pub(crate) fn new(place: LatLon) -> Self {
        let world = Self::world_point(place);
        let tiles = [world.x, world.y].map(|part| part * f64::from(1u32 << MAX_LEVEL));
        let t = ((0.5 - world.y) * TAU).exp();
        Self {
            tile: tiles.map(|x| x.floor() as i32),
            fraction: tiles.map(|x| (x - x.floor()) as f32),
            edges: ExtendedTileId::Y_RANGE.map(|y| (y - world.y) as f32),
            t: [t as f32, t.recip() as f32],
        }
    }
}

/// The uniforms of one view.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Mapping {
    pub(crate) centre: Anchor,
    pub(crate) antipode: Anchor,
    pub(crate) top_log2_radius: f32,
    pub(crate) log2_span: f32,
    pub(crate) left_turns: f32,
    pub(crate) span: f32,
    pub(crate) root: [f32; 3],
    pub(crate) page_table_mask: u32,
}

impl Mapping {
    /// The uniforms for a view whose page table has this side, which is a power of two.
    pub fn new(panorama: &Panorama, page_table_side: u32) -> Self {
        Self {
            centre: Anchor::new(panorama.view.centre),
            antipode: Anchor::new(panorama.view.centre.antipode()),
            top_log2_radius: (panorama.ln_radius_at(0.0) / LN_2) as f32,
            log2_span: (panorama.span / LN_2) as f32,
            left_turns: (panorama.view.heading_deg / 360.0).rem_euclid(1.0) as f32 - 0.5,
            span: panorama.span as f32,
            root: panorama.root().map_or([1.0, 1.0, 0.0], |root| {
                [root.turns, root.scale, root.rise].map(|x| x as f32)
            }),
            page_table_mask: page_table_side - 1,
        }
    }
}
