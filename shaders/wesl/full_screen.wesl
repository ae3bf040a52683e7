// One triangle that covers the target.

struct ScreenPixel {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(linear) uv: vec2f,
}

fn full_screen_vertex(index: u32) -> ScreenPixel {
    let uv = 2.0 * vec2f(f32(index & 1u), f32(index >> 1u));
    return ScreenPixel(vec4f(2.0 * uv.x - 1.0, 1.0 - 2.0 * uv.y, 0.0, 1.0), uv);
}
