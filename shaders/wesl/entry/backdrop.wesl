// Black as a calibrated projector shows it: lifted to match the black of the overlaps.

import package::light::emit;
import package::warp::{Pixel, output, warp_at, warp_vertex};

@vertex
fn vertex_main(@location(0) picture: vec2f, @location(1) wall: vec2f) -> Pixel {
    return warp_vertex(picture, wall);
}

@fragment
fn fragment_main(pixel: Pixel) -> @location(0) vec4f {
    return emit(vec4f(0.0, 0.0, 0.0, 1.0), warp_at(pixel.position, pixel.wall, pixel.cell), output.tone);
}
