//! What the projectors show while they are being calibrated.
//!
//! A test card is drawn on the wall, and goes through the calibration. Structured light must not,
//! so it is a calibration itself: one with no warp, whose light map is the pattern, under a white
//! card.

use std::sync::Arc;
use std::time::Duration;

use clap::ValueEnum;
use perigon_calibration::{Calibration, Light, LightMap, Tone};
use perigon_frame::linear_from_srgb;
use perigon_geometry::WallPoint;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::saved::Calibrations;

/// The gains that tell neighbouring projectors apart in [`TestCard::Overlaps`].
const TINTS: [[f64; 3]; 3] = [[0.7, 0.0, 0.0], [0.0, 0.5, 0.0], [0.0, 0.05, 1.0]];

/// A picture for judging a calibration by eye.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum TestCard {
    /// Lines all round the wall, which show double where projectors disagree
    Grid,
    /// Each projector's id
    Identify,
    /// Steps of grey, for matching gamma
    Greys,
    /// Each projector in a colour of its own, without its blend
    Overlaps,
    /// For the black level
    Black,
    /// For the blend and the brightness
    White,
}

/// What is shown in place of the Earth.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RigPattern {
    /// A test card on the whole wall.
    Card(TestCard),
    /// Structured light on the projector with this index, while the others are black.
    Structured(usize, perigon_calibration::Pattern),
}

/// What the projectors are to show.
#[derive(Clone)]
pub struct RigState {
    /// Each projector's calibration.
    pub calibrations: Calibrations,
    /// The test card that is shown in place of the Earth.
    pub card: Option<TestCard>,
}

impl RigPattern {
    /// How long the pattern stays, so that the Earth comes back if whoever put it up is gone.
    pub(crate) fn lifetime(self) -> Duration {
        Duration::from_secs(if matches!(self, Self::Card(_)) { 30 * 60 } else { 60 })
    }

    /// What projectors with these calibrations show while a pattern is up, or none.
    pub fn apply(pattern: Option<Self>, calibrations: &Calibrations) -> RigState {
        let changed = |change: &dyn Fn(usize, &Calibration) -> Calibration| {
            calibrations
                .iter()
                .enumerate()
                .map(|(index, original)| Arc::new(change(index, original)))
                .collect()
        };
        let calibrations = match pattern {
            Some(Self::Card(TestCard::Overlaps)) => changed(&|index, original| {
                // The last projector meets the first, and must differ from it.
                let is_last = index + 1 == calibrations.len();
                let gain =
                    TINTS[if is_last && index % 3 == 0 && index > 0 { 1 } else { index % 3 }];
                Calibration {
                    pixels: original.pixels,
                    warp: original.warp.clone(),
                    light: LightMap::uniform(Light::FULL),
                    tone: Tone { gain, ..original.tone },
                }
            }),
            Some(Self::Structured(lit, pattern)) => changed(&|index, original| {
                let pixels = original.pixels;
                let sector = original.warp.sector(original.pixels);
                let values = if index == lit { pattern.picture(pixels) } else { vec![0] };
                let light = |x: u32, y: u32| Light {
                    blend: linear_from_srgb(values[(y * pixels[0] + x) as usize]),
                    ..Light::FULL
                };
                let corners =
                    [WallPoint::new(sector.min.u, 0.0), WallPoint::new(sector.max.u, 1.0)];
                Calibration {
                    tone: Tone { gain: pattern.tint().map(f64::from), ..Tone::default() },
                    light: LightMap::from_fn(if index == lit { pixels } else { [1, 1] }, light),
                    ..Calibration::flat(pixels, corners)
                }
            }),
            _ => calibrations.clone(),
        };
        let card = pattern.map(|pattern| match pattern {
            Self::Card(card) => card,
            Self::Structured(..) => TestCard::White,
        });
        RigState { calibrations, card }
    }
}
