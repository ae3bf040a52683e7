// A picture that hangs on the wall. Its triangles are pieces of the panorama's own warp, and it gets
// the same blend, so it matches across an overlap and across u = 0.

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
    @location(4) @interpolate(flat) room: vec4f,
}

@vertex
fn piece(@location(0) in_output: vec2f, @location(1) wall: vec2f, @location(2) texel: vec2f, @location(3) opacity: f32, @location(4) room: vec4f) -> SpritePixel {
    let node = warp_node(in_output, wall);
    return SpritePixel(node.position, node.wall, node.light_cell, texel, opacity, room);
}

@fragment
fn sprite(pixel: SpritePixel) -> @location(0) vec4f {
    // In a sampler's own steps the sum below is exact, so a picture looks the same anywhere on a page.
    let texel = round(clamp(pixel.texel, vec2f(0.5), pixel.room.zw - 0.5) * 256.0) / 256.0;
    let uv = (pixel.room.xy + texel) / vec2f(textureDimensions(picture));
    let colour = textureSampleLevel(picture, picture_sampler, uv, 0.0);
    return emit(colour * pixel.opacity, light_at(pixel.position, pixel.wall, pixel.light_cell));
}
