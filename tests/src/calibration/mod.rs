//! Calibration: by camera, by hand, and from other tools' files.

mod console;
mod files;
mod live;
mod room;

use image::{ImageBuffer, Rgb};

use crate::support::*;

type Stmap = ImageBuffer<Rgb<u16>, Vec<u16>>;

fn stmap(site: &str, projector: &str) -> Stmap {
    rendered(&mut perigon(&format!("render --site {site} --projector {projector} --pattern stmap")))
        .into_rgb16()
}

/// u, v and the blend weight at a point of the picture, from the four pixels round it. `None` at
/// the rim of the picture or of the wall.
fn wall_at(map: &Stmap, [x, y]: [f64; 2]) -> Option<[f64; 3]> {
    let (x, y) = (x * f64::from(map.width()) - 0.5, y * f64::from(map.height()) - 0.5);
    let mut sum = [0.0; 3];
    for (column, row) in [(0.0, 0.0), (1.0, 0.0), (0.0, 1.0), (1.0, 1.0)]
        .map(|(right, down)| (x.floor() + right, y.floor() + down))
    {
        let pixel = map
            .get_pixel_checked(column as i32 as u32, row as i32 as u32)
            .filter(|pixel| pixel.0 != [0; 3])?;
        let weight = (1.0 - (x - column).abs()) * (1.0 - (y - row).abs());
        for (sum, value) in sum.iter_mut().zip(pixel.0) {
            *sum += weight * f64::from(value) / 65_535.0;
        }
    }
    Some(sum)
}

fn tracker(words: &str) -> std::process::Command {
    program("perigon-tracker", words)
}
