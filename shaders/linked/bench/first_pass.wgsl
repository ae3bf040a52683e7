// Linked from wesl/bench/first_pass.wesl by `make shaders`. Do not edit.
@fragment
fn fragment_main(pixel: perigon_globe_pixel_GlobePixel) -> @location(0) vec4f {
    return vec4f(perigon_globe_colour_globe_colour(pixel), 1.0);
}

@group(0) @binding(0)
var<uniform> perigon_warp_output: perigon_warp_Output;

@group(0) @binding(1)
var perigon_warp_light_map: texture_storage_2d<r32uint, read>;

@group(0) @binding(2)
var perigon_warp_warp_map: texture_storage_2d_array<rgba32uint, read>;

@group(1) @binding(0)
var<uniform> perigon_view_mapping: perigon_view_Mapping;

@group(1) @binding(1)
var perigon_virtual_texture_page_table: texture_storage_2d_array<rg32uint, read>;

@group(1) @binding(2)
var perigon_virtual_texture_pool: texture_2d_array<f32>;

@group(1) @binding(3)
var perigon_virtual_texture_pool_sampler: sampler;

@group(1) @binding(4)
var perigon_virtual_texture_pool_texels: texture_storage_2d_array<rgba8unorm, read>;

@vertex
fn vertex_main(@location(0) picture: vec2f, @location(1) wall: vec2f) -> perigon_globe_pixel_GlobePixel {
    return perigon_globe_pixel_globe_vertex(picture, wall);
}

const perigon_imagery_MAX_SIDE = 2.2 / perigon_virtual_texture_TILE_PX;

const perigon_imagery_NEARLY_ROUND = 1.25f;

const perigon_imagery_PROBE_SPACING = 1.25f;

const perigon_mapping_MIN_ROOT = 0.0001f;

const perigon_math_PI = 3.14159265358979;

const perigon_math_TAU = 6.28318530717959;

const perigon_math_TURNS_PER_LOG2 = 0.693147180559945 / perigon_math_TAU;

const perigon_quality_FAST_LOD_BIAS = 0.5625f;

const perigon_quality_FINE_LOD_BIAS = -0.125f;

const perigon_quality_MAX_ANISOTROPY = 4f;

const perigon_view_EQUIDISTANT = 1u;

const perigon_view_ORTHOGRAPHIC = 2u;

const perigon_view_STEREOGRAPHIC = 0u;

const perigon_virtual_texture_FULL_WEIGHT = 8192f;

const perigon_virtual_texture_GUTTER_PX = 2f;

const perigon_virtual_texture_LEVELS_UP_BITS = 5u;

const perigon_virtual_texture_MAX_LEVEL = 24i;

const perigon_virtual_texture_MIXED_PART = 0.1875f;

const perigon_virtual_texture_POOL_HEIGHT_PX = 4096f;

const perigon_virtual_texture_ROW_BITS = 4u;

const perigon_virtual_texture_SLOT_BITS = 13u;

const perigon_virtual_texture_SLOT_PX = perigon_virtual_texture_TILE_PX + 2.0 * perigon_virtual_texture_GUTTER_PX;

const perigon_virtual_texture_TILE_PX = 256f;

const perigon_warp_MAX_PIXEL_SCALE = 8f;

const perigon_warp_STRIP_PX = 64u;

fn perigon_bicubic_cubic_weights(part: f32, kernel: vec2f) -> vec4f {
    let b = kernel.x;
    let c = kernel.y;
    let near = vec2f(part, 1.0 - part);
    let far = near.yx;
    let inner = (1.0 - b / 3.0) + near * near * ((2.0 * b + c - 3.0) + near * (2.0 - 1.5 * b - c));
    let outer = far * far * (far * (b / 6.0 + c) - c);
    return vec4f(outer.x, inner.x, inner.y, outer.y);
}

fn perigon_bicubic_filter_column(first: vec2i, layer: u32, weights: vec4f) -> vec3f {
    return weights.x * perigon_bicubic_texel_light(first, layer) + weights.y * perigon_bicubic_texel_light(first + vec2i(0, 1), layer) + weights.z * perigon_bicubic_texel_light(first + vec2i(0, 2), layer) + weights.w * perigon_bicubic_texel_light(first + vec2i(0, 3), layer);
}

fn perigon_bicubic_kernel_for(texels: f32) -> vec2f {
    let b = clamp(min(2.2 * texels - 1.79, 1.14 * texels - 0.47), 1.0 / 3.0, 1.9);
    let c = clamp(min(0.02 + 0.63 * texels, 1.92 - 1.05 * texels), -0.25, 0.7);
    return vec2f(b, select(c, 1.0 / 3.0, texels < 0.5));
}

fn perigon_bicubic_sample_bicubic(at: perigon_virtual_texture_PoolPosition, texels: f32) -> vec3f {
    let kernel = perigon_bicubic_kernel_for(texels);
    let second = floor(at.texel - 0.5);
    let part = at.texel - 0.5 - second;
    let across = perigon_bicubic_cubic_weights(part.x, kernel);
    let down = perigon_bicubic_cubic_weights(part.y, kernel);
    let first = vec2i(second) + vec2i(-1, at.top - 1);
    return across.x * perigon_bicubic_filter_column(first, at.layer, down) + across.y * perigon_bicubic_filter_column(first + vec2i(1, 0), at.layer, down) + across.z * perigon_bicubic_filter_column(first + vec2i(2, 0), at.layer, down) + across.w * perigon_bicubic_filter_column(first + vec2i(3, 0), at.layer, down);
}

fn perigon_bicubic_texel_light(texel: vec2i, layer: u32) -> vec3f {
    return perigon_math_linear_from_srgb(textureLoad(perigon_virtual_texture_pool_texels, texel, layer).rgb);
}

fn perigon_globe_colour_globe_colour(pixel: perigon_globe_pixel_GlobePixel) -> vec3f {
    let ground = perigon_mapping_ground_at(pixel);
    return perigon_imagery_sample_imagery(ground.position, ground.footprint, pixel.page_table_mask) * ground.coverage;
}

fn perigon_globe_pixel_globe_vertex(picture: vec2f, mesh_wall: vec2f) -> perigon_globe_pixel_GlobePixel {
    let wall = select(mesh_wall, vec2f(), perigon_warp_has_warp_map);
    let node = perigon_warp_warp_vertex(picture, wall);
    let near = perigon_view_mapping.centre;
    let far = perigon_view_mapping.antipode;
    let size = perigon_warp_output.pixel * vec2f(1.0, perigon_view_mapping.span / perigon_math_TAU) / perigon_view_mapping.root.y;
    let gain = near.t.x + near.t.y;
    let k = near.t.x - near.t.y;
    let side = gain * select(max(size.x, size.y), 1.0, perigon_warp_has_warp_map);
    return perigon_globe_pixel_GlobePixel(node.position, node.wall, node.cell, select(vec2f(perigon_view_mapping.left_turns + wall.x, perigon_view_mapping.top_log2_radius - wall.y * perigon_view_mapping.log2_span), perigon_view_root_less_one(wall), perigon_view_is_opened), size, vec4i(near.tile, far.tile), vec4f(near.fraction, far.fraction), vec4f(near.edges, far.edges), vec4f(near.t, far.t), perigon_view_mapping.page_table_mask, vec4f(1.0 / perigon_view_mapping.root.x, perigon_math_TAU * perigon_view_mapping.root.x / perigon_view_mapping.root.y, perigon_view_mapping.left_turns + 0.5, perigon_view_mapping.top_log2_radius - perigon_view_mapping.log2_span), vec4f(1.0, k / 2.0, (k * k + 1.0) / 3.0, k * (k * k + 2.0) / 4.0) * (gain / perigon_math_TAU), vec4f(1.0, k, k * k + 1.0, k * k + 2.0) * (side * side), select(vec2f(0.0, -perigon_view_mapping.log2_span), vec2f(-perigon_view_mapping.span * perigon_view_mapping.root.x / perigon_view_mapping.root.y, 0.0), perigon_view_is_opened), perigon_warp_output.tone.gain_and_knee, perigon_warp_output.tone.low_terms, perigon_warp_output.tone.high_terms_and_slope);
}

fn perigon_globe_pixel_placed(interpolated: perigon_globe_pixel_GlobePixel, warped: perigon_warp_Warped) -> perigon_globe_pixel_GlobePixel {
    var pixel = interpolated;
    if perigon_warp_has_warp_map {
        pixel.wall = warped.wall;
        pixel.polar += vec2f(warped.wall.x * select(1.0, 0.0, perigon_view_is_opened), 0.0) + warped.wall.y * pixel.polar_per_v;
        pixel.size *= warped.scale;
        let longer = max(pixel.size.x, pixel.size.y);
        pixel.size_series *= longer * longer;
    }
    return pixel;
}

fn perigon_imagery_probe(position: perigon_virtual_texture_WorldPosition, texel_area: f32, width: f32, page_table_mask: i32) -> vec3f {
    let at = perigon_virtual_texture_locate(position, texel_area);
    let tiles = perigon_virtual_texture_look_up(at, position.is_far, page_table_mask);
    var colour = vec3f();
    var tile = tiles.fine;
    loop {
        let in_tile = perigon_virtual_texture_in_pool(tile, at);
        var sampled: vec3f;
        if perigon_quality_is_fine {
            sampled = perigon_bicubic_sample_bicubic(in_tile, width * perigon_virtual_texture_TILE_PX * perigon_math_power_of_two(at.level) * in_tile.scale);
        }
        else {
            sampled = perigon_virtual_texture_sample_bilinear(in_tile);
        }
        colour = mix(sampled, colour, select(tiles.weight, 0.0, tile == tiles.fine));
        if tile == tiles.coarse {
            break;
        }
        tile = tiles.coarse;
    }
    return colour;
}

fn perigon_imagery_probes_for(sides: mat2x2f) -> perigon_imagery_Probes {
    let extent = max(abs(sides[0]), abs(sides[1]));
    let scale = max(max(extent.x, extent.y), 1e-20);
    let a = sides[0] * (1.0 / scale);
    let b = sides[1] * (1.0 / scale);
    let variance = a * a + b * b;
    let covariance = a.x * a.y + b.x * b.y;
    let mean = (variance.x + variance.y) / 2.0 + 1e-6;
    let excess = (variance.x - variance.y) / 2.0;
    let spread = sqrt(excess * excess + covariance * covariance);
    let major_squared = mean + spread;
    let minor_squared = max(mean - spread, major_squared / (perigon_quality_MAX_ANISOTROPY * perigon_quality_MAX_ANISOTROPY));
    let ratio = sqrt(major_squared / minor_squared);
    let side = min(sqrt(minor_squared) * scale, perigon_imagery_MAX_SIDE);
    let is_round = ratio <= perigon_imagery_NEARLY_ROUND;
    let count = select(min(ceil(ratio), perigon_quality_MAX_ANISOTROPY), 1.0, is_round);
    let axis = select(vec2f(covariance, spread - excess), vec2f(spread + excess, covariance), excess > 0.0);
    let stretch = sqrt(max(ratio * ratio - 1.0, 0.0) / ((count * count - 1.0) * dot(axis, axis) + 1e-6));
    let step = axis * select(perigon_imagery_PROBE_SPACING * side * stretch, 0.0, is_round);
    return perigon_imagery_Probes(count, step, side, side * select(1.0, sqrt(ratio), is_round));
}

fn perigon_imagery_sample_imagery(position: perigon_virtual_texture_WorldPosition, footprint: perigon_imagery_Footprint, page_table_mask: i32) -> vec3f {
    if !perigon_quality_is_fine {
        return perigon_imagery_probe(position, footprint.longer_squared * exp2(2.0 * perigon_quality_FAST_LOD_BIAS), 0.0, page_table_mask);
    }
    let probes = perigon_imagery_probes_for(footprint.sides);
    let texel_area = probes.side * probes.side * exp2(2.0 * perigon_quality_FINE_LOD_BIAS);
    var sum = vec3f();
    var index = 0.0;
    loop {
        var moved = position;
        moved.offset += probes.step * (index - (probes.count - 1.0) / 2.0);
        sum += perigon_imagery_probe(moved, texel_area, probes.width, page_table_mask);
        index += 1.0;
        if !(index < probes.count) {
            break;
        }
    }
    return saturate(sum / probes.count);
}

fn perigon_mapping_anchor_of(pixel: perigon_globe_pixel_GlobePixel, is_far: bool) -> perigon_view_Anchor {
    return perigon_view_Anchor(select(pixel.tiles.xy, pixel.tiles.zw, is_far), select(pixel.fractions.xy, pixel.fractions.zw, is_far), select(pixel.edges.xy, pixel.edges.zw, is_far), select(pixel.t.xy, pixel.t.zw, is_far));
}

fn perigon_mapping_ground_at(on_wall: perigon_globe_pixel_GlobePixel) -> perigon_mapping_Ground {
    var in_stripe = perigon_mapping_StripePixel(on_wall, 1.0, vec2f(1.0, 0.0));
    if perigon_view_is_opened {
        in_stripe = perigon_mapping_unbend(on_wall);
    }
    let pixel = in_stripe.pixel;
    let row = perigon_mapping_row_at(pixel);
    let anchor = perigon_mapping_anchor_of(pixel, row.is_far);
    let projected = perigon_mapping_project(pixel, row, anchor);
    var offset = projected.offset;
    var footprint = perigon_imagery_Footprint(projected.longer_squared, perigon_mapping_sides_of(in_stripe, row, anchor));
    if !perigon_view_is_local {
        offset.y = clamp(offset.y, anchor.edges.x, anchor.edges.y);
        footprint.longer_squared = select(1.0, footprint.longer_squared, offset.y == projected.offset.y);
        let room = min(offset.y - anchor.edges.x, anchor.edges.y - offset.y);
        let has_room = abs(footprint.sides[0].y) + abs(footprint.sides[1].y) < room;
        footprint.sides = mat2x2f(select(vec2f(1.0, 0.0), footprint.sides[0], has_room), select(vec2f(0.0, 1.0), footprint.sides[1], has_room));
    }
    return perigon_mapping_Ground(perigon_virtual_texture_WorldPosition(anchor.tile, anchor.fraction, offset, row.is_far), footprint, row.coverage * in_stripe.coverage);
}

fn perigon_mapping_project(pixel: perigon_globe_pixel_GlobePixel, row: perigon_mapping_Row, anchor: perigon_view_Anchor) -> perigon_mapping_WorldPixel {
    if perigon_view_is_local {
        return perigon_mapping_project_locally(pixel, row);
    }
    let t = anchor.t.x;
    let per_t = anchor.t.y;
    let zeta = perigon_math_direction(pixel.polar.x) * vec2f(row.radius, select(row.radius, -row.radius, row.is_far));
    let above = vec2f(1.0 + per_t * zeta.x, per_t * zeta.y);
    let below = vec2f(1.0 - t * zeta.x, -t * zeta.y);
    let above_squared = above.x * above.x + (above.y * above.y + 1e-18);
    let below_squared = below.x * below.x + (below.y * below.y + 1e-18);
    let gain = per_t + t;
    let difference = gain * (2.0 * zeta.x + (per_t - t) * row.radius * row.radius);
    let north = perigon_math_half_log_ratio(above_squared, below_squared, difference);
    let east = perigon_math_argument(vec2f(dot(above, below), gain * zeta.y));
    let side = gain * max(row.radius * pixel.size.x, row.rise * pixel.size.y);
    return perigon_mapping_WorldPixel(vec2f(east, -north), side * side / (above_squared * below_squared));
}

fn perigon_mapping_project_locally(pixel: perigon_globe_pixel_GlobePixel, row: perigon_mapping_Row) -> perigon_mapping_WorldPixel {
    let zeta = perigon_math_direction(pixel.polar.x) * row.radius;
    let p = 2.0 * zeta.x;
    let q = row.radius * row.radius;
    let c = pixel.series;
    let third = c.z + p * c.w;
    let second = (c.y - q * c.w) + p * third;
    let first = (c.x - q * third) + p * second;
    let s = pixel.size_series;
    return perigon_mapping_WorldPixel(vec2f(first * zeta.y, q * second - first * zeta.x), q * ((s.x - q * s.w) + p * (s.y + p * s.z)));
}

fn perigon_mapping_row_at(pixel: perigon_globe_pixel_GlobePixel) -> perigon_mapping_Row {
    let log2_radius = pixel.polar.y;
    if perigon_view_projection == perigon_view_STEREOGRAPHIC {
        let radius = exp2(-abs(log2_radius));
        return perigon_mapping_Row(!perigon_view_is_local && log2_radius > 0.0, radius, radius, 1.0);
    }
    let log2_edge = select(0.0, log2(perigon_math_PI), perigon_view_projection == perigon_view_EQUIDISTANT);
    let coverage = saturate((log2_edge - log2_radius) * perigon_math_TURNS_PER_LOG2 / pixel.size.y + 0.5);
    let rho = exp2(min(log2_radius, log2_edge));
    if perigon_view_projection == perigon_view_EQUIDISTANT {
        let half_angle = perigon_math_direction(min(rho, perigon_math_PI - rho) / (2.0 * perigon_math_TAU));
        let radius = half_angle.y / half_angle.x;
        return perigon_mapping_Row(rho > perigon_math_PI / 2.0, radius, rho * (1.0 + radius * radius) / 2.0, coverage);
    }
    let cos_distance = sqrt(max(1.0 - rho * rho, 1e-12));
    let radius = rho / (1.0 + cos_distance);
    return perigon_mapping_Row(false, radius, radius / cos_distance, coverage);
}

fn perigon_mapping_sides_of(in_stripe: perigon_mapping_StripePixel, row: perigon_mapping_Row, anchor: perigon_view_Anchor) -> mat2x2f {
    let pixel = in_stripe.pixel;
    let unit = perigon_math_direction(pixel.polar.x) * vec2f(1.0, select(1.0, -1.0, row.is_far));
    let zeta = unit * row.radius;
    let both = perigon_math_product(vec2f(1.0, 0.0) + anchor.t.y * zeta, vec2f(1.0, 0.0) - anchor.t.x * zeta);
    let outward = perigon_math_product(unit, both * vec2f(1.0, -1.0)) * ((anchor.t.x + anchor.t.y) / (dot(both, both) + 1e-18));
    let from_stripe = mat2x2f(vec2f(outward.y, -outward.x) * row.rise, outward * row.radius);
    let up = in_stripe.turn;
    return mat2x2f(from_stripe * vec2f(-up.y, up.x) * pixel.size.x, from_stripe * up * pixel.size.y);
}

fn perigon_mapping_unbend(opened: perigon_globe_pixel_GlobePixel) -> perigon_mapping_StripePixel {
    var pixel = opened;
    let w = vec2f(pixel.polar.x, (fract(pixel.wall.x) - 0.5) * pixel.root.y);
    let size_squared = max((1.0 + w.x) * (1.0 + w.x) + w.y * w.y, perigon_mapping_MIN_ROOT * perigon_mapping_MIN_ROOT);
    let turns = vec2f(perigon_math_argument(vec2f(1.0 + w.x, w.y)), perigon_math_half_log_ratio(size_squared, 1.0, 2.0 * w.x + dot(w, w))) * pixel.root.x;
    pixel.polar = pixel.root.zw + vec2f(clamp(turns.x, -0.5, 0.5), clamp(turns.y / perigon_math_TURNS_PER_LOG2, -60.0, 60.0));
    pixel.size *= inverseSqrt(size_squared);
    return perigon_mapping_StripePixel(pixel, saturate((0.5 - abs(turns.x)) / pixel.size.x + 1.0), vec2f(1.0 + w.x, -w.y) * inverseSqrt(size_squared));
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

fn perigon_virtual_texture_in_pool(reference: u32, at: perigon_virtual_texture_PyramidPosition) -> perigon_virtual_texture_PoolPosition {
    let levels_up = reference >> perigon_virtual_texture_SLOT_BITS;
    let slot = reference & ((1u << perigon_virtual_texture_SLOT_BITS) - 1u);
    let among_descendants = at.tile & vec2i((1 << levels_up) - 1);
    let scale = perigon_math_power_of_two(-i32(levels_up));
    let texel = vec2f(among_descendants) * (scale * perigon_virtual_texture_TILE_PX) + (at.fraction * (scale * perigon_virtual_texture_TILE_PX) + perigon_virtual_texture_GUTTER_PX);
    return perigon_virtual_texture_PoolPosition(slot >> perigon_virtual_texture_ROW_BITS, i32(slot & ((1u << perigon_virtual_texture_ROW_BITS) - 1u)) * i32(perigon_virtual_texture_SLOT_PX), texel, scale);
}

fn perigon_virtual_texture_locate(position: perigon_virtual_texture_WorldPosition, texel_area: f32) -> perigon_virtual_texture_PyramidPosition {
    let root_texel_bits = bitcast<i32>(f32(1.0 / (perigon_virtual_texture_TILE_PX * perigon_virtual_texture_TILE_PX)));
    let detail = clamp(root_texel_bits - bitcast<i32>(texel_area), 0, perigon_virtual_texture_MAX_LEVEL << 24u);
    let level = (detail + 16777215) >> 24u;
    let weight = min(1.0, f32(detail - ((level - 1) << 24u)) * (perigon_math_power_of_two(-24) / perigon_virtual_texture_MIXED_PART));
    let coarser = vec2u(u32(perigon_virtual_texture_MAX_LEVEL - level));
    let anchor_tile = position.anchor_tile >> coarser;
    let anchor_rest = vec2f(position.anchor_tile - (anchor_tile << coarser)) + position.anchor_fraction;
    let tiles = anchor_rest * perigon_math_power_of_two(level - perigon_virtual_texture_MAX_LEVEL) + position.offset * perigon_math_power_of_two(level);
    let whole = floor(tiles);
    return perigon_virtual_texture_PyramidPosition(level, weight, anchor_tile + vec2i(whole), tiles - whole);
}

fn perigon_virtual_texture_look_up(at: perigon_virtual_texture_PyramidPosition, is_far: bool, page_table_mask: i32) -> perigon_virtual_texture_TileMix {
    let cell = at.tile & vec2i(page_table_mask & ((1 << u32(at.level)) - 1), page_table_mask);
    let entry = textureLoad(perigon_virtual_texture_page_table, cell, at.level + select(0, perigon_virtual_texture_MAX_LEVEL + 1, is_far)).xy;
    let weights = vec2f(vec2i(entry >> vec2u(perigon_virtual_texture_SLOT_BITS + perigon_virtual_texture_LEVELS_UP_BITS))) * (1.0 / perigon_virtual_texture_FULL_WEIGHT);
    let tiles = entry & vec2u((1u << (perigon_virtual_texture_SLOT_BITS + perigon_virtual_texture_LEVELS_UP_BITS)) - 1u);
    let weight = weights.x + weights.y * at.weight;
    return perigon_virtual_texture_TileMix(tiles.x, select(tiles.y, tiles.x, weight >= 1.0), weight);
}

fn perigon_virtual_texture_sample_bilinear(at: perigon_virtual_texture_PoolPosition) -> vec3f {
    let y = round(at.texel.y * 4096.0) * (1.0 / 4096.0) + f32(at.top);
    let uv = vec2f(at.texel.x, y) * (1.0 / vec2f(perigon_virtual_texture_SLOT_PX, perigon_virtual_texture_POOL_HEIGHT_PX));
    return textureSampleLevel(perigon_virtual_texture_pool, perigon_virtual_texture_pool_sampler, uv, at.layer, 0.0).rgb;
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

override perigon_quality_is_fine: bool = false;

override perigon_tone_is_toned: bool = false;

override perigon_view_is_local: bool = false;

override perigon_view_is_opened: bool = false;

override perigon_view_projection: u32 = perigon_view_STEREOGRAPHIC;

override perigon_warp_has_warp_map: bool = false;

override perigon_warp_is_plain: bool = false;

struct perigon_globe_pixel_GlobePixel {
    @builtin(position)
    position: vec4f,
    @location(0) @interpolate(linear)
    wall: vec2f,
    @location(1) @interpolate(linear)
    cell: vec2f,
    @location(2) @interpolate(linear)
    polar: vec2f,
    @location(3) @interpolate(flat)
    size: vec2f,
    @location(4) @interpolate(flat)
    tiles: vec4i,
    @location(5) @interpolate(flat)
    fractions: vec4f,
    @location(6) @interpolate(flat)
    edges: vec4f,
    @location(7) @interpolate(flat)
    t: vec4f,
    @location(8) @interpolate(flat)
    page_table_mask: i32,
    @location(9) @interpolate(flat)
    root: vec4f,
    @location(10) @interpolate(flat)
    series: vec4f,
    @location(11) @interpolate(flat)
    size_series: vec4f,
    @location(12) @interpolate(flat)
    polar_per_v: vec2f,
    @location(13) @interpolate(flat)
    gain_and_knee: vec4f,
    @location(14) @interpolate(flat)
    low_terms: vec4f,
    @location(15) @interpolate(flat)
    high_terms_and_slope: vec4f
}

struct perigon_imagery_Footprint {
    longer_squared: f32,
    sides: mat2x2f
}

struct perigon_imagery_Probes {
    count: f32,
    step: vec2f,
    side: f32,
    width: f32
}

struct perigon_mapping_Ground {
    position: perigon_virtual_texture_WorldPosition,
    footprint: perigon_imagery_Footprint,
    coverage: f32
}

struct perigon_mapping_Row {
    is_far: bool,
    radius: f32,
    rise: f32,
    coverage: f32
}

struct perigon_mapping_StripePixel {
    pixel: perigon_globe_pixel_GlobePixel,
    coverage: f32,
    turn: vec2f
}

struct perigon_mapping_WorldPixel {
    offset: vec2f,
    longer_squared: f32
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

struct perigon_virtual_texture_PoolPosition {
    layer: u32,
    top: i32,
    texel: vec2f,
    scale: f32
}

struct perigon_virtual_texture_PyramidPosition {
    level: i32,
    weight: f32,
    tile: vec2i,
    fraction: vec2f
}

struct perigon_virtual_texture_TileMix {
    fine: u32,
    coarse: u32,
    weight: f32
}

struct perigon_virtual_texture_WorldPosition {
    anchor_tile: vec2i,
    anchor_fraction: vec2f,
    offset: vec2f,
    is_far: bool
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
