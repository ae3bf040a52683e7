//! From one camera's photos of one projector to pairs of pixels that show the same spot.
//!
//! Each block of the photo gives at most one pair: the mean over all its pixels, if they all agree
//! with one plane. That beats the noise, and leaves out edges, obstacles and reflections.

use std::f32::consts::TAU;

use glam::{DVec2, Vec2};

use super::blocks::{Blocks, Sample};
use super::levels::Levels;
use super::pattern::{Pattern, STEPS, bits, patterns, period_px};
use super::photo::{DecodeError, Photo};

const BLOCKS_ACROSS: usize = 200;
/// What white must add to black, in values of the photo.
const MIN_CONTRAST: f32 = 12.0;
/// The least amplitude of the waves, as a part of the contrast. Light that has come by way of
/// another wall has lost its stripes.
const MIN_MODULATION: f32 = 0.15;
/// How far a block's pixels may lie from their plane, in periods.
const MAX_ROUGHNESS: f64 = 0.05;
/// How far a block's pixels must lie from the picture's edge, in periods.
const EDGE: f64 = 0.12;
/// How far the picture may move between the first pattern and the last, in blocks.
const MAX_DRIFT: f64 = 0.08;
const MIN_SAMPLES: usize = 60;

/// What one camera has seen of one projector: matching points of their pictures, and light levels.
pub struct Correspondences {
    pub(crate) blocks: Blocks,
    pub(crate) samples: Vec<Sample>,
    pub(crate) levels: Levels,
}

/// The decoded waves and codes of one axis, for each pixel of the photo.
struct Axis {
    /// The wave's cosine and sine.
    waves: Vec<Vec2>,
    first: Vec<f32>,
    half_periods: Vec<u16>,
}

/// Decodes one camera's photos of a projector of so many `pixels`. `load` gives the photo of a
/// pattern, by its name. `None` if the camera sees too little of the projector to be of use.
pub fn decode(
    pixels: [u32; 2],
    mut load: impl FnMut(&str) -> Result<Photo, String>,
) -> Result<Option<Correspondences>, DecodeError> {
    let all = patterns(pixels);
    let mut size = None;
    let mut photo_of = |wanted: Pattern| {
        let name = all.iter().find(|found| found.1 == wanted).map_or("", |found| &found.0);
        let photo = load(name).map_err(DecodeError::Unreadable)?;
        if *size.get_or_insert(photo.size) == photo.size {
            Ok(photo)
        } else {
            Err(DecodeError::Resized(name.to_owned()))
        }
    };
    let (black, white) = (photo_of(Pattern::Plain(0))?, photo_of(Pattern::Plain(u8::MAX))?);
    let blocks = Blocks {
        photo: black.size,
        side: (black.size[0].max(black.size[1]) / BLOCKS_ACROSS).max(4),
    };
    let contrast: Vec<_> =
        white.greys().zip(black.greys()).map(|(white, black)| white - black).collect();
    let mut lit: Vec<_> = (0..blocks.count())
        .filter(|&block| blocks.pixels(block).all(|pixel| contrast[pixel] > MIN_CONTRAST))
        .collect();

    let mut axes = Vec::new();
    for axis in 0..2 {
        let mut found = Axis::of_waves(axis, &mut photo_of, lit.len() >= MIN_SAMPLES)?;
        let mean = |block: usize, value: &dyn Fn(usize) -> f32| {
            blocks.pixels(block).map(value).sum::<f32>()
        };
        lit.retain(|&block| {
            found.as_ref().is_some_and(|(found, _)| {
                mean(block, &|pixel| found.waves[pixel].length())
                    > MIN_MODULATION * mean(block, &|pixel| contrast[pixel])
            })
        });
        let Some((mut found, means)) = found.take().filter(|_| lit.len() >= MIN_SAMPLES) else {
            return Ok(None);
        };
        for bit in 0..bits(pixels, axis) {
            // The waves' mean holds as much stray light as a code does.
            for ((number, grey), mean) in found
                .half_periods
                .iter_mut()
                .zip(photo_of(Pattern::Code { axis, bit })?.greys())
                .zip(&means)
            {
                *number = *number << 1 | (*number & 1) ^ u16::from(grey > *mean);
            }
        }
        axes.push(found);
    }

    let period = f64::from(period_px(pixels));
    let extent = DVec2::from(pixels.map(f64::from)) / period;
    let mut slopes = DVec2::ZERO;
    let sample = |block: usize| {
        let ((x, x_slope), (y, y_slope)) =
            axes[0].plane(&blocks, block).zip(axes[1].plane(&blocks, block))?;
        let middle = DVec2::new(x, y);
        let reach =
            DVec2::new(x_slope.abs().element_sum(), y_slope.abs().element_sum()) / 2.0 + EDGE;
        let is_valid = middle.cmpgt(reach).all()
            && (extent - middle).cmpgt(reach).all()
            && x_slope.perp_dot(y_slope).abs() > 1e-4;
        slopes +=
            if is_valid { DVec2::new(x_slope.length(), y_slope.length()) } else { DVec2::ZERO };
        is_valid.then(|| Sample {
            block,
            in_camera: blocks.middle(block),
            in_projector: middle / extent,
        })
    };
    let samples: Vec<_> = lit.into_iter().filter_map(sample).collect();
    if samples.len() < MIN_SAMPLES {
        return Ok(None);
    }
    for axis in 0..2 {
        let seen = samples.iter().flat_map(|sample| blocks.pixels(sample.block));
        let drift = axes[axis].drift(&photo_of(Pattern::Again { axis })?, seen)
            * samples.len() as f64
            / slopes[axis];
        if drift > MAX_DRIFT {
            return Err(DecodeError::Moved(drift * blocks.side as f64));
        }
    }
    let levels = Levels::measure(&blocks, &samples, [&black, &white], photo_of)?;
    Ok(Some(Correspondences { blocks, samples, levels }))
}

impl Axis {
    /// Reads the photos of an axis's waves, and also gives their mean. Loads nothing unless
    /// `is_wanted`.
    fn of_waves(
        axis: usize,
        photo_of: &mut impl FnMut(Pattern) -> Result<Photo, DecodeError>,
        is_wanted: bool,
    ) -> Result<Option<(Self, Vec<f32>)>, DecodeError> {
        if !is_wanted {
            return Ok(None);
        }
        let first: Vec<_> = photo_of(Pattern::Wave { axis, step: 0 })?.greys().collect();
        let part = f32::from(STEPS).recip();
        let (mut waves, mut means): (Vec<_>, Vec<_>) =
            first.iter().map(|grey| (Vec2::X * 2.0 * part * *grey, part * grey)).unzip();
        for step in 1..STEPS {
            let turn = Vec2::from_angle(TAU * f32::from(step) * part) * 2.0 * part;
            for ((wave, mean), grey) in waves
                .iter_mut()
                .zip(&mut means)
                .zip(photo_of(Pattern::Wave { axis, step })?.greys())
            {
                *wave += turn * grey;
                *mean += part * grey;
            }
        }
        Ok(Some((Self { half_periods: vec![0; first.len()], waves, first }, means)))
    }

    /// A block's mean place in periods, and how much that grows across the block and down it.
    fn plane(&self, blocks: &Blocks, block: usize) -> Option<(f64, DVec2)> {
        let side = blocks.side as f64;
        let mut sum = 0.0;
        let mut squares = 0.0;
        let mut moments = DVec2::ZERO;
        for (index, pixel) in blocks.pixels(block).enumerate() {
            let phase = f64::from(self.waves[pixel].to_angle() / TAU);
            let coarse = (f64::from(self.half_periods[pixel]) + 0.5) / 2.0;
            let place = phase + (coarse - phase).round();
            sum += place;
            squares += place * place;
            moments += place
                * (DVec2::new((index % blocks.side) as f64, (index / blocks.side) as f64)
                    - (side - 1.0) / 2.0);
        }
        let mean = sum / (side * side);
        let spread = (side * side - 1.0) / 12.0;
        let slope = moments / (side * side * spread);
        (squares / (side * side) - mean * mean - slope.length_squared() * spread
            < MAX_ROUGHNESS * MAX_ROUGHNESS)
            .then_some((mean, slope * side))
    }

    /// How far the first wave has moved by the time it is shown again, in periods. Each piece of the
    /// picture is taken alone, since a roll moves them opposite ways.
    fn drift(&self, again: &Photo, seen: impl Iterator<Item = usize>) -> f64 {
        let again: Vec<_> = again.greys().collect();
        let seen: Vec<_> = seen.collect();
        let turns = seen.chunks(seen.len().div_ceil(4)).map(|piece| {
            let along = |greys: &[f32]| {
                piece
                    .iter()
                    .map(|&pixel| {
                        (self.waves[pixel]
                            * (greys[pixel] - self.first[pixel] + self.waves[pixel].x))
                            .as_dvec2()
                    })
                    .sum::<DVec2>()
            };
            (along(&again).to_angle() - along(&self.first).to_angle()).abs() / f64::from(TAU)
        });
        turns.fold(0.0, f64::max)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A camera that sees the picture upside down and a little smaller, with gamma, haze and noise.
    fn photograph(name: &str, shift_px: f64, rng: &mut fastrand::Rng) -> Photo {
        let pattern = patterns([480, 300])
            .into_iter()
            .find(|found| found.0 == name)
            .unwrap()
            .1
            .picture([480, 300]);
        let value = |index: usize| {
            let at = DVec2::new(489.3, 310.0)
                - (DVec2::new((index % 400) as f64 + shift_px, (index / 400) as f64) + 0.5) * 1.25;
            let light = |offset: DVec2| {
                let at = at + offset;
                if at.min_element() < 0.0 || at.x >= 480.0 || at.y >= 300.0 {
                    0.0
                } else {
                    (f64::from(pattern[at.y as usize * 480 + at.x as usize]) / 255.0).powf(2.6)
                }
            };
            let blurred =
                crate::spline::lattice([4, 4]).map(|part| light((part - 0.5) * 2.25)).sum::<f64>()
                    / 16.0;
            [((0.05 + 0.6 * blurred).powf(0.5) * 255.0 + 6.0 * (rng.f64() - 0.5)) as u8; 3]
        };
        Photo { size: [400, 260], rgb: (0..400 * 260).map(value).collect() }
    }

    #[test]
    fn each_block_is_placed_to_a_fraction_of_a_pixel_and_a_moved_camera_is_noticed() {
        let mut rng = fastrand::Rng::with_seed(1);
        let samples = decode([480, 300], |name| Ok(photograph(name, 0.0, &mut rng)))
            .unwrap()
            .unwrap()
            .samples;
        let error = |sample: &Sample| {
            (DVec2::new(489.3, 310.0) - sample.in_camera * DVec2::new(500.0, 325.0))
                .distance(sample.in_projector * DVec2::new(480.0, 300.0))
        };
        assert!(
            samples.len() > 5000 && samples.iter().all(|sample| error(sample) < 0.2),
            "{:?}",
            samples.iter().map(error).reduce(f64::max)
        );
        let moved = decode([480, 300], |name| {
            Ok(photograph(name, if name > "20" { 1.0 } else { 0.0 }, &mut rng))
        });
        assert!(matches!(moved, Err(DecodeError::Moved(0.7..1.3))));
        assert!(
            [[16, 16], [1536, 928], [8192, 8192]]
                .iter()
                .all(|&pixels| patterns(pixels).len() <= 45)
        );
    }
}
