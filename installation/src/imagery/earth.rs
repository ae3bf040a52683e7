//! The embedded Earth: one plate carrée picture, from which Mercator tiles are cut on demand.

use std::sync::{Arc, LazyLock};

use image::imageops::{crop_imm, thumbnail};
use image::{ImageFormat, RgbImage};
use perigon_geometry::{LatLon, TileId};
use perigon_renderer::Picture;

use super::patch::{Patch, SIDE, texel_centre_px};

pub(crate) const CREDIT: &str = "NASA Earth Observatory";

/// The first level that has all the picture's detail: 8192 texels round, for its 5400.
pub(super) const FINEST_LEVEL: u8 = 5;

static PICTURE: LazyLock<RgbImage> = LazyLock::new(|| {
    let decoded = image::load_from_memory_with_format(
        include_bytes!("../../assets/earth.jpg"),
        ImageFormat::Jpeg,
    );
    decoded.expect("the embedded Earth is a valid JPEG").into_rgb8()
});

/// The picture between two latitudes, from north to south, at a height in pixels.
pub(crate) fn world_map(latitudes: [f64; 2], height: u32) -> Arc<Picture> {
    let [top, bottom] =
        latitudes.map(|lat_deg| ((0.5 - lat_deg / 180.0) * f64::from(PICTURE.height())) as u32);
    let band = crop_imm(&*PICTURE, 0, top, PICTURE.width(), bottom - top);
    let map = thumbnail(&*band, height * PICTURE.width() / (bottom - top), height);
    Arc::new(Picture::from_fn(map.dimensions().into(), |x, y| {
        image::Pixel::to_rgba(&map[(x, y)]).0
    }))
}

/// Resamples the picture for a tile: first down the columns, where whole rows can be summed at
/// once, then along the row.
pub(super) fn patch(tile: TileId) -> Patch {
    let picture = &*PICTURE;
    let (width, height) = (i64::from(picture.width()), i64::from(picture.height()));
    let column_at = |x_px| tile.world_point(x_px, 0.0).x * width as f64;
    let row_at =
        |y_px| (0.5 - LatLon::from(tile.world_point(0.0, y_px)).lat_deg / 180.0) * height as f64;
    let columns: Vec<Taps> = (0..SIDE).map(|x| Taps::for_texel(x, column_at)).collect();
    let left = columns[0].first;
    let right = columns[SIDE - 1].first + columns[SIDE - 1].weights.len() as i64;

    let mut texels = Vec::with_capacity(SIDE * SIDE);
    let mut sums = vec![0.0f32; 3 * (right - left) as usize];
    for y in 0..SIDE {
        sums.fill(0.0);
        let rows = Taps::for_texel(y, row_at);
        for (row, weight) in (rows.first..).zip(rows.weights) {
            let row = &picture.as_raw()[(3 * width * row.clamp(0, height - 1)) as usize..]
                [..3 * width as usize];
            let (before, after) = row.split_at(3 * left.rem_euclid(width) as usize);
            let mut rest = &mut sums[..];
            for run in [after, before, after] {
                let (sums, later) = rest.split_at_mut(run.len().min(rest.len()));
                sums.iter_mut()
                    .zip(run)
                    .for_each(|(sum, &value)| *sum += weight * f32::from(value));
                rest = later;
            }
        }
        texels.extend(columns.iter().map(|taps| {
            let under = &sums.as_chunks::<3>().0[(taps.first - left) as usize..];
            let add = |sum: [f32; 3], (value, weight): (&[f32; 3], &f32)| {
                [0, 1, 2].map(|c| sum[c] + weight * value[c])
            };
            let [r, g, b] = under.iter().zip(&taps.weights).fold([0.5; 3], add);
            [r as u8, g as u8, b as u8, u8::MAX]
        }));
    }
    Patch { texels }
}

/// The source pixels that make up one texel along one axis, with Catmull-Rom weights.
struct Taps {
    first: i64,
    weights: Vec<f32>,
}

impl Taps {
    /// `source_at` maps a position in the tile to one in the source, both in pixels from the edge.
    fn for_texel(index: usize, source_at: impl Fn(f64) -> f64) -> Self {
        let centre_px = texel_centre_px(index);
        let centre = source_at(centre_px) - 0.5;
        let stretch = (source_at(centre_px + 0.5) - source_at(centre_px - 0.5)).max(1.0);
        let (first, last) =
            ((centre - 2.0 * stretch).ceil() as i64, (centre + 2.0 * stretch).floor() as i64);
        let weight = |pixel: i64| match ((pixel as f64 - centre) / stretch).abs() as f32 {
            x @ ..1.0 => (1.5 * x - 2.5) * x * x + 1.0,
            x => ((2.5 - 0.5 * x) * x - 4.0) * x + 2.0,
        };
        let total: f32 = (first..=last).map(weight).sum();
        Self { first, weights: (first..=last).map(|pixel| weight(pixel) / total).collect() }
    }
}
