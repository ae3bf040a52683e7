// The globe layer, in one pass: warp, mapping, imagery, blend and black level.

import package::globe_colour::globe_colour;
import package::globe_pixel::{GlobePixel, globe_vertex};
import package::light::{emit, light_at};

@vertex
fn vertex_main(@location(0) picture: vec2f, @location(1) wall: vec2f) -> GlobePixel {
    return globe_vertex(picture, wall);
}

@fragment
fn fragment_main(pixel: GlobePixel) -> @location(0) vec4f {
    // The light comes first, so that its look-up can run while the mapping is being worked out.
    let light = light_at(pixel.position, pixel.wall, pixel.light_cell);
    return emit(vec4f(globe_colour(pixel), 1.0), light);
}
