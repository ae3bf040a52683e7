//! How a projector turns its signal into light, and a camera light into its signal.

use serde::{Deserialize, Serialize};

/// The curve from signal to light: light = ((signal + offset) / (1 + offset))^gamma, with a
/// straight toe that is tangent to it. A plain power has no offset.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Response {
    /// The exponent, above 1.
    pub gamma: f64,
    /// The offset that makes the toe. It is never negative.
    pub offset: f64,
}

impl Response {
    /// What every projector is taken to have until it is measured.
    pub(crate) const SRGB: Self = Self { gamma: 2.4, offset: 0.055 };

    /// The signal and the light at which the toe ends.
    pub fn knee(self) -> [f64; 2] {
        let signal = (self.offset / (self.gamma - 1.0).max(1e-3)).clamp(1e-6, 1.0);
        [signal, ((signal + self.offset) / (1.0 + self.offset)).powf(self.gamma)]
    }

    /// The light for a signal, both from 0 to 1.
    pub fn light(self, signal: f64) -> f64 {
        match self.knee() {
            [knee, light] if signal < knee => signal * light / knee,
            _ => ((signal + self.offset) / (1.0 + self.offset)).powf(self.gamma),
        }
    }

    /// The plain power that gives the same light at half the signal.
    pub(crate) fn usual_gamma(self) -> f64 {
        -self.light(0.5).log2()
    }
}

/// What is the same for all of a projector's pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tone {
    /// Multiplies red, green and blue, in linear light.
    pub gain: [f64; 3],
    /// The projector's curve from signal to light.
    pub response: Response,
}

impl Default for Tone {
    fn default() -> Self {
        Self { gain: [1.0; 3], response: Response::SRGB }
    }
}
