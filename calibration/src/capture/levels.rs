//! How bright the plain and the dithered patterns are in a camera's photos.

use glam::DVec3;

use super::blocks::{Blocks, Sample};
use super::pattern::{DITHERED_SIXTEENTHS, GREYS, Pattern};
use super::photo::{DecodeError, Photo};
use crate::Response;

/// A block whose white has a value from here on may be cut off.
const CLIPPED: u8 = 254;
/// A block whose white varies by more lies on an edge.
const MAX_SPREAD: u8 = 30;
const BANDS: usize = 3;

/// How often each value of luma occurs.
type Histogram = [u32; 256];

/// The brightness of the plain and dithered patterns in one camera. Signals run from 0 to 1.
pub(crate) struct Levels {
    /// The levels of each block that is even and not overexposed.
    pub plain: Vec<Option<Plain>>,
    /// The sampled blocks, in bands from the dimmest to the brightest.
    bands: Vec<Band>,
}

/// A block's luma under black and under white, and its colour under white.
#[derive(Clone, Copy)]
pub(crate) struct Plain {
    pub black: f64,
    pub white: f64,
    pub colour: DVec3,
    /// The block's red under red, its green under green, and its blue under blue.
    pub primaries: DVec3,
}

/// The weights of red, green and blue in luma. JPEG keeps luma best: its colours are rounded by
/// half a step, which is a tenth of a projector's black.
pub(crate) const LUMA: DVec3 = DVec3::new(0.299, 0.587, 0.114);

/// A pixel's luma. Rounding gives back the very value that a JPEG held.
fn luma(rgb: [u8; 3]) -> u8 {
    (DVec3::from(rgb.map(f64::from)).dot(LUMA) + 0.5) as u8
}

#[derive(Default)]
struct Band {
    /// The band's histograms under black and white, then the greys, then the dithers.
    histograms: Vec<Histogram>,
}

impl Levels {
    pub(super) fn measure(
        blocks: &Blocks,
        samples: &[Sample],
        [black, white]: [&Photo; 2],
        mut photo_of: impl FnMut(Pattern) -> Result<Photo, DecodeError>,
    ) -> Result<Self, DecodeError> {
        let plain = |block: usize| {
            let pixels = blocks.pixels(block);
            let count = blocks.pixels(block).count();
            let full = (255 * count) as f64;
            let mean = |photo: &Photo| {
                pixels.clone().map(|pixel| f64::from(luma(photo.rgb[pixel]))).sum::<f64>() / full
            };
            let colour = || {
                pixels
                    .clone()
                    .map(|pixel| DVec3::from(white.rgb[pixel].map(f64::from)))
                    .sum::<DVec3>()
                    / full
            };
            let (min, max) = pixels
                .clone()
                .map(|pixel| white.rgb[pixel][1])
                .fold((u8::MAX, 0), |(min, max), green| (green.min(min), green.max(max)));
            let clipped = pixels
                .clone()
                .filter(|&pixel| white.rgb[pixel].iter().any(|&value| value >= CLIPPED))
                .count();
            (max - min <= MAX_SPREAD && clipped <= count / 10).then(|| Plain {
                black: mean(black),
                white: mean(white),
                colour: colour(),
                primaries: DVec3::ZERO,
            })
        };
        let mut plain: Vec<_> = (0..blocks.count()).map(plain).collect();
        let mut usable: Vec<_> = samples
            .iter()
            .filter_map(|sample| Some((plain[sample.block]?.white, sample.block)))
            .collect();
        usable.sort_by(|a, b| a.0.total_cmp(&b.0));
        let members: Vec<_> = usable.chunks(usable.len().div_ceil(BANDS).max(1)).collect();

        let mut bands: Vec<Band> = members.iter().map(|_| Band::default()).collect();
        let mut count = |photo: &Photo| {
            for (band, members) in bands.iter_mut().zip(&members) {
                let mut histogram = [0; 256];
                members
                    .iter()
                    .flat_map(|member| blocks.pixels(member.1))
                    .for_each(|pixel| histogram[usize::from(luma(photo.rgb[pixel]))] += 1);
                band.histograms.push(histogram);
            }
        };
        [black, white].into_iter().for_each(&mut count);
        for pattern in
            GREYS.map(Pattern::Plain).into_iter().chain(DITHERED_SIXTEENTHS.map(Pattern::Dithered))
        {
            count(&photo_of(pattern)?);
        }
        for colour in 0..3 {
            let photo = photo_of(Pattern::Primary(colour))?;
            for (block, plain) in plain
                .iter_mut()
                .enumerate()
                .filter_map(|(block, plain)| Some((block, plain.as_mut()?)))
            {
                let values = blocks.pixels(block).map(|pixel| f64::from(photo.rgb[pixel][colour]));
                plain.primaries[colour] =
                    values.clone().sum::<f64>() / (255 * values.count()) as f64;
            }
        }
        Ok(Self { plain, bands })
    }

    /// For each band, with its number of pixels: each later pattern's light between black at 0 and
    /// white at 1, if the camera has this response.
    fn lights(&self, camera: Response) -> impl Iterator<Item = (f64, Vec<f64>)> {
        let lights: [f64; 256] = std::array::from_fn(|value| camera.light(value as f64 / 255.0));
        self.bands.iter().map(move |band| {
            let sums: Vec<f64> = band
                .histograms
                .iter()
                .map(|histogram| {
                    histogram
                        .iter()
                        .zip(lights)
                        .map(|(&count, light)| f64::from(count) * light)
                        .sum()
                })
                .collect();
            (
                band.histograms[0].iter().sum::<u32>().into(),
                sums[2..].iter().map(|sum| (sum - sums[0]) / (sums[1] - sums[0])).collect(),
            )
        })
    }

    /// Each grey's signal and light, with a weight.
    pub(crate) fn greys(&self, camera: Response) -> impl Iterator<Item = [f64; 3]> {
        self.lights(camera).flat_map(|(weight, lights)| {
            GREYS
                .into_iter()
                .zip(lights)
                .map(move |(grey, light)| [f64::from(grey) / 255.0, light, weight])
        })
    }

    /// Each dither's true and measured light, with a weight.
    pub(crate) fn dithers(&self, camera: Response) -> impl Iterator<Item = [f64; 3]> {
        self.lights(camera).flat_map(|(weight, lights)| {
            DITHERED_SIXTEENTHS
                .into_iter()
                .zip(lights.into_iter().skip(GREYS.len()))
                .map(move |(sixteenths, light)| [f64::from(sixteenths) / 16.0, light, weight])
        })
    }
}
