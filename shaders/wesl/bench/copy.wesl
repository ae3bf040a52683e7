// The benchmark's copy: one bilinear fetch for each pixel, and nothing else.

import package::full_screen::{ScreenPixel, full_screen_vertex};

@group(0) @binding(0) var picture: texture_2d<f32>;
@group(0) @binding(1) var picture_sampler: sampler;

@vertex
fn vertex_main(@builtin(vertex_index) index: u32) -> ScreenPixel {
    return full_screen_vertex(index);
}

@fragment
fn fragment_main(pixel: ScreenPixel) -> @location(0) vec4f {
    return vec4f(textureSampleLevel(picture, picture_sampler, pixel.uv, 0.0).rgb, 1.0);
}
