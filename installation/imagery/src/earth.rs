//! The embedded Earth: one plate carrée picture, from which Mercator tiles are cut on demand.

use std::ops::Range;
use std::sync::{Arc, LazyLock};

use image::{ImageFormat, RgbImage};
use perigon_frame::Picture;
use perigon_frame::resample::{Sides, picture, resample};
use perigon_geometry::{LatLon, TileId};

use crate::patch::{GUTTER, Patch, SIDE};

pub(crate) const CREDIT: &str = "NASA Earth Observatory";

/// The first level that has all the picture's detail: 8192 texels round, for its 5400.
pub(crate) const FINEST_LEVEL: u8 = 5;

static PICTURE: LazyLock<RgbImage> = LazyLock::new(|| {
    let decoded = image::load_from_memory_with_format(
        include_bytes!("../../assets/earth.jpg"),
        ImageFormat::Jpeg,
    );
    decoded.expect("the embedded Earth is a valid JPEG").into_rgb8()
});

/// Decodes the embedded picture ahead of need.
pub(crate) fn prepare() {
    LazyLock::force(&PICTURE);
}

/// The embedded Earth between two latitudes, from north to south, at a height in pixels.
pub fn world_map(latitudes: [f64; 2], height: u32) -> Arc<Picture> {
    let [top, bottom] =
        latitudes.map(|lat_deg| (0.5 - lat_deg / 180.0) * f64::from(PICTURE.height()));
    let step = (bottom - top) / f64::from(height);
    picture(
        &PICTURE,
        [(f64::from(PICTURE.width()) / step) as u32, height],
        Sides::Joined,
        &|x_px| x_px * step,
        &|y_px| top + y_px * step,
    )
}

/// Some rows of a tile of the embedded Earth. The others are left clear.
pub(crate) fn patch(tile: TileId, rows: Range<usize>) -> Patch {
    let [width, height] = [PICTURE.width(), PICTURE.height()].map(f64::from);
    let column_at = |x_px| tile.world_point(x_px - GUTTER as f64, 0.0).x * width;
    let row_at = |y_px| {
        let point = tile.world_point(0.0, rows.start as f64 + y_px - GUTTER as f64);
        (0.5 - LatLon::from(point).lat_deg / 180.0) * height
    };
    let size = [SIDE as u32, rows.len() as u32];
    let mut texels = resample(&PICTURE, size, Sides::Joined, &column_at, &row_at);
    texels.resize(SIDE * SIDE, [0; 4]);
    texels.rotate_right(rows.start * SIDE);
    Patch { texels }
}
