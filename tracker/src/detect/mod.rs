//! Finding laser dots in a camera's picture. No OpenCV is involved.
//!
//! A dot is brighter, redder or greener than anything that the projectors show. How far the
//! projectors' signals go is learned from the picture: it is what more blocks reach than dots can
//! cover, and it is remembered while darker imagery passes.

mod blocks;
mod picture;
mod spot;
#[cfg(test)]
mod tests;

use std::ops::Range;

use perigon_config::DotColour;

use self::blocks::{BRIGHT, Blocks, GREEN, RED, SIDE, Signals};
pub(crate) use self::picture::Picture;
use self::spot::{MIN_GLOW, MIN_TINT, Spot};

/// Dots and streaks cover fewer blocks than this.
const IMAGERY_BLOCKS: usize = 140;
/// By how much the memory of bright imagery may fall and rise in a frame. A photographer's flash
/// leaves no mark on it.
const MEMORY_STEPS: [f64; 2] = [-0.02, 4.0];
/// A block stands out only if one of its signals is so far above the imagery's.
const MARGINS: [f64; 3] = [28.0, 22.0, 22.0];
/// The least value of each signal at which a block can stand out.
const MIN_SIGNALS: [f64; 3] = [130.0, 50.0, 50.0];
/// A dot with no colour could be a snowy peak, so it must all but saturate the camera.
const MIN_WHITE_PEAK: f64 = 225.0;
/// By how much a dot must be brighter than the imagery, unless its colour is vivid.
const MIN_EXCESS: f64 = 18.0;
/// By how much a dot that is not brighter than the imagery must have more colour than it.
const VIVID_EXCESS: f64 = 45.0;
/// The widths that a dot may have. A speck of noise is slimmer, and a lamp is wider.
const SIGMAS_PX: Range<f64> = 0.3..9.0;
const MAX_BLOCKS: usize = 150;
/// More dots than this at once is glitter on the wall, not visitors.
const MAX_DOTS: usize = 12;

pub(crate) struct Detector {
    colour: DotColour,
    masks: Vec<[f64; 4]>,
    blocks: Blocks,
    remembered: [f64; 3],
    imagery: [f64; 3],
}

impl Detector {
    pub(crate) fn new(colour: DotColour, masks: Vec<[f64; 4]>) -> Self {
        Self { colour, masks, blocks: Blocks::default(), remembered: [0.0; 3], imagery: [0.0; 3] }
    }

    /// How bright the imagery is, out of 255. Near 255, no dot can outshine it.
    pub(crate) fn imagery_brightness(&self) -> f64 {
        self.remembered[BRIGHT]
    }

    /// The dots' middles, with those of pixels at whole numbers.
    pub(crate) fn find(&mut self, picture: &Picture<'_>) -> Vec<[f64; 2]> {
        self.blocks.scan(picture);
        self.apply_masks();
        let thresholds = self.learn_thresholds();
        let mut stands_out: Vec<_> = self
            .blocks
            .signals
            .iter()
            .map(|signals| (0..3).any(|i| u16::from(signals[i]) >= thresholds[i]))
            .collect();
        let mut dots = Vec::new();
        for first in 0..stands_out.len() {
            if stands_out[first] {
                let spot = self
                    .gather(&mut stands_out, first)
                    .and_then(|area| spot::examine(picture, area));
                dots.extend(spot.filter(|spot| self.is_dot(spot)).map(|spot| spot.pixel));
            }
        }
        if dots.len() > MAX_DOTS { Vec::new() } else { dots }
    }

    fn apply_masks(&mut self) {
        let Blocks { columns, signals, .. } = &mut self.blocks;
        for mask in &self.masks {
            let [left, top, right, bottom] = mask.map(|px| px as usize / SIDE);
            for row in signals.chunks_mut(*columns).take(bottom + 1).skip(top) {
                row.iter_mut()
                    .take(right + 1)
                    .skip(left)
                    .for_each(|signals| *signals = Signals::default());
            }
        }
    }

    fn learn_thresholds(&mut self) -> [u16; 3] {
        let mut counts = [[0; 256]; 3];
        self.blocks
            .signals
            .iter()
            .for_each(|signals| (0..3).for_each(|i| counts[i][usize::from(signals[i])] += 1));
        let enough = IMAGERY_BLOCKS.min(self.blocks.signals.len() / 10 + 1);
        std::array::from_fn(|i| {
            let mut above = 0;
            let level = counts[i].iter().rposition(|count| {
                above += count;
                above >= enough
            });
            let level = level.unwrap_or(0) as f64;
            self.remembered[i] +=
                (level - self.remembered[i]).clamp(MEMORY_STEPS[0], MEMORY_STEPS[1]);
            self.imagery[i] = self.remembered[i].max(level);
            let is_sought = i == BRIGHT
                || matches!(
                    (self.colour, i),
                    (DotColour::Any, _) | (DotColour::Red, RED) | (DotColour::Green, GREEN)
                );
            // Halfway to saturation is margin enough where there is little room left.
            let margin = MARGINS[i].min(((255.0 - self.imagery[i]) / 2.0).max(8.0));
            if is_sought { (self.imagery[i] + margin).max(MIN_SIGNALS[i]) as u16 } else { u16::MAX }
        })
    }

    /// Takes the blocks that touch `first` out of `stands_out`, and gives the pixels around them.
    fn gather(&self, stands_out: &mut [bool], first: usize) -> Option<[Range<usize>; 2]> {
        let (columns, rows) = (self.blocks.columns, stands_out.len() / self.blocks.columns);
        let mut group = vec![[first % columns, first / columns]];
        let mut next = 0;
        stands_out[first] = false;
        while let Some(&[x, y]) = group.get(next) {
            for y in y.saturating_sub(1)..(y + 2).min(rows) {
                let neighbours = x.saturating_sub(1)..(x + 2).min(columns);
                group.extend(
                    neighbours
                        .filter(|x| std::mem::take(&mut stands_out[y * columns + x]))
                        .map(|x| [x, y]),
                );
            }
            next += 1;
        }
        let extent = |axis: usize| {
            Some(
                group.iter().map(|at| at[axis]).min()? * SIDE
                    ..(group.iter().map(|at| at[axis]).max()? + 1) * SIDE,
            )
        };
        (group.len() <= MAX_BLOCKS).then_some([extent(0)?, extent(1)?])
    }

    fn is_dot(&self, spot: &Spot) -> bool {
        let above_imagery = spot.peak - self.imagery[BRIGHT];
        let outshines = above_imagery >= MIN_EXCESS && spot.glow >= MIN_GLOW;
        let is_white = outshines && spot.peak >= MIN_WHITE_PEAK;
        // Compression leaves stains of colour where a dot has been, but they are paler, and add no light.
        let [is_red, is_green] = [(RED, 1.0), (GREEN, -1.0)].map(|(signal, sign)| {
            let is_vivid =
                sign * spot.redness >= self.imagery[signal].max(MIN_SIGNALS[signal]) + VIVID_EXCESS;
            sign * spot.tint >= MIN_TINT
                && spot.peak >= MIN_SIGNALS[BRIGHT]
                && (outshines || is_vivid)
        });
        SIGMAS_PX.contains(&spot.sigma_px)
            && match self.colour {
                DotColour::Any => is_white || is_red || is_green,
                DotColour::Red => is_red,
                DotColour::Green => is_green,
                DotColour::Infrared => outshines,
            }
    }
}
