// The one pass of a projector: warp, mapping, imagery, blend, black level.

@fragment
fn panorama(pixel: GlobePixel) -> @location(0) vec4f {
    return emit(vec4f(colour_at(pixel), 1.0), light_at(pixel.wall, pixel.light_cell));
}
