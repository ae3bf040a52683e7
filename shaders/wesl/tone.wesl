// Tone correction: from the light that is wanted to the value that makes a projector give it.
//
// That takes two powers for each colour, one for the projector's response and one to undo the sRGB
// target's encoding. Both are polynomials here, which cost a software adapter a quarter as much.

import package::math::linear_from_srgb;

// Set for a projector whose colour or gamma is corrected.
override is_toned: bool = false;

// Three `vec4f`, so that a vertex stage can hand it on as varyings. tone.rs fills it.
struct Tone {
    // The factors that match the projector's colour to the others', and the light at which the
    // linear toe of its response ends.
    gain_and_knee: vec4f,
    // Above the toe, the signal is a polynomial in the fourth root of the light. These are its
    // coefficients of degree 0 to 3.
    low_terms: vec4f,
    // The polynomial's coefficients of degree 4 to 6, and the toe's slope.
    high_terms_and_slope: vec4f,
}

fn signal_from_light(light: vec3f, tone: Tone) -> vec3f {
    let low = tone.low_terms;
    let high = tone.high_terms_and_slope;
    let x2 = sqrt(light);
    let x = sqrt(x2);
    let curve = (low.x + x * low.y) + x2 * (low.z + x * low.w) + light * (high.x + x * high.y + x2 * high.z);
    return select(curve, light * high.w, light <= vec3f(tone.gain_and_knee.w));
}

// What must be written to an sRGB target for the projector to give this light. Near black, one step
// of its signal is a tenth of the lift, which `dither`, from −½ to ½, spreads out.
fn toned(light: vec3f, dither: f32, tone: Tone) -> vec3f {
    return linear_from_srgb(signal_from_light(saturate(light), tone) + dither * (0.98 / 255.0));
}
