// From the wall to the Mercator world square, exact in f32. docs/mathematics.md derives it.
//
// A pixel is the complex number ζ = tan(d/2)·e^(iβ). Its offset from the centre is
//
//     Δψ + iΔλ = ln((1 + ζ/t) / (1 − tζ)),    t = tan(π/4 + φ₀/2)
//
// and beyond d = 90° its offset from the antipode is the same with 1/ζ for ζ and 1/t for t. Only
// this small offset is ever held in f32; the CPU supplies the two anchors exactly.

import package::globe_pixel::GlobePixel;
import package::imagery::Footprint;
import package::math::{PI, TAU, TURNS_PER_LOG2, argument, direction, half_log_ratio, product};
import package::view::{Anchor, EQUIDISTANT, STEREOGRAPHIC, is_local, is_opened, projection};
import package::virtual_texture::WorldPosition;

// The least |e^(kL)| in an opened view. See root.rs in the geometry crate.
const MIN_ROOT = 0.0001f;

// A pixel of an opened view, converted to one of the stripe, which is the view before it is bent.
struct StripePixel {
    pixel: GlobePixel,
    // How much of the pixel lies within the cut.
    coverage: f32,
    // The complex number of length 1 that turns a step on the wall into one in the stripe.
    turn: vec2f,
}

// Finds L = ln(1 + w) / k. Both parts keep their relative precision as w, and k with it, nears 0.
fn unbend(opened: GlobePixel) -> StripePixel {
    var pixel = opened;
    let w = vec2f(pixel.polar.x, (fract(pixel.wall.x) - 0.5) * pixel.root.y);
    let size_squared = max((1.0 + w.x) * (1.0 + w.x) + w.y * w.y, MIN_ROOT * MIN_ROOT);
    let turns = vec2f(argument(vec2f(1.0 + w.x, w.y)), half_log_ratio(size_squared, 1.0, 2.0 * w.x + dot(w, w))) * pixel.root.x;
    pixel.polar = pixel.root.zw + vec2f(clamp(turns.x, -0.5, 0.5), clamp(turns.y / TURNS_PER_LOG2, -60.0, 60.0));
    pixel.size *= inverseSqrt(size_squared);
    return StripePixel(pixel, saturate((0.5 - abs(turns.x)) / pixel.size.x + 1.0), vec2f(1.0 + w.x, -w.y) * inverseSqrt(size_squared));
}

// What all pixels of a row share.
struct Row {
    is_far: bool,
    // |ζ|, or its reciprocal in the far hemisphere.
    radius: f32,
    // What `radius` is to a pixel's width on the ground, this is to its height.
    rise: f32,
    // How much of the pixel is ground rather than sky.
    coverage: f32,
}

fn row_at(pixel: GlobePixel) -> Row {
    let log2_radius = pixel.polar.y;
    if projection == STEREOGRAPHIC {
        let radius = exp2(-abs(log2_radius));
        return Row(!is_local && log2_radius > 0.0, radius, radius, 1.0);
    }
    let log2_edge = select(0.0, log2(PI), projection == EQUIDISTANT);
    let coverage = saturate((log2_edge - log2_radius) * TURNS_PER_LOG2 / pixel.size.y + 0.5);
    let rho = exp2(min(log2_radius, log2_edge));
    if projection == EQUIDISTANT {
        let half_angle = direction(min(rho, PI - rho) / (2.0 * TAU));
        let radius = half_angle.y / half_angle.x;
        return Row(rho > PI / 2.0, radius, rho * (1.0 + radius * radius) / 2.0, coverage);
    }
    let cos_distance = sqrt(max(1.0 - rho * rho, 1e-12));
    let radius = rho / (1.0 + cos_distance);
    return Row(false, radius, radius / cos_distance, coverage);
}

fn anchor_of(pixel: GlobePixel, is_far: bool) -> Anchor {
    return Anchor(
        select(pixel.tiles.xy, pixel.tiles.zw, is_far),
        select(pixel.fractions.xy, pixel.fractions.zw, is_far),
        select(pixel.edges.xy, pixel.edges.zw, is_far),
        select(pixel.t.xy, pixel.t.zw, is_far),
    );
}

// A pixel in the world square, whose side is 1.
struct WorldPixel {
    // From the anchor to the pixel.
    offset: vec2f,
    // The square of the pixel's longer side.
    longer_squared: f32,
}

// Near the centre, the logarithm is a short series in ζ. Its coefficients are real, and ζ² = pζ − q,
// so it takes no complex product, and no division either.
fn project_locally(pixel: GlobePixel, row: Row) -> WorldPixel {
    let zeta = direction(pixel.polar.x) * row.radius;
    let p = 2.0 * zeta.x;
    let q = row.radius * row.radius;
    let c = pixel.series;
    let third = c.z + p * c.w;
    let second = (c.y - q * c.w) + p * third;
    let first = (c.x - q * third) + p * second;
    let s = pixel.size_series;
    return WorldPixel(vec2f(first * zeta.y, q * second - first * zeta.x), q * ((s.x - q * s.w) + p * (s.y + p * s.z)));
}

fn project(pixel: GlobePixel, row: Row, anchor: Anchor) -> WorldPixel {
    if is_local {
        return project_locally(pixel, row);
    }
    let t = anchor.t.x;
    let per_t = anchor.t.y;
    let zeta = direction(pixel.polar.x) * vec2f(row.radius, select(row.radius, -row.radius, row.is_far));
    let above = vec2f(1.0 + per_t * zeta.x, per_t * zeta.y);
    let below = vec2f(1.0 - t * zeta.x, -t * zeta.y);
    let above_squared = above.x * above.x + (above.y * above.y + 1e-18);
    let below_squared = below.x * below.x + (below.y * below.y + 1e-18);

    // Both parts of the logarithm, arranged so that no two nearly equal numbers are subtracted.
    let gain = per_t + t;
    let difference = gain * (2.0 * zeta.x + (per_t - t) * row.radius * row.radius);
    let north = half_log_ratio(above_squared, below_squared, difference);
    let east = argument(vec2f(dot(above, below), gain * zeta.y));

    let side = gain * max(row.radius * pixel.size.x, row.rise * pixel.size.y);
    return WorldPixel(vec2f(east, -north), side * side / (above_squared * below_squared));
}

// The steps in the world square from a pixel to its two neighbours. The derivative of the offset by
// ln ζ is gζ / ((1 + ζ/t)(1 − tζ)).
fn sides_of(in_stripe: StripePixel, row: Row, anchor: Anchor) -> mat2x2f {
    let pixel = in_stripe.pixel;
    let unit = direction(pixel.polar.x) * vec2f(1.0, select(1.0, -1.0, row.is_far));
    let zeta = unit * row.radius;
    let both = product(vec2f(1.0, 0.0) + anchor.t.y * zeta, vec2f(1.0, 0.0) - anchor.t.x * zeta);
    let outward = product(unit, both * vec2f(1.0, -1.0)) * ((anchor.t.x + anchor.t.y) / (dot(both, both) + 1e-18));
    // That is north and east, where the world square has east and south.
    let from_stripe = mat2x2f(vec2f(outward.y, -outward.x) * row.rise, outward * row.radius);
    let up = in_stripe.turn;
    return mat2x2f(from_stripe * vec2f(-up.y, up.x) * pixel.size.x, from_stripe * up * pixel.size.y);
}

// The ground that a pixel shows.
struct Ground {
    position: WorldPosition,
    footprint: Footprint,
    // How much of the pixel is ground, rather than sky or the gap of an opened view.
    coverage: f32,
}

fn ground_at(on_wall: GlobePixel) -> Ground {
    var in_stripe = StripePixel(on_wall, 1.0, vec2f(1.0, 0.0));
    if is_opened {
        in_stripe = unbend(on_wall);
    }
    let pixel = in_stripe.pixel;
    let row = row_at(pixel);
    let anchor = anchor_of(pixel, row.is_far);
    let projected = project(pixel, row, anchor);
    var offset = projected.offset;
    var footprint = Footprint(projected.longer_squared, sides_of(in_stripe, row, anchor));
    if !is_local {
        // The last two metres to a pole have the outermost row of level 0.
        offset.y = clamp(offset.y, anchor.edges.x, anchor.edges.y);
        footprint.longer_squared = select(1.0, footprint.longer_squared, offset.y == projected.offset.y);
        // So has a pixel whose probes could reach that far.
        let room = min(offset.y - anchor.edges.x, anchor.edges.y - offset.y);
        let has_room = abs(footprint.sides[0].y) + abs(footprint.sides[1].y) < room;
        footprint.sides = mat2x2f(select(vec2f(1.0, 0.0), footprint.sides[0], has_room), select(vec2f(0.0, 1.0), footprint.sides[1], has_room));
    }
    return Ground(WorldPosition(anchor.tile, anchor.fraction, offset, row.is_far), footprint, row.coverage * in_stripe.coverage);
}
