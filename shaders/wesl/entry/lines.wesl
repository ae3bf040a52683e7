// Lines and dots, drawn as strokes: short, straight pieces with round ends.
//
// A stroke's ends go from the world square to the wall, which is mapping.wesl backwards. A box is
// laid round them there, and the box's corners go on to the projector's picture.

import package::light::emit;
import package::math::{PI, TAU, TURNS_PER_LOG2, argument, direction};
import package::view::{EQUIDISTANT, ORTHOGRAPHIC, is_opened, mapping, projection, root_less_one};
import package::warp::{output, warp_at, warp_vertex};

// The inverse warp is a table over a grid on the wall. This is the grid's first point in xy, and its
// points per unit of u and v in zw.
@group(2) @binding(0) var<uniform> grid: vec4f;
// For each grid point, its position in the picture in xy. z is 1 if the point is near enough to the
// picture for a stroke that starts there to be drawn.
@group(2) @binding(1) var picture_from_wall: texture_2d<f32>;

// The value of a joint where the line does not go on.
const NONE = 1e6f;
// Strokes within this many turns of the cut at u = 0 are drawn on its other side too.
const NEAR_CUT = 0.03;

// See `Stroke` in the geometry crate.
struct Stroke {
    @location(0) ends: vec4f,
    @location(1) joints: vec2f,
    @location(2) width_px: f32,
    @location(3) colour: vec4f,
}

// What the strokes of one draw call share. It comes with each of their four corners, so that a call
// chooses it by its first vertex and has nothing to bind.
struct Placement {
    // The corner of the strokes' tile, from the anchor; the tile's width; and a wall pixel in radians.
    @location(4) tile: vec4f,
    // The part of the tile to draw.
    @location(5) part: vec4f,
    // 1 for the far hemisphere, or 0; 1 for the other side of the cut, or 0; and the layer's opacity.
    @location(6) options: vec3f,
}

struct StrokePixel {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(linear) wall: vec2f,
    @location(1) @interpolate(linear) cell: vec2f,
    // Along the stroke from its first end, and across it, in the picture's pixels.
    @location(2) @interpolate(linear) within: vec2f,
    // The stroke's length and half its width, in the picture's pixels, and its joints.
    @location(3) @interpolate(flat) shape: vec4f,
    @location(4) @interpolate(flat) colour: vec4f,
    // u before it is unwrapped; and in an opened view e^(kL), and the k/2 turns that it may reach.
    @location(5) @interpolate(linear) bounds: vec4f,
}

// e^z − 1, where z.y is in turns. It keeps its relative precision near 0.
fn exp_less_one(z: vec2f) -> vec2f {
    let x = z.x;
    let series = x * (1.0 + x * (1.0 / 2.0 + x * (1.0 / 6.0 + x * (1.0 / 24.0 + x * (1.0 / 120.0 + x / 720.0)))));
    let grown = select(exp(x) - 1.0, series, abs(x) < 0.25);
    let half = direction(z.y / 2.0);
    return vec2f(grown, 0.0) + 2.0 * (grown + 1.0) * half.y * vec2f(-half.y, half.x);
}

// Where a point of a tile lies in the stripe: the turns from the wall's middle, ln(ρ / ρ_near), and
// |ζ|, which is over 1 in the other hemisphere.
fn stripe_at(in_tile: vec2f, placement: Placement) -> vec3f {
    let is_far = placement.options.x != 0.0;
    let t = select(mapping.centre.t, mapping.antipode.t, is_far);
    let offset = placement.tile.xy + in_tile * placement.tile.z;
    let above = exp_less_one(vec2f(-TAU * offset.y, offset.x));
    let below = vec2f(t.y, 0.0) + t.x * exp(-TAU * offset.y) * direction(offset.x);
    let zeta = vec2f(dot(above, below), above.y * below.x - above.x * below.y) / dot(below, below);
    let radius = max(length(zeta), 1e-15);
    var log2_rho = select(1.0, -1.0, is_far) * log2(radius);
    if projection == EQUIDISTANT {
        let distance = 2.0 * TAU * argument(vec2f(1.0, radius));
        log2_rho = log2(select(distance, PI - distance, is_far));
    } else if projection == ORTHOGRAPHIC {
        log2_rho = log2(2.0 * radius / (1.0 + radius * radius));
    }
    let turns = select(1.0, -1.0, is_far) * argument(zeta) - mapping.left_turns - 0.5;
    return vec3f(turns - round(turns), (log2_rho - mapping.top_log2_radius + mapping.log2_span) * (TAU * TURNS_PER_LOG2), radius);
}

// Where a point of the stripe lies on the wall, in radians from the wall's top left corner.
fn wall_at(turns: f32, ln_rho: f32) -> vec2f {
    var at = vec2f(ln_rho, turns * TAU);
    if is_opened {
        at = exp_less_one(vec2f(ln_rho, turns) * mapping.root.x) * (mapping.root.y / mapping.root.x) + vec2f(mapping.root.z, 0.0);
    }
    return vec2f(PI + at.y, mapping.span - at.x);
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

    let pixel_rad = sqrt(output.pixel.x * TAU * output.pixel.y * mapping.span);
    let half_width = stroke.width_px * placement.tile.w / 2.0;
    let within = (vec2f(vec2u(corner >> 1u, corner & 1u)) * 2.0 - 1.0) * (half_width + 0.75 * pixel_rad) + vec2f(f32(corner >> 1u) * length(way), 0.0);
    let per_rad = 1.0 / vec2f(TAU, mapping.span);
    let own = (start + within.x * along + within.y * vec2f(-along.y, along.x)) * per_rad;
    let last = vec2f(textureDimensions(picture_from_wall)) - 1.0;
    let turn = vec2f(round(grid.x + last.x / grid.z / 2.0 - clamp(start.x / TAU, 0.001, 0.999)), 0.0);

    // All four corners must agree on whether the stroke is drawn.
    let middle = (stroke.ends.xy + stroke.ends.zw) / 2.0;
    let in_grid = (start * per_rad + turn - grid.xy) * grid.zw;
    let is_drawn = a.z <= 1.0 && abs(first_turns) < 0.5 + NEAR_CUT && length(way) < 1.0
        && all(middle >= placement.part.xy) && all(middle <= placement.part.zw)
        && all(in_grid >= vec2f()) && all(in_grid <= last)
        && textureLoad(picture_from_wall, vec2i(round(in_grid)), 0).z > 0.0;
    let node = warp_vertex(select(vec2f(-1.0), picture_at(own + turn), is_drawn), own + turn);

    let srgb = stroke.colour.rgb;
    let light = select(pow((srgb + 0.055) / 1.055, vec3f(2.4)), srgb / 12.92, srgb < vec3f(0.04045));
    return StrokePixel(
        node.position,
        node.wall,
        node.cell,
        within / pixel_rad,
        vec4f(vec2f(length(way), half_width) / pixel_rad, stroke.joints),
        vec4f(light, stroke.colour.a * placement.options.z),
        vec4f(own.x, root_less_one(own) + vec2f(1.0, 0.0), mapping.root.x / 2.0),
    );
}

@fragment
fn fragment_main(pixel: StrokePixel) -> @location(0) vec4f {
    let at = pixel.within;
    let joints = pixel.shape.zw;
    let distance = length(vec2f(at.x - clamp(at.x, 0.0, pixel.shape.x), at.y));
    let covered = saturate(min(pixel.shape.y - distance, 0.5) + min(pixel.shape.y + distance, 0.5));
    // Two strokes share the pixels on their bisector, so that what they let through multiplies to
    // what one would. A sharp cut there would leave pinholes, where both round the same way.
    let within_joints = vec2f(at.x, pixel.shape.x - at.x) - at.y * joints;
    let shares = select(saturate(0.5 + within_joints), vec2f(1.0), joints >= vec2f(NONE));
    let opacity = 1.0 - pow(max(1.0 - pixel.colour.a * covered, 1e-4), saturate(shares.x + shares.y - 1.0));
    var is_own = pixel.bounds.x >= 0.0 && pixel.bounds.x < 1.0;
    if is_opened {
        is_own &= abs(argument(pixel.bounds.yz)) <= pixel.bounds.w + 1e-6;
    }
    return emit(vec4f(pixel.colour.rgb, 1.0) * select(0.0, opacity, is_own), warp_at(pixel.position, pixel.wall, pixel.cell), output.tone);
}
