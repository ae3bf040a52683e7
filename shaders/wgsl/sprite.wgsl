// A picture that hangs on the wall. It goes through the panorama's own warp and blend, so it
// matches across an overlap and across u = 0.

struct Sprite {
    middle: vec2f,
    size: vec2f,
    opacity: f32,
}

// Premultiplied in linear light.
@group(1) @binding(0) var picture: texture_2d<f32>;
@group(1) @binding(1) var picture_sampler: sampler;
@group(2) @binding(0) var<uniform> placement: Sprite;

@fragment
fn sprite(pixel: Pixel) -> @location(0) vec4f {
    let offset = pixel.wall - placement.middle;
    let from_middle = vec2f(offset.x - round(offset.x), offset.y) / placement.size;
    let colour = textureSampleLevel(picture, picture_sampler, from_middle + 0.5, 0.0);
    let is_inside = all(abs(from_middle) <= vec2f(0.5));
    return emit(colour * select(0.0, placement.opacity, is_inside), light_at(pixel.wall, pixel.light_cell));
}
