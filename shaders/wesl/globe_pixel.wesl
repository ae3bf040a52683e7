// The vertex stage of the globe, and what it hands to each pixel.
//
// The fragment stage reads no uniform: everything comes as a flat varying. A GPU hardly minds
// which it is, but lavapipe gathers a uniform afresh for every pixel, at sixteen instructions each.

import package::math::TAU;
import package::view::{is_opened, mapping, root_less_one};
import package::warp::{Warped, has_warp_map, output, warp_vertex};

struct GlobePixel {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(linear) wall: vec2f,
    @location(1) @interpolate(linear) cell: vec2f,
    // The bearing in turns, and log2 ρ. In an opened view it is e^(kL) − 1, until `unbend` converts it.
    @location(2) @interpolate(linear) polar: vec2f,
    // A pixel's width and height on the wall, in turns.
    @location(3) @interpolate(flat) size: vec2f,
    // This and the next three are the fields of `Anchor`: the centre's in xy, the antipode's in zw.
    @location(4) @interpolate(flat) tiles: vec4i,
    @location(5) @interpolate(flat) fractions: vec4f,
    @location(6) @interpolate(flat) edges: vec4f,
    @location(7) @interpolate(flat) t: vec4f,
    @location(8) @interpolate(flat) page_table_mask: i32,
    // 1/k, what a step of one in u adds to e^(kL), and `polar` at L = 0.
    @location(9) @interpolate(flat) root: vec4f,
    // For a local view, the coefficients of the series for the offset.
    @location(10) @interpolate(flat) series: vec4f,
    // For a local view, the coefficients of the series for the footprint.
    @location(11) @interpolate(flat) size_series: vec4f,
    // What a step of one in v adds to `polar`.
    @location(12) @interpolate(flat) polar_per_v: vec2f,
    // This and the next two are the fields of `Tone`.
    @location(13) @interpolate(flat) gain_and_knee: vec4f,
    @location(14) @interpolate(flat) low_terms: vec4f,
    @location(15) @interpolate(flat) high_terms_and_slope: vec4f,
}

fn globe_vertex(picture: vec2f, mesh_wall: vec2f) -> GlobePixel {
    // With a warp map every vertex is at the wall's origin, and `size_series` is for a pixel of one
    // turn. `placed` then moves and scales each pixel.
    let wall = select(mesh_wall, vec2f(), has_warp_map);
    let node = warp_vertex(picture, wall);
    let near = mapping.centre;
    let far = mapping.antipode;
    let size = output.pixel * vec2f(1.0, mapping.span / TAU) / mapping.root.y;
    let gain = near.t.x + near.t.y;
    let k = near.t.x - near.t.y;
    let side = gain * select(max(size.x, size.y), 1.0, has_warp_map);
    return GlobePixel(
        node.position,
        node.wall,
        node.cell,
        select(vec2f(mapping.left_turns + wall.x, mapping.top_log2_radius - wall.y * mapping.log2_span), root_less_one(wall), is_opened),
        size,
        vec4i(near.tile, far.tile),
        vec4f(near.fraction, far.fraction),
        vec4f(near.edges, far.edges),
        vec4f(near.t, far.t),
        mapping.page_table_mask,
        vec4f(1.0 / mapping.root.x, TAU * mapping.root.x / mapping.root.y, mapping.left_turns + 0.5, mapping.top_log2_radius - mapping.log2_span),
        vec4f(1.0, k / 2.0, (k * k + 1.0) / 3.0, k * (k * k + 2.0) / 4.0) * (gain / TAU),
        vec4f(1.0, k, k * k + 1.0, k * k + 2.0) * (side * side),
        select(vec2f(0.0, -mapping.log2_span), vec2f(-mapping.span * mapping.root.x / mapping.root.y, 0.0), is_opened),
        output.tone.gain_and_knee,
        output.tone.low_terms,
        output.tone.high_terms_and_slope,
    );
}

// The pixel with the place and the size that the warp map gives it. A mesh has given it both already.
fn placed(interpolated: GlobePixel, warped: Warped) -> GlobePixel {
    var pixel = interpolated;
    if has_warp_map {
        pixel.wall = warped.wall;
        pixel.polar += vec2f(warped.wall.x * select(1.0, 0.0, is_opened), 0.0) + warped.wall.y * pixel.polar_per_v;
        pixel.size *= warped.scale;
        let longer = max(pixel.size.x, pixel.size.y);
        pixel.size_series *= longer * longer;
    }
    return pixel;
}
