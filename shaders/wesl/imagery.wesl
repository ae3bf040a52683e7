// Samples the imagery: from a place on the ground and a pixel's footprint there to a colour.
//
// Lengths are in the Mercator world square, whose side is 1. This module knows nothing of the
// mapping that leads to the place, so any layer can call `sample_imagery`.

import package::bicubic::sample_bicubic;
import package::math::power_of_two;
import package::quality::{FAST_LOD_BIAS, FINE_LOD_BIAS, MAX_ANISOTROPY, is_fine};
import package::virtual_texture::{TILE_PX, WorldPosition, in_pool, locate, look_up, sample_bilinear};

// A footprint whose longer side is at most this many times its shorter one takes a single probe.
const NEARLY_ROUND = 1.25f;
// The distance between probes, in shorter sides, if there are as many as the footprint is long. That
// blurs the longer side just as the bicubic filter blurs the shorter. `cover` allows for its reach.
const PROBE_SPACING = 1.25f;
// No shorter side is taken to be longer than this, since level 0 has nothing coarser to offer.
const MAX_SIDE = 2.2 / TILE_PX;

// The ground that a pixel covers. Each quality reads one field, and the other costs nothing.
struct Footprint {
    // For `fast`: the square of the longer side.
    longer_squared: f32,
    // For `fine`: the steps on the ground from the pixel to its two neighbours, as columns.
    sides: mat2x2f,
}

// A row of round probes that together cover a footprint.
struct Probes {
    count: f32,
    // From each probe to the next.
    step: vec2f,
    // The length that chooses the level.
    side: f32,
    // The length that each probe is filtered for.
    width: f32,
}

// Lays probes along the major axis of the ellipse that a footprint's sides span.
fn probes_for(sides: mat2x2f) -> Probes {
    // The sides are scaled to about 1, since their fourth powers would not fit an f32.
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
    let minor_squared = max(mean - spread, major_squared / (MAX_ANISOTROPY * MAX_ANISOTROPY));
    let ratio = sqrt(major_squared / minor_squared);
    let side = min(sqrt(minor_squared) * scale, MAX_SIDE);

    let is_round = ratio <= NEARLY_ROUND;
    let count = select(min(ceil(ratio), MAX_ANISOTROPY), 1.0, is_round);
    let axis = select(vec2f(covariance, spread - excess), vec2f(spread + excess, covariance), excess > 0.0);
    // The probes' own variance makes up what the major axis has over the minor one.
    let stretch = sqrt(max(ratio * ratio - 1.0, 0.0) / ((count * count - 1.0) * dot(axis, axis) + 1e-6));
    let step = axis * select(PROBE_SPACING * side * stretch, 0.0, is_round);
    return Probes(count, step, side, side * select(1.0, sqrt(ratio), is_round));
}

// One look-up in the page table, and one filtered sample of the pool, or two where levels are mixed.
// `width` is the length that `fine` filters for.
fn probe(position: WorldPosition, texel_area: f32, width: f32, page_table_mask: i32) -> vec3f {
    let at = locate(position, texel_area);
    let tiles = look_up(at, position.is_far, page_table_mask);

    // Most pixels need the finer tile alone. This is a loop because lavapipe runs both sides of an `if`.
    var colour = vec3f();
    var tile = tiles.fine;
    loop {
        let in_tile = in_pool(tile, at);
        var sampled: vec3f;
        if is_fine {
            sampled = sample_bicubic(in_tile, width * TILE_PX * power_of_two(at.level) * in_tile.scale);
        } else {
            sampled = sample_bilinear(in_tile);
        }
        colour = mix(sampled, colour, select(tiles.weight, 0.0, tile == tiles.fine));
        if tile == tiles.coarse {
            break;
        }
        tile = tiles.coarse;
    }
    return colour;
}

// The imagery's colour at a place, in linear light.
//
// `page_table_mask` is the side of the bound page table, less one. It is an argument so that a
// fragment stage can take it from a varying, which is quicker on lavapipe.
fn sample_imagery(position: WorldPosition, footprint: Footprint, page_table_mask: i32) -> vec3f {
    if !is_fine {
        return probe(position, footprint.longer_squared * exp2(2.0 * FAST_LOD_BIAS), 0.0, page_table_mask);
    }
    let probes = probes_for(footprint.sides);
    let texel_area = probes.side * probes.side * exp2(2.0 * FINE_LOD_BIAS);
    var sum = vec3f();
    var index = 0.0;
    loop {
        var moved = position;
        moved.offset += probes.step * (index - (probes.count - 1.0) / 2.0);
        sum += probe(moved, texel_area, probes.width, page_table_mask);
        index += 1.0;
        if !(index < probes.count) {
            break;
        }
    }
    // An overshoot would outshine the blend in an overlap.
    return saturate(sum / probes.count);
}
