// Blend and black level: the last step of every pass, in linear light.

// Two 16-bit values a cell. Unlike a sampled texture, a storage texture has no mip level to look up.
@group(0) @binding(1) var light_map: texture_storage_2d<r32uint, read>;

struct Light {
    blend: f32,
    lift: f32,
}

fn is_on_wall(wall: vec2f) -> bool {
    return abs(wall.y - 0.5) <= 0.5;
}

fn light_at(wall: vec2f, cell: vec2f) -> Light {
    var values = cell;
    if !is_plain {
        values = unpack_pair(textureLoad(light_map, vec2i(cell)).x);
    }
    return Light(select(0.0, values.x, is_on_wall(wall)), values.y);
}

// What the projector must emit for a premultiplied colour to appear on the wall.
fn emit(colour: vec4f, light: Light) -> vec4f {
    return vec4f(colour.rgb * (light.blend * (1.0 - light.lift)) + light.lift * colour.a, colour.a);
}
