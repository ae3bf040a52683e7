// Samples the virtual texture: from a place on the ground and a pixel's footprint there to a colour.
// It takes one look-up in the page table, and one or two in the tile pool.
//
// Lengths are in the Mercator world square, whose side is 1. This module knows nothing of the
// mapping that leads to the place, so any layer can call `sample_imagery`.

import package::math::power_of_two;

const MAX_LEVEL = 24i;
const TILE_PX = 256f;
// Tiles carry a gutter of their neighbours' texels, so that filtering runs across their edges.
const GUTTER_PX = 1f;
// A tile reference holds the pool slot in its low bits, and above them how many levels up the tile is.
const SLOT_BITS = 13u;
const LEVELS_UP_BITS = 5u;
// What a page table holds for a weight of 1.
const FULL_WEIGHT = 8192f;
// A layer of the pool is a column of tiles. A slot is its layer, and in these low bits its row.
const ROW_BITS = 4u;
const POOL_HEIGHT_PX = 4096f;
// A texel should be 2^LOD_BIAS times as large as a pixel. See detail.rs in the geometry crate.
const LOD_BIAS = 0.5625f;
// The part of each level's range in which it is mixed with its parent. See detail.rs too.
const MIXED_PART = 0.1875f;

// A layer for each level of the near hemisphere, then for each of the far one. See `PageTableEntry`.
@group(1) @binding(1) var page_table: texture_storage_2d_array<rg32uint, read>;
@group(1) @binding(2) var pool: texture_2d_array<f32>;
@group(1) @binding(3) var pool_sampler: sampler;

// A place on the ground. An f32 is too coarse for that, so it is an exact anchor and a small offset.
struct WorldPosition {
    // The anchor's tile at MAX_LEVEL.
    anchor_tile: vec2i,
    // The anchor's position within `anchor_tile`.
    anchor_fraction: vec2f,
    // From the anchor to the place.
    offset: vec2f,
    // Whether the page table lists the place's tiles under the far hemisphere.
    is_far: bool,
}

// A place in the tile pyramid.
struct PyramidPosition {
    // The finer of the two levels that the pixel shows.
    level: i32,
    // The weight of `level` against its parent.
    weight: f32,
    // The place's tile at `level`, with x unwrapped.
    tile: vec2i,
    // The position within `tile`.
    fraction: vec2f,
}

fn locate(position: WorldPosition, footprint: f32) -> PyramidPosition {
    // A float's bits are its logarithm in fixed point: exact at whole levels, continuous between.
    let root_texel_bits = bitcast<i32>(f32(1.0 / (TILE_PX * TILE_PX)));
    let detail = clamp(root_texel_bits - bitcast<i32>(footprint), 0, MAX_LEVEL << 24u);
    let level = (detail + 0xffffff) >> 24u;
    let weight = min(1.0, f32(detail - ((level - 1) << 24u)) * (power_of_two(-24) / MIXED_PART));

    let coarser = vec2u(u32(MAX_LEVEL - level));
    let anchor_tile = position.anchor_tile >> coarser;
    let anchor_rest = vec2f(position.anchor_tile - (anchor_tile << coarser)) + position.anchor_fraction;
    let tiles = anchor_rest * power_of_two(level - MAX_LEVEL) + position.offset * power_of_two(level);
    let whole = floor(tiles);
    return PyramidPosition(level, weight, anchor_tile + vec2i(whole), tiles - whole);
}

// Samples the pool tile that a page table entry names: the position's own tile, or an ancestor of it.
fn sample_tile(reference: u32, at: PyramidPosition) -> vec3f {
    let levels_up = reference >> SLOT_BITS;
    let among_descendants = at.tile & vec2i((1 << levels_up) - 1);
    let per_side = 1.0 / (TILE_PX + 2.0 * GUTTER_PX);
    let scale = bitcast<f32>(bitcast<u32>(TILE_PX * per_side) - (levels_up << 23u));
    let uv = vec2f(among_descendants) * scale + (at.fraction * scale + GUTTER_PX * per_side);
    let slot = reference & ((1u << SLOT_BITS) - 1u);
    let side = TILE_PX + 2.0 * GUTTER_PX;
    // In these steps the sum is exact, so a tile looks the same in every row.
    let y = round(uv.y * (side * 4096.0)) * (1.0 / 4096.0) + f32(i32(slot & ((1u << ROW_BITS) - 1u))) * side;
    let v = y * (1.0 / POOL_HEIGHT_PX);
    return textureSampleLevel(pool, pool_sampler, vec2f(uv.x, v), slot >> ROW_BITS, 0.0).rgb;
}

// The imagery's colour at a place, in linear light.
//
// `footprint` is the area of the texel that suits the pixel: the square of 2^LOD_BIAS times the
// pixel's longer side. `page_table_mask` is the side of the bound page table, less one. It is an
// argument so that a fragment stage can take it from a varying, which is quicker on lavapipe.
fn sample_imagery(position: WorldPosition, footprint: f32, page_table_mask: i32) -> vec3f {
    let at = locate(position, footprint);
    let cell = at.tile & vec2i(page_table_mask & ((1 << u32(at.level)) - 1), page_table_mask);
    let entry = textureLoad(page_table, cell, at.level + select(0, MAX_LEVEL + 1, position.is_far)).xy;
    let weights = vec2f(vec2i(entry >> vec2u(SLOT_BITS + LEVELS_UP_BITS))) * (1.0 / FULL_WEIGHT);
    let tiles = entry & vec2u((1u << (SLOT_BITS + LEVELS_UP_BITS)) - 1u);
    let weight = weights.x + weights.y * at.weight;
    let fine = tiles.x;
    let coarse = select(tiles.y, fine, weight >= 1.0);

    // Most pixels need the finer tile alone. This is a loop because lavapipe runs both sides of an `if`.
    var colour = vec3f();
    var tile = fine;
    loop {
        colour = mix(sample_tile(tile, at), colour, select(weight, 0.0, tile == fine));
        if tile == coarse {
            break;
        }
        tile = coarse;
    }
    return colour;
}
