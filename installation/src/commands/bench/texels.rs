//! How much of the tile pool a pixel reads, counted over the wall with the shader's twin in f64.

use perigon_geometry::{MIXED_PART, Panorama, PixelSize, Quality, WallPoint, detail_level};

const GRID: u32 = 128;

/// The mean number of filtered fetches for one probe, and of the bytes that no other pixel has read
/// already.
pub(super) fn reads_a_pixel(panorama: &Panorama, pixel: PixelSize, quality: Quality) -> [f64; 2] {
    let middle = |index: u32| (f64::from(index) + 0.5) / f64::from(GRID);
    let points = (0..GRID * GRID).map(|at| WallPoint::new(middle(at % GRID), middle(at / GRID)));
    let reads =
        points.filter_map(|point| detail_level(panorama, point, pixel, quality)).map(|level| {
            let bytes = 4.0 * 4f64.powf(level.ceil() - level - quality.lod_bias());
            let is_mixed = level > level.floor() && level < level.floor() + MIXED_PART;
            if is_mixed { [2.0, 1.25 * bytes] } else { [1.0, bytes] }
        });
    let sums = reads.fold([0.0; 2], |[fetches, bytes], one| [fetches + one[0], bytes + one[1]]);
    sums.map(|sum| sum / f64::from(GRID * GRID))
}
