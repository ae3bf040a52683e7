// The vertex stage of every pass: the projector's warp mesh gives each pixel its place on the wall.

struct Output {
    // The wall that one pixel covers, in u and v.
    pixel: vec2f,
    light_map_size: vec2f,
    // The blend and the lift in the plain part of the picture.
    plain_light: vec2f,
    // The projector's response: the signal and the light at which its toe ends, its offset and the
    // reciprocal of its gamma. And what matches its colour.
    knee: vec2f,
    gain: vec3f,
    offset: f32,
    per_gamma: f32,
}

// Between its overlaps a projector's light is mostly the same everywhere. That part of the picture
// is drawn with this set, and saves a look-up: `light_cell` then carries the light itself.
override is_plain: bool = false;

@group(0) @binding(0) var<uniform> output: Output;

struct Pixel {
    @builtin(position) position: vec4f,
    // u is unwrapped.
    @location(0) @interpolate(linear) wall: vec2f,
    @location(1) @interpolate(linear) light_cell: vec2f,
}

@vertex
fn warp(@location(0) picture: vec2f, @location(1) wall: vec2f) -> Pixel {
    return warp_node(picture, wall);
}

fn warp_node(picture: vec2f, wall: vec2f) -> Pixel {
    let clip = vec2f(2.0 * picture.x - 1.0, 1.0 - 2.0 * picture.y);
    return Pixel(vec4f(clip, 0.0, 1.0), wall, select(picture * output.light_map_size, output.plain_light, is_plain));
}
