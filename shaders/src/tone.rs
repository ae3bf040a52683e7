//! The uniforms of `tone.wesl`, which explains each field.

use std::f64::consts::PI;

use bytemuck::{Pod, Zeroable};

/// The number of coefficients in the polynomial for a projector's response.
const TERMS: usize = 7;

/// A projector's colour, and the inverse of its response.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Tone {
    pub(crate) gain_and_knee: [f32; 4],
    pub(crate) low_terms: [f32; 4],
    pub(crate) high_terms_and_slope: [f32; 4],
}

impl Tone {
    /// The tone of a projector with a gain for each colour, whose light is
    /// ((signal + offset) / (1 + offset))^gamma. `knee` is the signal and the light at which the
    /// straight toe of that curve ends.
    pub fn new(gain: [f64; 3], gamma: f64, offset: f64, knee: [f64; 2]) -> Self {
        let [knee_signal, knee_light] = knee;
        let signal = |root: f64| (1.0 + offset) * root.powf(4.0 / gamma) - offset;
        let terms = chebyshev_fit(signal, [knee_light.powf(0.25).min(0.5), 1.0]);
        Self {
            gain_and_knee: [gain[0], gain[1], gain[2], knee_light].map(|x| x as f32),
            low_terms: [terms[0], terms[1], terms[2], terms[3]].map(|x| x as f32),
            high_terms_and_slope: [terms[4], terms[5], terms[6], knee_signal / knee_light]
                .map(|x| x as f32),
        }
    }
}

/// The coefficients, from degree 0, of the polynomial that meets `function` at the Chebyshev nodes of
/// an interval.
fn chebyshev_fit(function: impl Fn(f64) -> f64, [from, to]: [f64; 2]) -> [f64; TERMS] {
    let nodes: [f64; TERMS] = std::array::from_fn(|index| {
        let angle = (index as f64 + 0.5) * PI / TERMS as f64;
        from + (to - from) * (1.0 - angle.cos()) / 2.0
    });
    // Björck and Pereyra: Newton's divided differences, and from those the powers' coefficients.
    let mut terms = nodes.map(function);
    for order in 1..TERMS {
        for index in (order..TERMS).rev() {
            terms[index] =
                (terms[index] - terms[index - 1]) / (nodes[index] - nodes[index - order]);
        }
    }
    for order in (0..TERMS - 1).rev() {
        for index in order..TERMS - 1 {
            terms[index] -= nodes[order] * terms[index + 1];
        }
    }
    terms
}
