// Stretches a small picture over a window, for a preview that was drawn at a lower resolution.

@group(0) @binding(0) var small: texture_2d<f32>;
@group(0) @binding(1) var small_sampler: sampler;

@fragment
fn enlarge(corner: Corner) -> @location(0) vec4f {
    return textureSampleLevel(small, small_sampler, corner.uv, 0.0);
}
