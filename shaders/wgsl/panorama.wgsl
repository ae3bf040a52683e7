// The one pass of a projector: warp, mapping, imagery, blend, black level.

@fragment
fn panorama(pixel: Pixel) -> @location(0) vec4f {
    return emit(vec4f(colour_at(place_at(pixel.wall)), 1.0), light_at(pixel));
}
