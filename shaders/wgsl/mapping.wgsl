// From the wall to the Mercator world square, exact in f32. docs/mathematics.md derives it.
//
// A pixel is the complex number ζ = tan(d/2)·e^(iβ). Its offset from the centre is
//
//     Δψ + iΔλ = ln((1 + ζ/t) / (1 − tζ)),    t = tan(π/4 + φ₀/2)
//
// and beyond d = 90° its offset from the antipode is the same with 1/ζ for ζ and 1/t for t. Only
// this small offset is ever held in f32; the CPU supplies the two anchors exactly.

const STEREOGRAPHIC = 0u;
const EQUIDISTANT = 1u;
const ORTHOGRAPHIC = 2u;
override projection: u32 = STEREOGRAPHIC;

const MAX_LEVEL = 24i;
const TILE_PX = 256f;
const CAP_BLUR = 0.25f;

// The centre or the antipode in the world square.
struct Anchor {
    // Its tile at the finest level, which may lie beyond the square's top or bottom,
    tile: vec2i,
    // and its place within that tile.
    fraction: vec2f,
    // The offsets in y at which the square ends.
    north_edge: f32,
    south_edge: f32,
    // t, and its reciprocal.
    t: f32,
    per_t: f32,
}

struct Mapping {
    centre: Anchor,
    antipode: Anchor,
    // log2 ρ at v = 0, and how much it falls to v = 1.
    top_log2_radius: f32,
    log2_span: f32,
    // The bearing at u = 0.
    left_turns: f32,
}

@group(1) @binding(0) var<uniform> mapping: Mapping;

// What all pixels of a row share.
struct Row {
    is_far: bool,
    // |ζ|, or its reciprocal in the far hemisphere.
    radius: f32,
    // What `radius` is to a pixel's width on the ground, this is to its height.
    rise: f32,
    // How much of the pixel is ground rather than sky.
    ground: f32,
}

fn row_at(v: f32) -> Row {
    let log2_radius = mapping.top_log2_radius - v * mapping.log2_span;
    if projection == STEREOGRAPHIC {
        let radius = exp2(-abs(log2_radius));
        return Row(log2_radius > 0.0, radius, radius, 1.0);
    }
    let log2_edge = select(0.0, log2(PI), projection == EQUIDISTANT);
    let ground = saturate((log2_edge - log2_radius) / (mapping.log2_span * output.pixel.y) + 0.5);
    let rho = exp2(min(log2_radius, log2_edge));
    if projection == EQUIDISTANT {
        let half_angle = direction(min(rho, PI - rho) / (2.0 * TAU));
        let radius = half_angle.y / half_angle.x;
        return Row(rho > PI / 2.0, radius, rho * (1.0 + radius * radius) / 2.0, ground);
    }
    let cos_distance = sqrt(max(1.0 - rho * rho, 1e-12));
    let radius = rho / (1.0 + cos_distance);
    return Row(false, radius, radius / cos_distance, ground);
}

fn anchor_of(row: Row) -> Anchor {
    let near = mapping.centre;
    let far = mapping.antipode;
    return Anchor(
        select(near.tile, far.tile, row.is_far),
        select(near.fraction, far.fraction, row.is_far),
        select(near.north_edge, far.north_edge, row.is_far),
        select(near.south_edge, far.south_edge, row.is_far),
        select(near.t, far.t, row.is_far),
        select(near.per_t, far.per_t, row.is_far),
    );
}

// A pixel in the world square, whose side is 1.
struct Footprint {
    // From the anchor.
    offset: vec2f,
    // Of its longer side.
    size_squared: f32,
}

fn footprint_at(u: f32, row: Row, anchor: Anchor) -> Footprint {
    let turns = mapping.left_turns + u;
    let zeta = row.radius * direction(select(turns, -turns, row.is_far));
    let above = vec2f(1.0, 0.0) + anchor.per_t * zeta;
    let below = vec2f(1.0, 0.0) - anchor.t * zeta;
    let above_squared = max(dot(above, above), 1e-18);
    let below_squared = max(dot(below, below), 1e-18);

    // Both parts of the logarithm, arranged so that no two nearly equal numbers are subtracted.
    let gain = anchor.per_t + anchor.t;
    let difference = gain * (2.0 * zeta.x + (anchor.per_t - anchor.t) * row.radius * row.radius);
    let north = half_log_ratio(above_squared, below_squared, difference) * (1.0 / TAU);
    let east = argument(vec2f(dot(above, below), gain * zeta.y));

    let row_turns = mapping.log2_span * (log(2.0) / TAU) * output.pixel.y;
    let side = gain * max(row.radius * output.pixel.x, row.rise * row_turns);
    return Footprint(vec2f(east, -north), side * side / (above_squared * below_squared));
}

// A pixel in the tile pyramid.
struct Place {
    is_far: bool,
    // The finer of the two levels that it shows, and that level's weight.
    level: i32,
    weight: f32,
    // Its tile at that level, with x unwrapped, and its place within that tile.
    tile: vec2i,
    fraction: vec2f,
    // How far it lies into the north and the south polar cap; negative outside.
    into_caps: vec2f,
    ground: f32,
}

fn place_at(wall: vec2f) -> Place {
    let row = row_at(wall.y);
    let anchor = anchor_of(row);
    let footprint = footprint_at(wall.x, row, anchor);
    let into_caps = vec2f(anchor.north_edge - footprint.offset.y, footprint.offset.y - anchor.south_edge);
    let cap_size = CAP_BLUR * max(max(into_caps.x, into_caps.y), 0.0);
    let size_squared = max(footprint.size_squared, cap_size * cap_size);

    // A float's bits are its logarithm in fixed point: exact at whole levels, continuous between.
    let root_texel_bits = bitcast<i32>(f32(1.0 / (TILE_PX * TILE_PX)));
    let detail = clamp(root_texel_bits - bitcast<i32>(size_squared), 0, MAX_LEVEL << 24u);
    let level = (detail + 0xffffff) >> 24u;
    let weight = 1.0 - f32((level << 24u) - detail) * power_of_two(-24);

    let half_texel = power_of_two(-level - 9);
    let south = clamp(footprint.offset.y, anchor.north_edge + half_texel, anchor.south_edge - half_texel);
    let coarser = vec2u(u32(MAX_LEVEL - level));
    let anchor_tile = anchor.tile >> coarser;
    let anchor_rest = vec2f(anchor.tile - (anchor_tile << coarser)) + anchor.fraction;
    let tiles = (anchor_rest * power_of_two(-MAX_LEVEL) + vec2f(footprint.offset.x, south)) * power_of_two(level);
    let whole = floor(tiles);
    return Place(row.is_far, level, weight, anchor_tile + vec2i(whole), tiles - whole, into_caps, row.ground);
}
