// Linked from wesl/entry/backdrop.wesl by `make shaders`. Do not edit.
@fragment
fn fragment_main(pixel: perigon_warp_Pixel) -> @location(0) vec4f {
    return perigon_light_emit(vec4f(0.0, 0.0, 0.0, 1.0), perigon_light_light_at(pixel.position, pixel.wall, pixel.light_cell));
}

@group(0) @binding(0)
var<uniform> perigon_warp_output: perigon_warp_Output;

@group(0) @binding(1)
var perigon_light_light_map: texture_storage_2d<r32uint, read>;

@vertex
fn vertex_main(@location(0) picture: vec2f, @location(1) wall: vec2f) -> perigon_warp_Pixel {
    return perigon_warp_warp_vertex(picture, wall);
}

const perigon_math_PI = 3.14159265358979;

const perigon_math_TAU = 6.28318530717959;

const perigon_math_TURNS_PER_LOG2 = 0.693147180559945 / perigon_math_TAU;

fn perigon_light_emit(colour: vec4f, light: perigon_light_Light) -> vec4f {
    let shown = colour.rgb * (light.blend * (1.0 - light.lift));
    if perigon_light_is_toned {
        return vec4f(perigon_light_toned(shown * perigon_warp_output.gain / max(colour.a, 1e-6) + light.lift, light.dither) * colour.a, colour.a);
    }
    return vec4f(shown + light.lift * colour.a, colour.a);
}

fn perigon_light_is_on_wall(wall: vec2f) -> bool {
    return abs(wall.y - 0.5) <= 0.5;
}

fn perigon_light_light_at(position: vec4f, wall: vec2f, cell: vec2f) -> perigon_light_Light {
    var values = cell;
    if !perigon_warp_is_plain {
        values = perigon_math_unpack_pair(textureLoad(perigon_light_light_map, vec2i(cell)).x);
    }
    return perigon_light_Light(select(0.0, values.x, perigon_light_is_on_wall(wall)), values.y, fract(dot(position.xy, vec2f(0.75487767, 0.56984029))) - 0.5);
}

fn perigon_light_toned(light: vec3f, dither: f32) -> vec3f {
    let curve = (1.0 + perigon_warp_output.offset) * pow(max(light, vec3f(1e-12)), vec3f(perigon_warp_output.per_gamma)) - perigon_warp_output.offset;
    let signal = select(curve, light * (perigon_warp_output.knee.x / perigon_warp_output.knee.y), light < vec3f(perigon_warp_output.knee.y)) + dither * (0.98 / 255.0);
    return select(pow((max(signal, vec3f()) + 0.055) / 1.055, vec3f(2.4)), signal / 12.92, signal < vec3f(0.04045));
}

fn perigon_math_argument(z: vec2f) -> f32 {
    let size = abs(z);
    let is_steep = size.y > size.x;
    let x = select(size.y, size.x, is_steep) / (select(size.x, size.y, is_steep) + 1e-30);
    let x2 = x * x;
    let x4 = x2 * x2;
    let pairs = vec3f(0.159154247, 0.0311363873, 0.00914763881) - x2 * vec3f(0.0529977323, 0.0192956753, 0.00214541146);
    let in_octant = x * (pairs.x + x4 * pairs.y + (x4 * x4) * pairs.z);
    let in_quadrant = select(in_octant, 0.25 - in_octant, is_steep);
    let in_half = select(in_quadrant, 0.5 - in_quadrant, z.x < 0.0);
    return select(in_half, -in_half, z.y < 0.0);
}

fn perigon_math_direction(turns: f32) -> vec2f {
    let x = turns - round(turns);
    let x2 = x * x;
    let x4 = x2 * x2;
    let low = vec2f(0.999999222, 6.28318457) + x2 * vec2f(-19.7389825, -41.3415243);
    let middle = vec2f(64.9287258, 81.5981087) + x2 * vec2f(-85.2723861, -76.5957074);
    let high = vec2f(58.7939814, 41.2626534) + x2 * vec2f(-21.076679, -12.3492712);
    return (low + x4 * middle + (x4 * x4) * high) * vec2f(1.0, x);
}

fn perigon_math_half_log_ratio(a: f32, b: f32, difference: f32) -> f32 {
    let exponent_bits = (bitcast<i32>(a) - bitcast<i32>(b) + 4194304) & -8388608;
    let b_near_a = bitcast<f32>(bitcast<i32>(b) + exponent_bits);
    let z = select(a - b_near_a, difference, exponent_bits == 0) / (a + b_near_a);
    let z2 = z * z;
    let series = z * (1.0 / perigon_math_TAU + z2 * (0.33322 / perigon_math_TAU)) + (z * z2) * (z2 * (0.2087 / perigon_math_TAU));
    return series + f32(exponent_bits) * (0.5 * perigon_math_TURNS_PER_LOG2 / 8388608);
}

fn perigon_math_power_of_two(exponent: i32) -> f32 {
    return bitcast<f32>((exponent + 127) << 23u);
}

fn perigon_math_unpack_pair(bits: u32) -> vec2f {
    return vec2f(vec2i(vec2u(bits & 65535u, bits >> 16u))) * (1.0 / 65535.0);
}

fn perigon_warp_warp_vertex(picture: vec2f, wall: vec2f) -> perigon_warp_Pixel {
    let clip = vec2f(2.0 * picture.x - 1.0, 1.0 - 2.0 * picture.y);
    return perigon_warp_Pixel(vec4f(clip, 0.0, 1.0), wall, select(picture * perigon_warp_output.light_map_size, perigon_warp_output.plain_light, perigon_warp_is_plain));
}

override perigon_light_is_toned: bool = false;

override perigon_warp_is_plain: bool = false;

struct perigon_light_Light {
    blend: f32,
    lift: f32,
    dither: f32
}

struct perigon_warp_Output {
    pixel: vec2f,
    light_map_size: vec2f,
    plain_light: vec2f,
    knee: vec2f,
    gain: vec3f,
    offset: f32,
    per_gamma: f32
}

struct perigon_warp_Pixel {
    @builtin(position)
    position: vec4f,
    @location(0) @interpolate(linear)
    wall: vec2f,
    @location(1) @interpolate(linear)
    light_cell: vec2f
}
