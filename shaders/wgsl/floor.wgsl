// Benchmark only. The least that any renderer with two mixed levels must do.

@group(0) @binding(0) var picture: texture_2d<f32>;
@group(0) @binding(1) var picture_sampler: sampler;

@fragment
fn two_fetches(corner: Corner) -> @location(0) vec4f {
    let fine = textureSampleLevel(picture, picture_sampler, corner.uv, 0.0).rgb;
    let coarse = textureSampleLevel(picture, picture_sampler, corner.uv * 0.5, 0.0).rgb;
    return vec4f(mix(coarse, fine, corner.uv.y), 1.0);
}
