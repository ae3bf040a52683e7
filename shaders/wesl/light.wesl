// Blend, black level and tone: the last step of every pass, in linear light.

import package::tone::{Tone, is_toned, toned};
import package::warp::Warped;

// What the projector must emit for a premultiplied colour to appear on the wall. `tone` is that of
// the output's uniforms. It is an argument so that a shader which fills the picture can take it from
// varyings, which is quicker on lavapipe.
fn emit(colour: vec4f, warped: Warped, tone: Tone) -> vec4f {
    let share = warped.blend * (1.0 - warped.lift);
    if is_toned {
        let light = colour.rgb * tone.gain_and_knee.rgb * (share / max(colour.a, 1e-6)) + warped.lift;
        return vec4f(toned(light, warped.dither, tone) * colour.a, colour.a);
    }
    return vec4f(colour.rgb * share + warped.lift * colour.a, colour.a);
}
