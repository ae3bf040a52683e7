//! Tone correction, against the projector's response worked out in f64.

use std::sync::Arc;

use perigon_calibration::{Calibration, Response, Tone};

use super::fixtures::*;
use crate::still::Subject;

#[test]
fn the_signal_is_the_inverse_of_the_projectors_response() {
    let gpu = open_gpu();
    let ramp = shader("ramp", "vec4f(vec3f(pow(point.uv.x, 3.0)), 1.0)", WHOLE_WALL, &[]);
    for (gamma, offset) in
        [(1.0, 0.0), (1.8, 0.0), (2.2, 0.01), (2.4, 0.055), (2.8, 0.0), (4.0, 0.0)]
    {
        let tone = Tone { gain: [1.0, 0.9, 0.6], response: Response { gamma, offset } };
        let projector = Arc::new(Calibration { tone, ..Calibration::flat(WALL_PX, WHOLE_WALL) });
        let layers = std::slice::from_ref(&ramp);
        let image = Image::still(&gpu, Subject::Projector(projector), layers).unwrap();
        let [width, height] = WALL_PX.map(|side| side as usize);
        for x in 0..width {
            for (colour, gain) in tone.gain.into_iter().enumerate() {
                // The dither averages out down a column.
                let column = image.0[x..].iter().step_by(width);
                let mean =
                    column.map(|pixel| f64::from(pixel[colour])).sum::<f64>() / height as f64;
                let wanted = gain * ((x as f64 + 0.5) / width as f64).powi(3);
                let [low, high] =
                    [-0.5, 0.5].map(|steps| tone.response.light((mean + steps) / 255.0));
                assert!((low..=high).contains(&wanted), "{mean} for {wanted} with {tone:?}");
            }
        }
    }
}
