// Stretches a small picture over a window, for a preview that was drawn at a lower resolution.

import package::full_screen::{ScreenPixel, full_screen_vertex};

@group(0) @binding(0) var small: texture_2d<f32>;
@group(0) @binding(1) var small_sampler: sampler;

@vertex
fn vertex_main(@builtin(vertex_index) index: u32) -> ScreenPixel {
    return full_screen_vertex(index);
}

@fragment
fn fragment_main(pixel: ScreenPixel) -> @location(0) vec4f {
    return textureSampleLevel(small, small_sampler, pixel.uv, 0.0);
}
