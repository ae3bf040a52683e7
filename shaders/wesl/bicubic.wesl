// A filter of four by four texels, whose response is nearly the same in pixels at any scale.
//
// The kernel is Mitchell and Netravali's cubic. Its parameter B widens it, and C sharpens it. Where
// imagery is enlarged, both are a third, as those authors advise. Where a pixel spans more than a
// texel, B grows so that the kernel keeps spanning the pixel, and stops what the pixels cannot show.

import package::math::linear_from_srgb;
import package::virtual_texture::{PoolPosition, pool_texels};

// B and C for a pixel that is so many texels long. They keep over 0.8 of a pattern with a period of
// four pixels and 0.65 at three, and under 0.3 of one with a period under one and a half. That holds
// even where each level was made by averaging, and so has lost contrast and gained aliases already.
fn kernel_for(texels: f32) -> vec2f {
    let b = clamp(min(2.2 * texels - 1.79, 1.14 * texels - 0.47), 1.0 / 3.0, 1.9);
    let c = clamp(min(0.02 + 0.63 * texels, 1.92 - 1.05 * texels), -0.25, 0.7);
    return vec2f(b, select(c, 1.0 / 3.0, texels < 0.5));
}

// The weights of four texels, for a point that lies `part` of the way from the second to the third.
fn cubic_weights(part: f32, kernel: vec2f) -> vec4f {
    let b = kernel.x;
    let c = kernel.y;
    // Each pair is for the texels before the point and after it.
    let near = vec2f(part, 1.0 - part);
    let far = near.yx;
    let inner = (1.0 - b / 3.0) + near * near * ((2.0 * b + c - 3.0) + near * (2.0 - 1.5 * b - c));
    let outer = far * far * (far * (b / 6.0 + c) - c);
    return vec4f(outer.x, inner.x, inner.y, outer.y);
}

fn texel_light(texel: vec2i, layer: u32) -> vec3f {
    return linear_from_srgb(textureLoad(pool_texels, texel, layer).rgb);
}

// Columns come before rows, so that a processor waits for the memory of all four rows at once.
fn filter_column(first: vec2i, layer: u32, weights: vec4f) -> vec3f {
    return weights.x * texel_light(first, layer)
        + weights.y * texel_light(first + vec2i(0, 1), layer)
        + weights.z * texel_light(first + vec2i(0, 2), layer)
        + weights.w * texel_light(first + vec2i(0, 3), layer);
}

// The colour of a pixel that is `texels` of the tile long. Beside an edge it may overshoot 0 or 1.
fn sample_bicubic(at: PoolPosition, texels: f32) -> vec3f {
    let kernel = kernel_for(texels);
    let second = floor(at.texel - 0.5);
    let part = at.texel - 0.5 - second;
    let across = cubic_weights(part.x, kernel);
    let down = cubic_weights(part.y, kernel);
    let first = vec2i(second) + vec2i(-1, at.top - 1);
    return across.x * filter_column(first, at.layer, down)
        + across.y * filter_column(first + vec2i(1, 0), at.layer, down)
        + across.z * filter_column(first + vec2i(2, 0), at.layer, down)
        + across.w * filter_column(first + vec2i(3, 0), at.layer, down);
}
