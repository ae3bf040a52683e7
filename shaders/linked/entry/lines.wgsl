// Linked from wesl/entry/lines.wesl by `make shaders`. Do not edit.
@fragment
fn fragment_main(pixel: StrokePixel) -> @location(0) vec4f {
    let at = pixel.within;
    let joints = pixel.shape.zw;
    let distance = length(vec2f(at.x - clamp(at.x, 0.0, pixel.shape.x), at.y));
    let covered = saturate(min(pixel.shape.y - distance, 0.5) + min(pixel.shape.y + distance, 0.5));
    let within_joints = vec2f(at.x, pixel.shape.x - at.x) - at.y * joints;
    let shares = select(saturate(0.5 + within_joints), vec2f(1.0), joints >= vec2f(NONE));
    let opacity = 1.0 - pow(max(1.0 - pixel.colour.a * covered, 0.0001), saturate(shares.x + shares.y - 1.0));
    var is_own = pixel.bounds.x >= 0.0 && pixel.bounds.x < 1.0;
    if perigon_view_is_opened {
        is_own &= abs(perigon_math_argument(pixel.bounds.yz)) <= pixel.bounds.w + 1e-6;
    }
    return perigon_light_emit(vec4f(pixel.colour.rgb, 1.0) * select(0.0, opacity, is_own), perigon_warp_warp_at(pixel.position, pixel.wall, pixel.cell), perigon_warp_output.tone);
}

@group(0) @binding(0)
var<uniform> perigon_warp_output: perigon_warp_Output;

@group(0) @binding(1)
var perigon_warp_light_map: texture_storage_2d<r32uint, read>;

@group(0) @binding(2)
var perigon_warp_warp_map: texture_storage_2d_array<rgba32uint, read>;

@group(1) @binding(0)
var<uniform> perigon_view_mapping: perigon_view_Mapping;

@group(2) @binding(0)
var<uniform> grid: vec4f;

@group(2) @binding(1)
var picture_from_wall: texture_2d<f32>;

@vertex
fn vertex_main(@builtin(vertex_index) vertex: u32, stroke: Stroke, placement: Placement) -> StrokePixel {
    let corner = vertex & 3u;
    let a = stripe_at(stroke.ends.xy, placement);
    let b = stripe_at(stroke.ends.zw, placement);
    let first_turns = a.x - placement.options.y * sign(a.x);
    let turned = b.x - a.x - round(b.x - a.x);
    let start = wall_at(first_turns, a.y);
    let way = wall_at(first_turns + turned, b.y) - start;
    let along = select(vec2f(1.0, 0.0), normalize(way), dot(way, way) > 1e-18);
    let pixel_rad = sqrt(perigon_warp_output.pixel.x * perigon_math_TAU * perigon_warp_output.pixel.y * perigon_view_mapping.span);
    let half_width = stroke.width_px * placement.tile.w / 2.0;
    let within = (vec2f(vec2u(corner >> 1u, corner & 1u)) * 2.0 - 1.0) * (half_width + 0.75 * pixel_rad) + vec2f(f32(corner >> 1u) * length(way), 0.0);
    let per_rad = 1.0 / vec2f(perigon_math_TAU, perigon_view_mapping.span);
    let own = (start + within.x * along + within.y * vec2f(-along.y, along.x)) * per_rad;
    let last = vec2f(textureDimensions(picture_from_wall)) - 1.0;
    let turn = vec2f(round(grid.x + last.x / grid.z / 2.0 - clamp(start.x / perigon_math_TAU, 0.001, 0.999)), 0.0);
    let middle = (stroke.ends.xy + stroke.ends.zw) / 2.0;
    let in_grid = (start * per_rad + turn - grid.xy) * grid.zw;
    let is_drawn = a.z <= 1.0 && abs(first_turns) < 0.5 + NEAR_CUT && length(way) < 1.0 && all(middle >= placement.part.xy) && all(middle <= placement.part.zw) && all(in_grid >= vec2f()) && all(in_grid <= last) && textureLoad(picture_from_wall, vec2i(round(in_grid)), 0).z > 0.0;
    let node = perigon_warp_warp_vertex(select(vec2f(-1.0), picture_at(own + turn), is_drawn), own + turn);
    let srgb = stroke.colour.rgb;
    let light = select(pow((srgb + 0.055) / 1.055, vec3f(2.4)), srgb / 12.92, srgb < vec3f(0.04045));
    return StrokePixel(node.position, node.wall, node.cell, within / pixel_rad, vec4f(vec2f(length(way), half_width) / pixel_rad, stroke.joints), vec4f(light, stroke.colour.a * placement.options.z), vec4f(own.x, perigon_view_root_less_one(own) + vec2f(1.0, 0.0), perigon_view_mapping.root.x / 2.0));
}

const NEAR_CUT = 0.03;

const NONE = 1000000f;

const perigon_math_PI = 3.14159265358979;

const perigon_math_TAU = 6.28318530717959;

const perigon_math_TURNS_PER_LOG2 = 0.693147180559945 / perigon_math_TAU;

const perigon_view_EQUIDISTANT = 1u;

const perigon_view_ORTHOGRAPHIC = 2u;

const perigon_view_STEREOGRAPHIC = 0u;

const perigon_warp_MAX_PIXEL_SCALE = 8f;

const perigon_warp_STRIP_PX = 64u;

fn exp_less_one(z: vec2f) -> vec2f {
    let x = z.x;
    let series = x * (1.0 + x * (1.0 / 2.0 + x * (1.0 / 6.0 + x * (1.0 / 24.0 + x * (1.0 / 120.0 + x / 720.0)))));
    let grown = select(exp(x) - 1.0, series, abs(x) < 0.25);
    let half = perigon_math_direction(z.y / 2.0);
    return vec2f(grown, 0.0) + 2.0 * (grown + 1.0) * half.y * vec2f(-half.y, half.x);
}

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

fn perigon_view_root_less_one(wall: vec2f) -> vec2f {
    return vec2f((1.0 - wall.y) * perigon_view_mapping.span - perigon_view_mapping.root.z, (wall.x - 0.5) * perigon_math_TAU) * (perigon_view_mapping.root.x / perigon_view_mapping.root.y);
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

fn picture_at(wall: vec2f) -> vec2f {
    let at = (wall - grid.xy) * grid.zw;
    let cell = clamp(floor(at), vec2f(), vec2f(textureDimensions(picture_from_wall)) - 2.0);
    let first = vec2i(cell);
    let a = textureLoad(picture_from_wall, first, 0).xy;
    let b = textureLoad(picture_from_wall, first + vec2i(1, 0), 0).xy;
    let c = textureLoad(picture_from_wall, first + vec2i(0, 1), 0).xy;
    let d = textureLoad(picture_from_wall, first + vec2i(1, 1), 0).xy;
    let part = at - cell;
    return mix(mix(a, b, part.x), mix(c, d, part.x), part.y);
}

fn stripe_at(in_tile: vec2f, placement: Placement) -> vec3f {
    let is_far = placement.options.x != 0.0;
    let t = select(perigon_view_mapping.centre.t, perigon_view_mapping.antipode.t, is_far);
    let offset = placement.tile.xy + in_tile * placement.tile.z;
    let above = exp_less_one(vec2f(-perigon_math_TAU * offset.y, offset.x));
    let below = vec2f(t.y, 0.0) + t.x * exp(-perigon_math_TAU * offset.y) * perigon_math_direction(offset.x);
    let zeta = vec2f(dot(above, below), above.y * below.x - above.x * below.y) / dot(below, below);
    let radius = max(length(zeta), 1e-15);
    var log2_rho = select(1.0, -1.0, is_far) * log2(radius);
    if perigon_view_projection == perigon_view_EQUIDISTANT {
        let distance = 2.0 * perigon_math_TAU * perigon_math_argument(vec2f(1.0, radius));
        log2_rho = log2(select(distance, perigon_math_PI - distance, is_far));
    }
    else if perigon_view_projection == perigon_view_ORTHOGRAPHIC {
        log2_rho = log2(2.0 * radius / (1.0 + radius * radius));
    }
    let turns = select(1.0, -1.0, is_far) * perigon_math_argument(zeta) - perigon_view_mapping.left_turns - 0.5;
    return vec3f(turns - round(turns), (log2_rho - perigon_view_mapping.top_log2_radius + perigon_view_mapping.log2_span) * (perigon_math_TAU * perigon_math_TURNS_PER_LOG2), radius);
}

fn wall_at(turns: f32, ln_rho: f32) -> vec2f {
    var at = vec2f(ln_rho, turns * perigon_math_TAU);
    if perigon_view_is_opened {
        at = exp_less_one(vec2f(ln_rho, turns) * perigon_view_mapping.root.x) * (perigon_view_mapping.root.y / perigon_view_mapping.root.x) + vec2f(perigon_view_mapping.root.z, 0.0);
    }
    return vec2f(perigon_math_PI + at.y, perigon_view_mapping.span - at.x);
}

override perigon_tone_is_toned: bool = false;

override perigon_view_is_local: bool = false;

override perigon_view_is_opened: bool = false;

override perigon_view_projection: u32 = perigon_view_STEREOGRAPHIC;

override perigon_warp_has_warp_map: bool = false;

override perigon_warp_is_plain: bool = false;

struct Placement {
    @location(4)
    tile: vec4f,
    @location(5)
    part: vec4f,
    @location(6)
    options: vec3f
}

struct Stroke {
    @location(0)
    ends: vec4f,
    @location(1)
    joints: vec2f,
    @location(2)
    width_px: f32,
    @location(3)
    colour: vec4f
}

struct StrokePixel {
    @builtin(position)
    position: vec4f,
    @location(0) @interpolate(linear)
    wall: vec2f,
    @location(1) @interpolate(linear)
    cell: vec2f,
    @location(2) @interpolate(linear)
    within: vec2f,
    @location(3) @interpolate(flat)
    shape: vec4f,
    @location(4) @interpolate(flat)
    colour: vec4f,
    @location(5) @interpolate(linear)
    bounds: vec4f
}

struct perigon_tone_Tone {
    gain_and_knee: vec4f,
    low_terms: vec4f,
    high_terms_and_slope: vec4f
}

struct perigon_view_Anchor {
    tile: vec2i,
    fraction: vec2f,
    edges: vec2f,
    t: vec2f
}

struct perigon_view_Mapping {
    centre: perigon_view_Anchor,
    antipode: perigon_view_Anchor,
    top_log2_radius: f32,
    log2_span: f32,
    left_turns: f32,
    span: f32,
    root: vec3f,
    page_table_mask: i32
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
