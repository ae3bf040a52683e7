// The vertex stage of every pass: the projector's warp mesh gives each pixel its place on the wall.

struct Output {
    // The wall that one pixel covers, in u and v.
    pixel: vec2f,
    // In cells.
    light_map_size: vec2f,
    // The blend and the lift in the plain part of the picture.
    plain_light: vec2f,
    // The signal and the light at which the linear toe of the projector's response ends.
    knee: vec2f,
    // The factors that match the projector's colour to the others'.
    gain: vec3f,
    // The offset of the projector's response curve.
    offset: f32,
    // The reciprocal of the projector's gamma.
    per_gamma: f32,
}

// Between its overlaps a projector's light is mostly the same everywhere. That plain part is drawn
// with `is_plain` set, which saves a look-up: `light_cell` then carries the light itself.
override is_plain: bool = false;

@group(0) @binding(0) var<uniform> output: Output;

struct Pixel {
    @builtin(position) position: vec4f,
    // The point of the wall, with u unwrapped.
    @location(0) @interpolate(linear) wall: vec2f,
    // The position in the light map, or the blend and lift themselves if `is_plain`.
    @location(1) @interpolate(linear) light_cell: vec2f,
}

// The vertex at a point of the projector's picture, which lands on a point of the wall.
fn warp_vertex(picture: vec2f, wall: vec2f) -> Pixel {
    let clip = vec2f(2.0 * picture.x - 1.0, 1.0 - 2.0 * picture.y);
    return Pixel(vec4f(clip, 0.0, 1.0), wall, select(picture * output.light_map_size, output.plain_light, is_plain));
}
