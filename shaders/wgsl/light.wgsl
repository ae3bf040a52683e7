// Blend and black level: the last step of every pass, in linear light.

@group(0) @binding(1) var light_map: texture_2d<u32>;

struct Light {
    blend: f32,
    lift: f32,
}

fn is_on_wall(pixel: Pixel) -> bool {
    return abs(pixel.wall.y - 0.5) <= 0.5;
}

fn light_at(pixel: Pixel) -> Light {
    let cell = vec2f(vec2i(textureLoad(light_map, vec2i(pixel.light_cell), 0).xy)) * (1.0 / 65535.0);
    return Light(select(0.0, cell.x, is_on_wall(pixel)), cell.y);
}

// What the projector must emit for a premultiplied colour to appear on the wall.
fn emit(colour: vec4f, light: Light) -> vec4f {
    return vec4f(colour.rgb * (light.blend * (1.0 - light.lift)) + light.lift * colour.a, colour.a);
}
