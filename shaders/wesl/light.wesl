// Blend, black level and tone: the last step of every pass, in linear light.

import package::math::unpack_pair;
import package::warp::{is_plain, output};

// The blend and the lift of each cell, in 16 bits each. It is a storage texture because that, unlike
// a sampled one, has no mip level to look up.
@group(0) @binding(1) var light_map: texture_storage_2d<r32uint, read>;

// Set for a projector whose colour or gamma is corrected.
override is_toned: bool = false;

struct Light {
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

fn light_at(position: vec4f, wall: vec2f, cell: vec2f) -> Light {
    var values = cell;
    if !is_plain {
        values = unpack_pair(textureLoad(light_map, vec2i(cell)).x);
    }
    return Light(select(0.0, values.x, is_on_wall(wall)), values.y, fract(dot(position.xy, vec2f(0.75487767, 0.56984029))) - 0.5);
}

// What must be written to an sRGB target for the projector to give this light. Near black, one step
// of its signal is a tenth of the lift, which the dither spreads out.
fn toned(light: vec3f, dither: f32) -> vec3f {
    let curve = (1.0 + output.offset) * pow(max(light, vec3f(1e-12)), vec3f(output.per_gamma)) - output.offset;
    let signal = select(curve, light * (output.knee.x / output.knee.y), light < vec3f(output.knee.y)) + dither * (0.98 / 255.0);
    return select(pow((max(signal, vec3f()) + 0.055) / 1.055, vec3f(2.4)), signal / 12.92, signal < vec3f(0.04045));
}

// What the projector must emit for a premultiplied colour to appear on the wall.
fn emit(colour: vec4f, light: Light) -> vec4f {
    let shown = colour.rgb * (light.blend * (1.0 - light.lift));
    if is_toned {
        return vec4f(toned(shown * output.gain / max(colour.a, 1e-6) + light.lift, light.dither) * colour.a, colour.a);
    }
    return vec4f(shown + light.lift * colour.a, colour.a);
}
