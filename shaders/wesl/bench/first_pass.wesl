// The first pass of the benchmark's two-pass baseline: the globe into a texture, with no blend.

import package::globe_colour::globe_colour;
import package::globe_pixel::{GlobePixel, globe_vertex};

@vertex
fn vertex_main(@location(0) picture: vec2f, @location(1) wall: vec2f) -> GlobePixel {
    return globe_vertex(picture, wall);
}

@fragment
fn fragment_main(pixel: GlobePixel) -> @location(0) vec4f {
    return vec4f(globe_colour(pixel), 1.0);
}
