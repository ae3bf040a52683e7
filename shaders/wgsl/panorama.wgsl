// The one pass of a projector: warp, mapping, imagery, blend, black level.

@fragment
fn panorama(pixel: GlobePixel) -> @location(0) vec4f {
    // The light first: its look-up can then run while the mapping is still being worked out.
    let light = light_at(pixel.position, pixel.wall, pixel.light_cell);
    return emit(vec4f(colour_at(pixel), 1.0), light);
}
