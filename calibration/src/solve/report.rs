//! How good a calibration is, on spots that it was not fitted to.

use glam::DVec2;
use image::{Rgb, RgbImage};
use serde::Serialize;

use crate::mesh::{Locator, Mesh};

const PICTURE_WIDTH: u32 = 2048;
const TINTS: [[u8; 3]; 3] = [[28, 40, 70], [44, 34, 62], [24, 50, 56]];

/// How accurate a calibration is. Errors are in pixels of the wall.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Report {
    /// Each projector's accuracy, in the site's order.
    pub projectors: Vec<Accuracy>,
    /// Each pair that one camera saw on the same spots: how far apart their pictures lie there.
    pub overlaps: Vec<Accuracy>,
    /// How far the marks lie from where they were said to be.
    pub marks: Accuracy,
    /// The greatest difference between the screen's radius and its mean, as a part of that.
    pub out_of_true: f64,
    /// What an operator should know, though it is no cause for refusal.
    pub warnings: Vec<String>,
    /// Each spot's place on the wall, and its error.
    #[serde(skip)]
    pub(super) spots: Vec<(DVec2, f64)>,
    #[serde(skip)]
    pub(super) meshes: Vec<Mesh>,
}

/// The accuracy of one projector, one overlap, or the marks.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Accuracy {
    /// The projector's id, the ids of two that overlap, or `marks`.
    pub name: String,
    /// The part of the picture or the overlap, as far as it lies on the wall, that the cameras saw.
    pub coverage: f64,
    /// How many spots were checked.
    pub spots: usize,
    /// The root mean square of the spots' errors.
    pub rms_px: f64,
    /// The error that 99 in 100 spots stay under.
    pub p99_px: f64,
}

impl Accuracy {
    pub(super) fn new(name: String, coverage: f64, mut errors_px: Vec<f64>) -> Self {
        errors_px.sort_by(f64::total_cmp);
        let rms_px = (errors_px.iter().map(|error| error * error).sum::<f64>()
            / errors_px.len().max(1) as f64)
            .sqrt();
        Self {
            name,
            coverage,
            spots: errors_px.len(),
            rms_px,
            p99_px: errors_px.get(errors_px.len() * 99 / 100).copied().unwrap_or(0.0),
        }
    }
}

impl Report {
    /// The wall, with each projector's part tinted. Each checked spot is a dot: green at no error,
    /// yellow at half a pixel, red from one pixel on. What no projector reaches is magenta.
    pub fn picture(&self, height_per_radius: f64) -> RgbImage {
        let size =
            DVec2::new(1.0, height_per_radius / std::f64::consts::TAU) * f64::from(PICTURE_WIDTH);
        let size = size.clamp(DVec2::splat(64.0), DVec2::splat(4096.0)).round();
        let locators = self.meshes.iter().map(Locator::new).collect::<Vec<_>>();
        let mut picture = RgbImage::from_fn(size.x as u32, size.y as u32, |x, y| {
            let reaching = locators.iter().zip(TINTS.iter().cycle()).filter(|(locator, _)| {
                locator.at_wall((DVec2::new(x.into(), y.into()) + 0.5) / size).is_some()
            });
            Rgb(reaching
                .map(|(_, tint)| *tint)
                .reduce(|sum, tint| {
                    [0, 1, 2].map(|colour| sum[colour].saturating_add(tint[colour]))
                })
                .unwrap_or([200, 0, 160]))
        });
        let mut spots = self.spots.clone();
        spots.sort_by(|a, b| a.1.total_cmp(&b.1));
        for (wall, error_px) in spots.into_iter().filter(|spot| (0.0..1.0).contains(&spot.0.y)) {
            let at = (wall.with_x(wall.x.rem_euclid(1.0)) * size).as_uvec2();
            if let Some(pixel) = picture.get_pixel_mut_checked(at.x, at.y) {
                *pixel = Rgb([
                    (60.0 + 400.0 * error_px) as u8,
                    (440.0 - 440.0 * error_px).min(220.0) as u8,
                    70,
                ]);
            }
        }
        picture
    }
}

impl std::fmt::Display for Report {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        writeln!(
            f,
            "{:16}{:>8}{:>8}{:>8}{:>8}   in pixels of the wall, on spots that the fit did not use",
            "", "seen", "spots", "RMS", "99%"
        )?;
        for Accuracy { name, coverage, spots, rms_px, p99_px } in
            self.projectors.iter().chain(&self.overlaps)
        {
            writeln!(f, "{name:16}{:7.0}%{spots:8}{rms_px:8.2}{p99_px:8.2}", 100.0 * coverage)?;
        }
        if self.marks.spots > 0 {
            writeln!(
                f,
                "The {} sightings of marks fit to {:.2} pixels RMS.",
                self.marks.spots, self.marks.rms_px
            )?;
        }
        write!(f, "The screen is up to {:.2}% of its radius out of true.", 100.0 * self.out_of_true)
    }
}
