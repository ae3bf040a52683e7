//! What the simulated cameras see: light adds up, is blurred, encoded, and gets its noise.

use glam::{DVec2, Vec3};

use super::SimulatedRoom;
use crate::Photo;

/// The part of a picture's mean light that comes back from the rest of the ring.
const STRAY: f32 = 0.03;
/// The sensor's noise, in values of the photo.
const NOISE: f32 = 2.0;
const MIN_SEEN: f64 = 0.02;
const TABLE: usize = 1 << 14;

/// What one pixel of a camera looks at.
struct CameraPixel {
    /// The camera's own dimming and the paint's.
    dimming: f32,
    /// The room's light, and the other projectors' black.
    base: Vec3,
    /// The projector's pixel: the index of the one to its top left, how far on it lies, and its brightness.
    lit: Option<(usize, [f32; 2], f32)>,
}

impl SimulatedRoom {
    /// Gives a function that photographs a tinted picture on a projector, while the others show black.
    /// `None` if the camera hardly sees that projector.
    pub fn photographer(
        &self,
        camera: usize,
        projector: usize,
    ) -> Option<impl FnMut(&[u8], [u8; 3]) -> Photo> {
        let viewer = &self.cameras[camera];
        let shining = &self.projectors[projector];
        let seen = |pixel: DVec2| self.intersect(viewer.lens.position, viewer.lens.ray(pixel));
        let probes = (0..400).map(|index| {
            DVec2::new(f64::from(index % 20) + 0.5, f64::from(index / 20) + 0.5) / 20.0
                * viewer.lens.size
        });
        if (probes.filter(|&pixel| shining.reach(seen(pixel).0).is_some()).count() as f64)
            < 400.0 * MIN_SEEN
        {
            return None;
        }
        let [width, height] = shining.lens.size.as_usizevec2().to_array();
        let size = viewer.lens.size.as_usizevec2().to_array();
        let camera_pixel = |index: usize| {
            let pixel = DVec2::new((index % size[0]) as f64, (index / size[0]) as f64) + 0.5;
            let (point, wall) = seen(pixel);
            let paint = 1.0 + 0.004 * (wall.x * 400.0).sin() * (wall.y * 37.0).sin();
            let others =
                self.projectors.iter().enumerate().filter(|other| other.0 != projector).filter_map(
                    |(_, other)| Some(other.white * other.black * other.reach(point)?.1),
                );
            let lit = shining.reach(point).map(|(pixel, brightness)| {
                let at = (pixel - 0.5).clamp(DVec2::ZERO, shining.lens.size - 1.001);
                (
                    at.y as usize * width + at.x as usize,
                    (at - at.floor()).as_vec2().to_array(),
                    brightness as f32,
                )
            });
            CameraPixel {
                dimming: (paint * viewer.lens.cosine(point).powf(1.5)) as f32,
                base: (others.sum::<glam::DVec3>() + self.ambient(wall)).as_vec3(),
                lit,
            }
        };
        let camera_pixels: Vec<_> = (0..size[0] * size[1]).map(camera_pixel).collect();

        let encode = |light: f64| {
            viewer.gamma.map_or(
                if light < 0.003_130_8 {
                    12.92 * light
                } else {
                    1.055 * light.powf(1.0 / 2.4) - 0.055
                },
                |gamma| light.powf(gamma.recip()),
            )
        };
        let values: Vec<f32> = (0..TABLE)
            .map(|step| (255.0 * encode(step as f64 / (TABLE - 1) as f64)) as f32)
            .collect();
        let lights: [f32; 256] = std::array::from_fn(|value| shining.light(value as u8) as f32);
        let mut rng = fastrand::Rng::with_seed(self.seed ^ (camera * 64 + projector) as u64);
        let noise: Vec<f32> = (0..3 * (camera_pixels.len() + 100_000))
            .map(|_| 0.5 + NOISE * 2.0 * (rng.f32() + rng.f32() + rng.f32() - 1.5))
            .collect();
        let white = shining.white.as_vec3();
        let gain = viewer.gain.as_vec3() * (TABLE - 1) as f32;
        Some(move |picture: &[u8], tint: [u8; 3]| {
            let white =
                white * Vec3::from(tint.map(|is_lit| lights[usize::from(is_lit * u8::MAX)]));
            let mut light: Vec<_> =
                picture.iter().map(|&value| lights[usize::from(value)]).collect();
            [1, width, 1, width].into_iter().for_each(|step| {
                blur(&mut light, step, if step == 1 { width } else { width * height })
            });
            let stray = STRAY
                * (light.iter().step_by(7).map(|&light| f64::from(light)).sum::<f64>() * 7.0
                    / light.len() as f64) as f32;
            let pixel = |(line, noise): (&CameraPixel, &[f32; 3])| {
                let direct = line.lit.map_or(0.0, |(at, [right, down], brightness)| {
                    let row = |at: usize| light[at] + (light[at + 1] - light[at]) * right;
                    brightness * (row(at) + (row(at + width) - row(at)) * down)
                });
                let steps =
                    ((line.base + white * (direct + stray)) * gain * line.dimming + 0.5).as_uvec3();
                [0, 1, 2].map(|colour| {
                    (values[(steps[colour] as usize).min(TABLE - 1)] + noise[colour]) as u8
                })
            };
            Photo {
                size,
                rgb: camera_pixels
                    .iter()
                    .zip(&noise.as_chunks().0[rng.usize(..100_000)..])
                    .map(pixel)
                    .collect(),
            }
        })
    }
}

/// Blurs with the weights of a quarter, a half and a quarter, within each run of so many values.
fn blur(values: &mut [f32], step: usize, run: usize) {
    for line in values.chunks_mut(run) {
        let before = line.to_vec();
        let sums = before
            .iter()
            .zip(&before[step..])
            .zip(&before[2 * step..])
            .map(|((a, b), c)| (a + 2.0 * b + c) / 4.0);
        line[step..].iter_mut().zip(sums).for_each(|(value, sum)| *value = sum);
    }
}
