// The projector's warp, which gives each pixel its place on the wall, its blend and its black level.
//
// A warp is drawn either as a mesh, whose vertices carry their places on the wall, or through a warp
// map, which has a texel for each pixel. The map costs one look-up, however dense the mesh was.

import package::math::unpack_pair;
import package::tone::Tone;

// The width of the warp map's strips.
const STRIP_PX = 64u;
// The largest pixel that the warp map can hold, as a multiple of the mean one.
const MAX_PIXEL_SCALE = 8f;

struct Output {
    // The wall that one pixel covers on average, in u and v.
    pixel: vec2f,
    size_px: vec2f,
    // In cells.
    light_map_size: vec2f,
    // The blend and the lift in the plain part of the picture.
    plain_light: vec2f,
    tone: Tone,
}

// Between its overlaps a projector's light is mostly the same everywhere. That plain part is drawn
// with `is_plain` set, which saves a look-up.
override is_plain: bool = false;
// Whether the warp map is read, in place of the vertices' places on the wall and the light map.
override has_warp_map: bool = false;

@group(0) @binding(0) var<uniform> output: Output;
// The blend and the lift of each cell, in 16 bits each. It is a storage texture because that, unlike
// a sampled one, has no mip level to look up.
@group(0) @binding(1) var light_map: texture_storage_2d<r32uint, read>;
// A `WarpTexel` for each pixel. Each layer is an upright strip of the picture, and within it blocks
// of four by four pixels follow each other. That is the order in which lavapipe shades, so its reads
// run straight through memory. In rows, they would cost it a third as much as all the rest.
@group(0) @binding(2) var warp_map: texture_storage_2d_array<rgba32uint, read>;

struct Pixel {
    @builtin(position) position: vec4f,
    // The point of the wall, with u unwrapped.
    @location(0) @interpolate(linear) wall: vec2f,
    // The position in the light map or in the warp map, or the blend and lift themselves if `is_plain`.
    @location(1) @interpolate(linear) cell: vec2f,
}

// The vertex at a point of the projector's picture, which lands on a point of the wall.
fn warp_vertex(picture: vec2f, wall: vec2f) -> Pixel {
    let clip = vec2f(2.0 * picture.x - 1.0, 1.0 - 2.0 * picture.y);
    let cell = picture * select(output.light_map_size, output.size_px, has_warp_map);
    return Pixel(vec4f(clip, 0.0, 1.0), wall, select(cell, output.plain_light, is_plain));
}

// What the warp says of one pixel.
struct Warped {
    // The point of the wall, with u unwrapped.
    wall: vec2f,
    // The pixel's extent in u and v, over that of the output's mean pixel.
    scale: vec2f,
    // The projector's share of the light.
    blend: f32,
    // The light that is added to match the black of the overlaps.
    lift: f32,
    // Noise from −½ to ½, and different for each pixel.
    dither: f32,
}

fn is_on_wall(wall: vec2f) -> bool {
    return abs(wall.y - 0.5) <= 0.5;
}

// `warp_texel_index` in warp.rs is the same order.
fn warp_texel(pixel: vec2u) -> vec4u {
    let in_band = pixel.x % STRIP_PX / 4u * 16u + pixel.y % 4u * 4u + pixel.x % 4u;
    return textureLoad(warp_map, vec2u(in_band % STRIP_PX, pixel.y / 4u * 4u + in_band / STRIP_PX), pixel.x / STRIP_PX);
}

// The warp at a pixel, from the three fields of its `Pixel`.
fn warp_at(position: vec4f, mesh_wall: vec2f, cell: vec2f) -> Warped {
    var wall = mesh_wall;
    var scale = vec2f(1.0);
    var light = cell;
    if has_warp_map {
        let texel = warp_texel(vec2u(vec2i(cell)));
        wall = bitcast<vec2f>(texel.xy);
        light = unpack_pair(texel.z);
        scale = unpack_pair(texel.w) * MAX_PIXEL_SCALE;
    } else if !is_plain {
        light = unpack_pair(textureLoad(light_map, vec2i(cell)).x);
    }
    let dither = fract(dot(position.xy, vec2f(0.75487767, 0.56984029))) - 0.5;
    return Warped(wall, scale, select(0.0, light.x, is_on_wall(wall)), light.y, dither);
}
