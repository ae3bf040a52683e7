// The uniforms and pipeline constants of one view of the Earth.

import package::math::TAU;

// The centre or the antipode in the world square.
struct Anchor {
    // The anchor's tile at the finest level, which may lie beyond the square's top or bottom.
    tile: vec2i,
    // The anchor's position within `tile`.
    fraction: vec2f,
    // The offsets in y at which detail ends, to the north and to the south.
    edges: vec2f,
    // t = tan(π/4 + φ/2), and its reciprocal.
    t: vec2f,
}

struct Mapping {
    centre: Anchor,
    antipode: Anchor,
    // log2 ρ at v = 0.
    top_log2_radius: f32,
    // How much log2 ρ falls from v = 0 to v = 1.
    log2_span: f32,
    // The bearing at u = 0, in turns.
    left_turns: f32,
    // The wall's height in radians, which is how much ln ρ falls from v = 0 to v = 1.
    span: f32,
    // The opening in turns, with its scale and rise. See root.rs in the geometry crate.
    root: vec3f,
    // The page table is a torus whose side is a power of two. This is that side, less one.
    page_table_mask: i32,
}

const STEREOGRAPHIC = 0u;
const EQUIDISTANT = 1u;
const ORTHOGRAPHIC = 2u;
override projection: u32 = STEREOGRAPHIC;
// Whether the output shows only ground near the centre. See variant.rs.
override is_local: bool = false;
// Whether the stripe is bent towards the ordinary map.
override is_opened: bool = false;

@group(1) @binding(0) var<uniform> mapping: Mapping;

// e^(kL) − 1 at a point of the wall.
fn root_less_one(wall: vec2f) -> vec2f {
    return vec2f((1.0 - wall.y) * mapping.span - mapping.root.z, (wall.x - 0.5) * TAU) * (mapping.root.x / mapping.root.y);
}
