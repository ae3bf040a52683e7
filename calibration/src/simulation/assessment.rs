//! The simulated wall as a visitor would see it, and how far a calibration is from the truth.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};
use image::{ImageBuffer, Pixel, Rgb, RgbImage};
use serde::Serialize;

use super::SimulatedRoom;

/// Evenness is judged on patches of so many pixels a side, which is about what an eye compares.
const PATCH_PX: u32 = 12;

/// How far a calibration is from the simulated truth. Errors are in pixels of the wall.
#[derive(Debug, Serialize)]
pub struct Assessment {
    /// How far apart two projectors put the same point, as an RMS.
    pub overlap_rms_px: f64,
    /// The furthest apart that two projectors put the same point.
    pub overlap_worst_px: f64,
    /// How far a point is from where it belongs.
    pub position_rms_px: f64,
    /// The greatest difference of any patch of a white wall from the mean, in any colour, as a part of it.
    pub white_unevenness: f64,
    /// The greatest difference of any patch of a black wall's brightness from the mean, in the
    /// dark, as a part of the mean.
    pub black_unevenness: f64,
}

/// The four pixels round a point, with their weights.
fn bilinear_taps<P: Pixel>(picture: &ImageBuffer<P, Vec<P::Subpixel>>, at: DVec2) -> [(P, f64); 4] {
    let at = (at - 0.5)
        .clamp(DVec2::ZERO, DVec2::new(picture.width().into(), picture.height().into()) - 1.001);
    let part = at - at.floor();
    [
        (0, 0, (1.0 - part.x) * (1.0 - part.y)),
        (1, 0, part.x * (1.0 - part.y)),
        (0, 1, (1.0 - part.x) * part.y),
        (1, 1, part.x * part.y),
    ]
    .map(|(right, down, weight)| (picture[(at.x as u32 + right, at.y as u32 + down)], weight))
}

impl SimulatedRoom {
    fn wall_at(&self, x: u32, y: u32) -> DVec2 {
        (DVec2::new(x.into(), y.into()) + 0.5) / DVec2::from(self.wall_pixels.map(f64::from))
    }

    /// Gives the light at a point of the wall, while each projector shows its picture.
    fn lighting<'a>(&'a self, pictures: &'a [RgbImage]) -> impl Fn(DVec2) -> DVec3 + 'a {
        let lights: Vec<[f64; 256]> = self
            .projectors
            .iter()
            .map(|projector| std::array::from_fn(|value| projector.light(value as u8)))
            .collect();
        move |wall| {
            let point = self.point(wall);
            let of_one =
                |((projector, picture), lights): ((&super::Projector, &RgbImage), &[f64; 256])| {
                    let (pixel, brightness) = projector.reach(point)?;
                    let parts = bilinear_taps(picture, pixel).map(|(values, weight)| {
                        DVec3::from(values.0.map(|value| lights[usize::from(value)])) * weight
                    });
                    Some(parts.into_iter().sum::<DVec3>() * projector.white * brightness)
                };
            self.projectors.iter().zip(pictures).zip(&lights).filter_map(of_one).sum()
        }
    }

    /// The wall, unrolled, while each projector shows its picture.
    pub fn view(&self, pictures: &[RgbImage]) -> RgbImage {
        let light = self.lighting(pictures);
        RgbImage::from_fn(self.wall_pixels[0], self.wall_pixels[1], |x, y| {
            Rgb(light(self.wall_at(x, y))
                .to_array()
                .map(|light| (255.0 * (1.2 * light).powf(1.0 / 2.2)) as u8))
        })
    }

    /// Assesses a calibration, from what each projector shows for the patterns `stmap`, `white` and
    /// `black`.
    pub fn assess(
        &self,
        stmaps: &[ImageBuffer<Rgb<u16>, Vec<u16>>],
        whites: &[RgbImage],
        blacks: &[RgbImage],
    ) -> Assessment {
        let [width, height] = self.wall_pixels;
        let scale = DVec2::new(width.into(), self.height * f64::from(width) / TAU);
        let mut positions = Vec::new();
        let mut overlaps = Vec::new();
        for wall in (3..height - 3)
            .step_by(5)
            .flat_map(|y| (0..width).step_by(5).map(move |x| self.wall_at(x, y)))
        {
            let error =
                |(projector, stmap): (&super::Projector, &ImageBuffer<Rgb<u16>, Vec<u16>>)| {
                    let pixel = projector.reach(self.point(wall))?.0;
                    let is_inside = pixel.min_element() > 0.5
                        && (projector.lens.size - pixel).min_element() > 0.5;
                    let parts = Some(bilinear_taps(stmap, pixel))
                        .filter(|parts| is_inside && parts.iter().all(|part| part.0.0 != [0; 3]))?;
                    let off = |Rgb([u, v, _]): Rgb<u16>| {
                        Some(DVec2::new(u.into(), v.into()) / 65_535.0 - wall)
                            .map(|off| off - DVec2::X * off.x.round())
                    };
                    Some(
                        parts
                            .into_iter()
                            .filter_map(|(values, weight)| Some(off(values)? * weight))
                            .sum::<DVec2>()
                            * scale,
                    )
                };
            let errors: Vec<_> = self.projectors.iter().zip(stmaps).filter_map(error).collect();
            positions.extend(errors.iter().map(|error| error.length()));
            overlaps.extend(errors.windows(2).map(|pair| pair[0].distance(pair[1])));
        }
        let rms = |errors: &[f64]| {
            (errors.iter().map(|error| error * error).sum::<f64>() / errors.len() as f64).sqrt()
        };
        Assessment {
            overlap_rms_px: rms(&overlaps),
            overlap_worst_px: overlaps.iter().copied().fold(0.0, f64::max),
            position_rms_px: rms(&positions),
            white_unevenness: self.unevenness(whites, |light| light),
            black_unevenness: self.unevenness(blacks, |light| {
                DVec3::splat(light.dot(DVec3::new(0.2126, 0.7152, 0.0722)))
            }),
        }
    }

    fn unevenness(&self, pictures: &[RgbImage], judged: fn(DVec3) -> DVec3) -> f64 {
        let [width, height] = self.wall_pixels;
        let light = self.lighting(pictures);
        let patch = |(left, top): (u32, u32)| {
            judged(
                (0..PATCH_PX.pow(2))
                    .map(|n| light(self.wall_at(left + n % PATCH_PX, top + n / PATCH_PX)))
                    .sum(),
            )
        };
        let corners = (3..height.saturating_sub(PATCH_PX + 3))
            .step_by(3 * PATCH_PX as usize)
            .flat_map(|top| (0..width).step_by(PATCH_PX as usize).map(move |left| (left, top)));
        let patches: Vec<_> = corners.map(patch).collect();
        let mean = patches.iter().sum::<DVec3>() / patches.len() as f64;
        patches.iter().map(|&patch| (patch / mean - 1.0).abs().max_element()).fold(0.0, f64::max)
    }
}
