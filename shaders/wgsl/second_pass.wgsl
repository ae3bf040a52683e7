// Benchmark only. The second half of the usual way: warp and blend from the panorama's texture.

@group(1) @binding(0) var strip: texture_2d<f32>;
@group(1) @binding(1) var strip_sampler: sampler;
// The u of the strip's left edge, and the reciprocal of its width.
@group(2) @binding(0) var<uniform> strip_extent: vec2f;

@fragment
fn warp_strip(pixel: Pixel) -> @location(0) vec4f {
    let uv = vec2f((pixel.wall.x - strip_extent.x) * strip_extent.y, pixel.wall.y);
    return emit(vec4f(textureSampleLevel(strip, strip_sampler, uv, 0.0).rgb, 1.0), light_at(pixel.position, pixel.wall, pixel.light_cell));
}
