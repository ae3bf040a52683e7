// The second pass of the benchmark's two-pass baseline: warp and blend from the first pass's texture.

import package::light::{emit, light_at};
import package::warp::{Pixel, warp_vertex};

@group(1) @binding(0) var strip: texture_2d<f32>;
@group(1) @binding(1) var strip_sampler: sampler;
// The u of the strip's left edge, and the reciprocal of its width.
@group(2) @binding(0) var<uniform> strip_extent: vec2f;

@vertex
fn vertex_main(@location(0) picture: vec2f, @location(1) wall: vec2f) -> Pixel {
    return warp_vertex(picture, wall);
}

@fragment
fn fragment_main(pixel: Pixel) -> @location(0) vec4f {
    let uv = vec2f((pixel.wall.x - strip_extent.x) * strip_extent.y, pixel.wall.y);
    return emit(vec4f(textureSampleLevel(strip, strip_sampler, uv, 0.0).rgb, 1.0), light_at(pixel.position, pixel.wall, pixel.light_cell));
}
