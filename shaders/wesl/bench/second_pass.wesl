// The second pass of the benchmark's two-pass baseline: warp and blend from the first pass's texture.

import package::light::emit;
import package::tone::Tone;
import package::warp::{output, warp_at, warp_vertex};

@group(1) @binding(0) var strip: texture_2d<f32>;
@group(1) @binding(1) var strip_sampler: sampler;
// The u of the strip's left edge, and the reciprocal of its width.
@group(2) @binding(0) var<uniform> strip_extent: vec2f;

// As in the globe's shader, the fragment stage reads no uniform.
struct StripPixel {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(linear) wall: vec2f,
    @location(1) @interpolate(linear) cell: vec2f,
    @location(2) @interpolate(flat) extent: vec2f,
    // This and the next two are the fields of `Tone`.
    @location(3) @interpolate(flat) gain_and_knee: vec4f,
    @location(4) @interpolate(flat) low_terms: vec4f,
    @location(5) @interpolate(flat) high_terms_and_slope: vec4f,
}

@vertex
fn vertex_main(@location(0) picture: vec2f, @location(1) wall: vec2f) -> StripPixel {
    let node = warp_vertex(picture, wall);
    let tone = output.tone;
    return StripPixel(node.position, node.wall, node.cell, strip_extent, tone.gain_and_knee, tone.low_terms, tone.high_terms_and_slope);
}

@fragment
fn fragment_main(pixel: StripPixel) -> @location(0) vec4f {
    let warped = warp_at(pixel.position, pixel.wall, pixel.cell);
    let uv = vec2f((warped.wall.x - pixel.extent.x) * pixel.extent.y, warped.wall.y);
    let tone = Tone(pixel.gain_and_knee, pixel.low_terms, pixel.high_terms_and_slope);
    return emit(vec4f(textureSampleLevel(strip, strip_sampler, uv, 0.0).rgb, 1.0), warped, tone);
}
