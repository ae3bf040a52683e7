// Linked from wesl/bench/copy.wesl by `make shaders`. Do not edit.
@fragment
fn fragment_main(pixel: perigon_full_screen_ScreenPixel) -> @location(0) vec4f {
    return vec4f(textureSampleLevel(picture, picture_sampler, pixel.uv, 0.0).rgb, 1.0);
}

@group(0) @binding(0)
var picture: texture_2d<f32>;

@group(0) @binding(1)
var picture_sampler: sampler;

@vertex
fn vertex_main(@builtin(vertex_index) index: u32) -> perigon_full_screen_ScreenPixel {
    return perigon_full_screen_full_screen_vertex(index);
}

fn perigon_full_screen_full_screen_vertex(index: u32) -> perigon_full_screen_ScreenPixel {
    let uv = 2.0 * vec2f(f32(index & 1u), f32(index >> 1u));
    return perigon_full_screen_ScreenPixel(vec4f(2.0 * uv.x - 1.0, 1.0 - 2.0 * uv.y, 0.0, 1.0), uv);
}

struct perigon_full_screen_ScreenPixel {
    @builtin(position)
    position: vec4f,
    @location(0) @interpolate(linear)
    uv: vec2f
}
