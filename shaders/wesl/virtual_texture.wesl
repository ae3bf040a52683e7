// The virtual texture: from a place on the ground, through the page table, to tiles in the pool.
//
// Lengths are in the Mercator world square, whose side is 1.

import package::math::power_of_two;

const MAX_LEVEL = 24i;
const TILE_PX = 256f;
// Tiles carry a gutter of their neighbours' texels, so that filtering runs across their edges.
const GUTTER_PX = 2f;
const SLOT_PX = TILE_PX + 2.0 * GUTTER_PX;
// A tile reference holds the pool slot in its low bits, and above them how many levels up the tile is.
const SLOT_BITS = 13u;
const LEVELS_UP_BITS = 5u;
// What a page table holds for a weight of 1.
const FULL_WEIGHT = 8192f;
// A layer of the pool is a column of tiles. A slot is its layer, and in these low bits its row.
const ROW_BITS = 4u;
const POOL_HEIGHT_PX = 4096f;
// The part of each level's range in which it is mixed with its parent. See detail.rs in the geometry crate.
const MIXED_PART = 0.1875f;

// A layer for each level of the near hemisphere, then for each of the far one. See `PageTableEntry`.
@group(1) @binding(1) var page_table: texture_storage_2d_array<rg32uint, read>;
@group(1) @binding(2) var pool: texture_2d_array<f32>;
@group(1) @binding(3) var pool_sampler: sampler;
// The pool once more, still in sRGB. Lavapipe reads a texel of a storage texture in half the time.
@group(1) @binding(4) var pool_texels: texture_storage_2d_array<rgba8unorm, read>;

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

// Finds a place in the level whose texels suit `texel_area`.
fn locate(position: WorldPosition, texel_area: f32) -> PyramidPosition {
    // A float's bits are its logarithm in fixed point: exact at whole levels, continuous between.
    let root_texel_bits = bitcast<i32>(f32(1.0 / (TILE_PX * TILE_PX)));
    let detail = clamp(root_texel_bits - bitcast<i32>(texel_area), 0, MAX_LEVEL << 24u);
    let level = (detail + 0xffffff) >> 24u;
    let weight = min(1.0, f32(detail - ((level - 1) << 24u)) * (power_of_two(-24) / MIXED_PART));

    let coarser = vec2u(u32(MAX_LEVEL - level));
    let anchor_tile = position.anchor_tile >> coarser;
    let anchor_rest = vec2f(position.anchor_tile - (anchor_tile << coarser)) + position.anchor_fraction;
    let tiles = anchor_rest * power_of_two(level - MAX_LEVEL) + position.offset * power_of_two(level);
    let whole = floor(tiles);
    return PyramidPosition(level, weight, anchor_tile + vec2i(whole), tiles - whole);
}

// Two references to tiles in the pool, which are the same where one tile shows alone.
struct TileMix {
    fine: u32,
    coarse: u32,
    // The weight of `fine`.
    weight: f32,
}

// The tiles that show a position: its own, or ancestors of it.
fn look_up(at: PyramidPosition, is_far: bool, page_table_mask: i32) -> TileMix {
    let cell = at.tile & vec2i(page_table_mask & ((1 << u32(at.level)) - 1), page_table_mask);
    let entry = textureLoad(page_table, cell, at.level + select(0, MAX_LEVEL + 1, is_far)).xy;
    let weights = vec2f(vec2i(entry >> vec2u(SLOT_BITS + LEVELS_UP_BITS))) * (1.0 / FULL_WEIGHT);
    let tiles = entry & vec2u((1u << (SLOT_BITS + LEVELS_UP_BITS)) - 1u);
    let weight = weights.x + weights.y * at.weight;
    return TileMix(tiles.x, select(tiles.y, tiles.x, weight >= 1.0), weight);
}

// A position in a tile of the pool.
struct PoolPosition {
    layer: u32,
    // The top edge of the tile's gutter within the layer, in texels.
    top: i32,
    // From the top left corner of the tile's gutter, in texels.
    texel: vec2f,
    // The size of the texels at the position's own level, over that of this tile's.
    scale: f32,
}

fn in_pool(reference: u32, at: PyramidPosition) -> PoolPosition {
    let levels_up = reference >> SLOT_BITS;
    let slot = reference & ((1u << SLOT_BITS) - 1u);
    let among_descendants = at.tile & vec2i((1 << levels_up) - 1);
    let scale = power_of_two(-i32(levels_up));
    let texel = vec2f(among_descendants) * (scale * TILE_PX) + (at.fraction * (scale * TILE_PX) + GUTTER_PX);
    return PoolPosition(slot >> ROW_BITS, i32(slot & ((1u << ROW_BITS) - 1u)) * i32(SLOT_PX), texel, scale);
}

fn sample_bilinear(at: PoolPosition) -> vec3f {
    // In these steps the sum is exact, so a tile looks the same in every row.
    let y = round(at.texel.y * 4096.0) * (1.0 / 4096.0) + f32(at.top);
    let uv = vec2f(at.texel.x, y) * (1.0 / vec2f(SLOT_PX, POOL_HEIGHT_PX));
    return textureSampleLevel(pool, pool_sampler, uv, at.layer, 0.0).rgb;
}
