//! Pictures at another size, through a Catmull-Rom filter that widens where it shrinks them.

use std::sync::Arc;

use image::RgbImage;

use crate::picture::Picture;

/// What lies beyond a picture's left and right.
#[derive(Clone, Copy, PartialEq)]
pub enum Sides {
    /// The picture's other side, as on a ring.
    Joined,
    /// The picture's outermost column, repeated.
    Open,
}

/// The result of [`resample`] as a [`Picture`], no larger than [`Picture::MAX_PX`].
pub fn picture(
    source: &RgbImage,
    size: [u32; 2],
    sides: Sides,
    column_at: &dyn Fn(f64) -> f64,
    row_at: &dyn Fn(f64) -> f64,
) -> Arc<Picture> {
    let size = size.map(|side| side.clamp(1, Picture::MAX_PX));
    let pixels = resample(source, size, sides, column_at, row_at);
    Arc::new(Picture::from_fn(size, |x, y| pixels[(y * size[0] + x) as usize]))
}

/// The whole of a picture, as large as fits into a box.
pub fn fitted(source: &RgbImage, box_px: [f64; 2]) -> Arc<Picture> {
    let own = [source.width(), source.height()].map(f64::from);
    let scale = (box_px[0] / own[0]).min(box_px[1] / own[1]);
    let size = own.map(|side| (side * scale).round().clamp(1.0, Picture::MAX_PX.into()));
    picture(
        source,
        size.map(|side| side as u32),
        Sides::Open,
        &|x_px| x_px * own[0] / size[0],
        &|y_px| y_px * own[1] / size[1],
    )
}

/// Resamples a picture to opaque pixels, row by row. `column_at` and `row_at` must rise, and lead from
/// a position in the result to one in the source, both in pixels from the edge.
///
/// The filter works first down the columns, where whole rows can be summed at once, then along the row.
/// It is not generic, so that it is compiled here, for speed, and not in each caller's crate.
pub fn resample(
    source: &RgbImage,
    size: [u32; 2],
    sides: Sides,
    column_at: &dyn Fn(f64) -> f64,
    row_at: &dyn Fn(f64) -> f64,
) -> Vec<[u8; 4]> {
    let [width, height] = [source.width(), source.height()].map(i64::from);
    let taps = |x| {
        if sides == Sides::Open {
            Taps::new(x, column_at).within(width)
        } else {
            Taps::new(x, column_at)
        }
    };
    let columns: Vec<Taps> = (0..size[0]).map(taps).collect();
    let left = columns.iter().map(|taps| taps.first).min().unwrap_or(0);
    let right =
        columns.iter().map(|taps| taps.first + taps.weights.len() as i64).max().unwrap_or(0);

    let mut pixels = Vec::with_capacity((size[0] * size[1]) as usize);
    let mut sums = vec![0.0f32; 3 * (right - left) as usize];
    for y in 0..size[1] {
        sums.fill(0.0);
        let rows = Taps::new(y, row_at).within(height);
        for (row, weight) in (rows.first..).zip(rows.weights) {
            let row = &source.as_raw()[(3 * width * row) as usize..][..3 * width as usize];
            let mut rest = &mut sums[..];
            let mut run = &row[3 * left.rem_euclid(width) as usize..];
            while !rest.is_empty() {
                let (sums, later) = rest.split_at_mut(run.len().min(rest.len()));
                sums.iter_mut()
                    .zip(run)
                    .for_each(|(sum, &value)| *sum += weight * f32::from(value));
                rest = later;
                run = row;
            }
        }
        pixels.extend(columns.iter().map(|taps| {
            let under = &sums.as_chunks::<3>().0[(taps.first - left) as usize..];
            let add = |sum: [f32; 3], (value, weight): (&[f32; 3], &f32)| {
                [0, 1, 2].map(|c| sum[c] + weight * value[c])
            };
            let [r, g, b] = under.iter().zip(&taps.weights).fold([0.5; 3], add);
            [r as u8, g as u8, b as u8, u8::MAX]
        }));
    }
    pixels
}

/// The source pixels that make up one pixel along one axis.
struct Taps {
    first: i64,
    weights: Vec<f32>,
}

impl Taps {
    fn new(index: u32, source_at: &dyn Fn(f64) -> f64) -> Self {
        let [before, centre, after] =
            [0.0, 0.5, 1.0].map(|part| source_at(f64::from(index) + part) - 0.5);
        let stretch = (after - before).clamp(1.0, 65_536.0);
        let first = (centre - 2.0 * stretch).ceil() as i64;
        let last = (centre + 2.0 * stretch).floor() as i64;
        let weight = |pixel: i64| match ((pixel as f64 - centre) / stretch).abs() as f32 {
            x @ ..1.0 => (1.5 * x - 2.5) * x * x + 1.0,
            x => ((2.5 - 0.5 * x) * x - 4.0) * x + 2.0,
        };
        let total: f32 = (first..=last).map(weight).sum();
        Self { first, weights: (first..=last).map(|pixel| weight(pixel) / total).collect() }
    }

    /// Confines the taps to a source of this length. The weights of pixels beyond an end go to that end.
    fn within(self, length: i64) -> Self {
        let [first, last] = [0, self.weights.len() as i64 - 1]
            .map(|offset| (self.first + offset).clamp(0, length - 1));
        let mut weights = vec![0.0; (last - first + 1) as usize];
        for (pixel, weight) in (self.first..).zip(self.weights) {
            weights[(pixel.clamp(first, last) - first) as usize] += weight;
        }
        Self { first, weights }
    }
}
