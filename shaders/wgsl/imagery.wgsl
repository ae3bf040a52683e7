// From a place in the tile pyramid to a colour: one look-up in the index, one or two in the pool.

// Tiles carry a gutter of their neighbours' texels, so that filtering runs across their edges.
const GUTTER_PX = 1f;
const SLOT_BITS = 11u;

// A layer for each level of the near hemisphere, then for each of the far one. See `IndexEntry`.
@group(1) @binding(1) var index: texture_storage_2d_array<rg32uint, read>;
@group(1) @binding(2) var pool: texture_2d_array<f32>;
@group(1) @binding(3) var pool_sampler: sampler;

// Samples the pool tile that an index entry names: the place's own, or an ancestor of it.
fn sample_tile(reference: u32, place: Place) -> vec3f {
    let levels_up = reference >> SLOT_BITS;
    let among_descendants = place.tile & vec2i((1 << levels_up) - 1);
    let per_side = 1.0 / (TILE_PX + 2.0 * GUTTER_PX);
    let scale = bitcast<f32>(bitcast<u32>(TILE_PX * per_side) - (levels_up << 23u));
    let uv = vec2f(among_descendants) * scale + (place.fraction * scale + GUTTER_PX * per_side);
    return textureSampleLevel(pool, pool_sampler, uv, reference & ((1u << SLOT_BITS) - 1u), 0.0).rgb;
}

fn colour_at(pixel: GlobePixel) -> vec3f {
    let place = place_at(pixel);
    let cell = place.tile & vec2i(pixel.index_mask & ((1 << u32(place.level)) - 1), pixel.index_mask);
    let entry = textureLoad(index, cell, place.level + select(0, MAX_LEVEL + 1, place.is_far)).xy;
    let weights = unpack_pair(entry.y);
    let weight = weights.x + weights.y * place.weight;
    let fine = entry.x & 0xffffu;
    let coarse = select(entry.x >> 16u, fine, weight >= 1.0);

    // Most pixels need the finer tile alone. This is a loop because lavapipe runs both sides of an `if`.
    var colour = vec3f();
    var tile = fine;
    loop {
        colour = mix(sample_tile(tile, place), colour, select(weight, 0.0, tile == fine));
        if tile == coarse {
            break;
        }
        tile = coarse;
    }
    return colour * place.ground;
}
