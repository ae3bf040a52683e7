// A disc that has the colour `parameter(0)` clockwise from the top, for `parameter(1).x` of a turn.

fn shade(point: LayerPoint) -> vec4f {
    let at = 2.0 * point.uv - 1.0;
    let turns = fract(atan2(at.x, -at.y) / 6.2831853);
    return select(vec4f(), parameter(0u), length(at) < 1.0 && turns < parameter(1u).x);
}
