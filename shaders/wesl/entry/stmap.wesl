// A projector's calibration as a picture: u, v and the blend weight, in 16 bits.

import package::warp::{Pixel, is_on_wall, warp_at, warp_vertex};

@vertex
fn vertex_main(@location(0) picture: vec2f, @location(1) wall: vec2f) -> Pixel {
    return warp_vertex(picture, wall);
}

@fragment
fn fragment_main(pixel: Pixel) -> @location(0) vec4u {
    let warped = warp_at(pixel.position, pixel.wall, pixel.cell);
    let values = vec3f(fract(warped.wall.x), warped.wall.y, warped.blend);
    return select(vec4u(0u), vec4u(vec3u(round(values * 65535.0)), 0u), is_on_wall(warped.wall));
}
