//! The sRGB transfer function, by table, for the little mixing that happens on the CPU.

use std::sync::LazyLock;

/// The length of the table of encoded values: enough that the darkest step of sRGB spans five entries.
const LINEAR_STEPS: usize = 1 << 14;

static LINEAR: LazyLock<[f32; 256]> = LazyLock::new(|| {
    std::array::from_fn(|code| match code as f32 / 255.0 {
        dark @ ..=0.04045 => dark / 12.92,
        value => ((value + 0.055) / 1.055).powf(2.4),
    })
});

static ENCODED: LazyLock<[u8; LINEAR_STEPS]> = LazyLock::new(|| {
    std::array::from_fn(|step| {
        let value = match step as f32 / (LINEAR_STEPS - 1) as f32 {
            dark @ ..=0.003_130_8 => dark * 12.92,
            light => 1.055 * light.powf(1.0 / 2.4) - 0.055,
        };
        (value * 255.0).round() as u8
    })
});

/// The light, from 0 to 1, that an sRGB value stands for.
#[inline]
pub fn linear_from_srgb(code: u8) -> f32 {
    LINEAR[usize::from(code)]
}

/// The sRGB value for an amount of light.
#[inline]
pub fn srgb_from_linear(light: f32) -> u8 {
    ENCODED[((light * (LINEAR_STEPS - 1) as f32 + 0.5) as usize).min(LINEAR_STEPS - 1)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_value_survives_the_round_trip_and_half_the_light_is_188() {
        assert!((0..=255).all(|code| srgb_from_linear(linear_from_srgb(code)) == code));
        assert_eq!([-1.0, 0.5, 2.0].map(srgb_from_linear), [0, 188, 255]);
    }
}
