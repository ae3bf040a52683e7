// Benchmark only. The first half of the usual way: the panorama into a texture.

@fragment
fn unblended(pixel: GlobePixel) -> @location(0) vec4f {
    return vec4f(colour_at(pixel), 1.0);
}
