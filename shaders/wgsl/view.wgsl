// Where the visitors stand.

// The centre or the antipode in the world square.
struct Anchor {
    // Its tile at the finest level, which may lie beyond the square's top or bottom,
    tile: vec2i,
    // and its place within that tile.
    fraction: vec2f,
    // The offsets in y at which detail ends, to the north and to the south.
    edges: vec2f,
    // t = tan(π/4 + φ/2), and its reciprocal.
    t: vec2f,
}

struct Mapping {
    centre: Anchor,
    antipode: Anchor,
    // log2 ρ at v = 0, and how much it falls to v = 1.
    top_log2_radius: f32,
    log2_span: f32,
    // The bearing at u = 0.
    left_turns: f32,
    span: f32,
    // The opening in turns, with its scale and rise. See root.rs in the geometry crate.
    root: vec3f,
    // The index is a torus whose side is a power of two. This is that side, less one.
    index_mask: i32,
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
