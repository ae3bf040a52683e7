// Linked from wesl/bench/second_pass.wesl by `make shaders`. Do not edit.
@fragment
fn fragment_main(pixel: StripPixel) -> @location(0) vec4f {
    let warped = perigon_warp_warp_at(pixel.position, pixel.wall, pixel.cell);
    let uv = vec2f((warped.wall.x - pixel.extent.x) * pixel.extent.y, warped.wall.y);
    let tone = perigon_tone_Tone(pixel.gain_and_knee, pixel.low_terms, pixel.high_terms_and_slope);
    return perigon_light_emit(vec4f(textureSampleLevel(strip, strip_sampler, uv, 0.0).rgb, 1.0), warped, tone);
}

@group(0) @binding(0)
var<uniform> perigon_warp_output: perigon_warp_Output;

@group(0) @binding(1)
var perigon_warp_light_map: texture_storage_2d<r32uint, read>;

@group(0) @binding(2)
var perigon_warp_warp_map: texture_storage_2d_array<rgba32uint, read>;

@group(1) @binding(0)
var strip: texture_2d<f32>;

@group(1) @binding(1)
var strip_sampler: sampler;

@group(2) @binding(0)
var<uniform> strip_extent: vec2f;

@vertex
fn vertex_main(@location(0) picture: vec2f, @location(1) wall: vec2f) -> StripPixel {
    let node = perigon_warp_warp_vertex(picture, wall);
    let tone = perigon_warp_output.tone;
    return StripPixel(node.position, node.wall, node.cell, strip_extent, tone.gain_and_knee, tone.low_terms, tone.high_terms_and_slope);
}

const perigon_math_PI = 3.14159265358979;

const perigon_math_TAU = 6.28318530717959;

const perigon_math_TURNS_PER_LOG2 = 0.693147180559945 / perigon_math_TAU;

const perigon_warp_MAX_PIXEL_SCALE = 8f;

const perigon_warp_STRIP_PX = 64u;

fn perigon_light_emit(colour: vec4f, warped: perigon_warp_Warped, tone: perigon_tone_Tone) -> vec4f {
    let share = warped.blend * (1.0 - warped.lift);
    if perigon_tone_is_toned {
        let light = colour.rgb * tone.gain_and_knee.rgb * (share / max(colour.a, 1e-6)) + warped.lift;
        return vec4f(perigon_tone_toned(light, warped.dither, tone) * colour.a, colour.a);
    }
    return vec4f(colour.rgb * share + warped.lift * colour.a, colour.a);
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

fn perigon_math_linear_from_srgb(signal: vec3f) -> vec3f {
    let squared = signal * signal;
    let curve = (0.0010466254 + signal * 0.028390116) + squared * (0.56049468 + signal * 0.52619786 - squared * 0.11656492);
    return select(curve, signal * (1.0 / 12.92), signal < vec3f(0.04045));
}

fn perigon_math_power_of_two(exponent: i32) -> f32 {
    return bitcast<f32>((exponent + 127) << 23u);
}

fn perigon_math_product(a: vec2f, b: vec2f) -> vec2f {
    return vec2f(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x);
}

fn perigon_math_unpack_pair(bits: u32) -> vec2f {
    return vec2f(vec2i(vec2u(bits & 65535u, bits >> 16u))) * (1.0 / 65535.0);
}

fn perigon_tone_signal_from_light(light: vec3f, tone: perigon_tone_Tone) -> vec3f {
    let low = tone.low_terms;
    let high = tone.high_terms_and_slope;
    let x2 = sqrt(light);
    let x = sqrt(x2);
    let curve = (low.x + x * low.y) + x2 * (low.z + x * low.w) + light * (high.x + x * high.y + x2 * high.z);
    return select(curve, light * high.w, light <= vec3f(tone.gain_and_knee.w));
}

fn perigon_tone_toned(light: vec3f, dither: f32, tone: perigon_tone_Tone) -> vec3f {
    return perigon_math_linear_from_srgb(perigon_tone_signal_from_light(saturate(light), tone) + dither * (0.98 / 255.0));
}

fn perigon_warp_is_on_wall(wall: vec2f) -> bool {
    return abs(wall.y - 0.5) <= 0.5;
}

fn perigon_warp_warp_at(position: vec4f, mesh_wall: vec2f, cell: vec2f) -> perigon_warp_Warped {
    var wall = mesh_wall;
    var scale = vec2f(1.0);
    var light = cell;
    if perigon_warp_has_warp_map {
        let texel = perigon_warp_warp_texel(vec2u(vec2i(cell)));
        wall = bitcast<vec2f>(texel.xy);
        light = perigon_math_unpack_pair(texel.z);
        scale = perigon_math_unpack_pair(texel.w) * perigon_warp_MAX_PIXEL_SCALE;
    }
    else if !perigon_warp_is_plain {
        light = perigon_math_unpack_pair(textureLoad(perigon_warp_light_map, vec2i(cell)).x);
    }
    let dither = fract(dot(position.xy, vec2f(0.75487767, 0.56984029))) - 0.5;
    return perigon_warp_Warped(wall, scale, select(0.0, light.x, perigon_warp_is_on_wall(wall)), light.y, dither);
}

fn perigon_warp_warp_texel(pixel: vec2u) -> vec4u {
    let in_band = pixel.x % perigon_warp_STRIP_PX / 4u * 16u + pixel.y % 4u * 4u + pixel.x % 4u;
    return textureLoad(perigon_warp_warp_map, vec2u(in_band % perigon_warp_STRIP_PX, pixel.y / 4u * 4u + in_band / perigon_warp_STRIP_PX), pixel.x / perigon_warp_STRIP_PX);
}

fn perigon_warp_warp_vertex(picture: vec2f, wall: vec2f) -> perigon_warp_Pixel {
    let clip = vec2f(2.0 * picture.x - 1.0, 1.0 - 2.0 * picture.y);
    let cell = picture * select(perigon_warp_output.light_map_size, perigon_warp_output.size_px, perigon_warp_has_warp_map);
    return perigon_warp_Pixel(vec4f(clip, 0.0, 1.0), wall, select(cell, perigon_warp_output.plain_light, perigon_warp_is_plain));
}

override perigon_tone_is_toned: bool = false;

override perigon_warp_has_warp_map: bool = false;

override perigon_warp_is_plain: bool = false;

struct StripPixel {
    @builtin(position)
    position: vec4f,
    @location(0) @interpolate(linear)
    wall: vec2f,
    @location(1) @interpolate(linear)
    cell: vec2f,
    @location(2) @interpolate(flat)
    extent: vec2f,
    @location(3) @interpolate(flat)
    gain_and_knee: vec4f,
    @location(4) @interpolate(flat)
    low_terms: vec4f,
    @location(5) @interpolate(flat)
    high_terms_and_slope: vec4f
}

struct perigon_tone_Tone {
    gain_and_knee: vec4f,
    low_terms: vec4f,
    high_terms_and_slope: vec4f
}

struct perigon_warp_Output {
    pixel: vec2f,
    size_px: vec2f,
    light_map_size: vec2f,
    plain_light: vec2f,
    tone: perigon_tone_Tone
}

struct perigon_warp_Pixel {
    @builtin(position)
    position: vec4f,
    @location(0) @interpolate(linear)
    wall: vec2f,
    @location(1) @interpolate(linear)
    cell: vec2f
}

struct perigon_warp_Warped {
    wall: vec2f,
    scale: vec2f,
    blend: f32,
    lift: f32,
    dither: f32
}
