// The globe layer, in one pass: warp, mapping, imagery, blend and black level.

import package::globe_colour::globe_colour;
import package::globe_pixel::{GlobePixel, globe_vertex, placed};
import package::light::emit;
import package::tone::Tone;
import package::warp::warp_at;

@vertex
fn vertex_main(@location(0) picture: vec2f, @location(1) wall: vec2f) -> GlobePixel {
    return globe_vertex(picture, wall);
}

@fragment
fn fragment_main(pixel: GlobePixel) -> @location(0) vec4f {
    let warped = warp_at(pixel.position, pixel.wall, pixel.cell);
    let tone = Tone(pixel.gain_and_knee, pixel.low_terms, pixel.high_terms_and_slope);
    return emit(vec4f(globe_colour(placed(pixel, warped)), 1.0), warped, tone);
}
