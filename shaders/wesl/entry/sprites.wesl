// Sprites: pictures at places on the wall. Their triangles are pieces of the projector's warp mesh,
// and they get the projector's blend, so they match across an overlap and across u = 0.

import package::light::{emit, light_at};
import package::warp::warp_vertex;

// A page of the atlas, premultiplied in linear light.
@group(1) @binding(0) var picture: texture_2d<f32>;
@group(1) @binding(1) var picture_sampler: sampler;

struct SpritePixel {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(linear) wall: vec2f,
    @location(1) @interpolate(linear) light_cell: vec2f,
    @location(2) @interpolate(linear) texel: vec2f,
    @location(3) @interpolate(flat) opacity: f32,
    // The picture's corner on the page, and its size. Beyond it lie other pictures.
    @location(4) @interpolate(flat) atlas_rect: vec4f,
}

@vertex
fn vertex_main(@location(0) in_output: vec2f, @location(1) wall: vec2f, @location(2) texel: vec2f, @location(3) opacity: f32, @location(4) atlas_rect: vec4f) -> SpritePixel {
    let node = warp_vertex(in_output, wall);
    return SpritePixel(node.position, node.wall, node.light_cell, texel, opacity, atlas_rect);
}

@fragment
fn fragment_main(pixel: SpritePixel) -> @location(0) vec4f {
    // In a sampler's own steps the sum below is exact, so a picture looks the same anywhere on a page.
    let texel = round(clamp(pixel.texel, vec2f(0.5), pixel.atlas_rect.zw - 0.5) * 256.0) / 256.0;
    let uv = (pixel.atlas_rect.xy + texel) / vec2f(textureDimensions(picture));
    let colour = textureSampleLevel(picture, picture_sampler, uv, 0.0);
    return emit(colour * pixel.opacity, light_at(pixel.position, pixel.wall, pixel.light_cell));
}
