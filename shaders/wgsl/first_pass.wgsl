// Benchmark only. The first half of the usual way: the panorama into a texture.

@fragment
fn unblended(pixel: Pixel) -> @location(0) vec4f {
    return vec4f(colour_at(place_at(pixel.wall)), 1.0);
}
