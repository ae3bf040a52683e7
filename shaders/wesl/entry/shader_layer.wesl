// The warp, blend and opacity around a shader layer's own code, which is put in front of this module
// at run time and defines `fn shade(point: LayerPoint) -> vec4f`.
//
// The names in this file share a scope with that code. Imported names get a prefix, and do not.

import package::light::emit;
import package::warp::{output, warp_at, warp_vertex};

// What `shade` is told of a pixel.
struct LayerPoint {
    // From 0 to 1 across the layer's rectangle, from its top left corner.
    uv: vec2f,
    // The same point on the wall, with u from 0 to 1 on every projector.
    wall: vec2f,
}

// The layer's parameters, followed by zeros.
@group(1) @binding(0) var<uniform> perigon_parameters: array<vec4f, 64>;

// One of the layer's parameters, or zero for an index that it has none for.
fn parameter(index: u32) -> vec4f {
    return select(vec4f(), perigon_parameters[min(index, 63u)], index <= 63u);
}

struct PerigonLayerPixel {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(linear) wall: vec2f,
    @location(1) @interpolate(linear) cell: vec2f,
    @location(2) @interpolate(linear) uv: vec2f,
    @location(3) @interpolate(flat) opacity: f32,
}

@vertex
fn vertex_main(@location(0) picture: vec2f, @location(1) wall: vec2f, @location(2) uv: vec2f, @location(3) opacity: f32) -> PerigonLayerPixel {
    let node = warp_vertex(picture, wall);
    return PerigonLayerPixel(node.position, node.wall, node.cell, uv, opacity);
}

@fragment
fn fragment_main(pixel: PerigonLayerPixel) -> @location(0) vec4f {
    // Beyond 0 to 1, a colour would outshine the blend, and overlaps would show.
    let colour = saturate(shade(LayerPoint(pixel.uv, vec2f(fract(pixel.wall.x), pixel.wall.y))));
    return emit(colour * pixel.opacity, warp_at(pixel.position, pixel.wall, pixel.cell), output.tone);
}
