// Sprites: pictures at places on the wall. They go through the projector's warp and blend, so they
// match across an overlap and across u = 0.
//
// A sprite's triangles are pieces of the warp mesh. With a warp map they are a box of the picture
// that holds the sprite: each corner's `wall` is then the sprite's top left corner, and its `texel`
// is the sprite's texels to a unit of u and of v.

import package::light::emit;
import package::warp::{has_warp_map, output, warp_at, warp_vertex};

// A page of the atlas, premultiplied in linear light.
@group(1) @binding(0) var picture: texture_2d<f32>;
@group(1) @binding(1) var picture_sampler: sampler;

struct SpritePixel {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(linear) wall: vec2f,
    @location(1) @interpolate(linear) cell: vec2f,
    @location(2) @interpolate(linear) texel: vec2f,
    @location(3) @interpolate(flat) opacity: f32,
    // The picture's corner on the page, and its size. Beyond it lie other pictures.
    @location(4) @interpolate(flat) atlas_rect: vec4f,
}

@vertex
fn vertex_main(@location(0) in_output: vec2f, @location(1) wall: vec2f, @location(2) texel: vec2f, @location(3) opacity: f32, @location(4) atlas_rect: vec4f) -> SpritePixel {
    let node = warp_vertex(in_output, wall);
    return SpritePixel(node.position, node.wall, node.cell, texel, opacity, atlas_rect);
}

@fragment
fn fragment_main(pixel: SpritePixel) -> @location(0) vec4f {
    let warped = warp_at(pixel.position, pixel.wall, pixel.cell);
    var at = pixel.texel;
    var opacity = pixel.opacity;
    if has_warp_map {
        at *= warped.wall - pixel.wall;
        opacity = select(0.0, opacity, all(at >= vec2f()) && all(at < pixel.atlas_rect.zw));
    }
    // In a sampler's own steps the sum below is exact, so a picture looks the same anywhere on a page.
    let texel = round(clamp(at, vec2f(0.5), pixel.atlas_rect.zw - 0.5) * 256.0) / 256.0;
    let uv = (pixel.atlas_rect.xy + texel) / vec2f(textureDimensions(picture));
    let colour = textureSampleLevel(picture, picture_sampler, uv, 0.0);
    return emit(colour * opacity, warped, output.tone);
}
