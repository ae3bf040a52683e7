//! A room that does not exist, for trying calibration without hardware.
//!
//! The simulation shares no code with the solver, and is built differently on purpose: its screen
//! is a sum of waves, and its lenses follow other laws. It also has faults that the solver has no
//! terms for: a dent in the screen, ripples in every lens, mottled paint, and stray light.

mod assessment;
mod optics;
mod photos;

use std::f64::consts::{PI, TAU};

use glam::{DQuat, DVec2, DVec3};
use perigon_config::Site;

pub use self::assessment::Assessment;
use self::optics::SimulatedLens;

/// How far the screen's waves take it from a true cylinder, in radii; on a ring of 8 m, 0.005 is 2
/// cm.
const RADIUS_ERROR: f64 = 0.005;
const DENT: f64 = 0.0005;
const MARK_COLUMNS: usize = 12;

/// A screen, and a projector and a camera for each of a site's projectors.
pub struct SimulatedRoom {
    seed: u64,
    wall_pixels: [u32; 2],
    height: f64,
    /// Each wave's number round the ring, size, phase, and how much it leans.
    waves: Vec<[f64; 4]>,
    dent: DVec2,
    projectors: Vec<Projector>,
    cameras: Vec<Camera>,
}

struct Projector {
    lens: SimulatedLens,
    /// The projector's white on the wall, in the middle of its picture.
    white: DVec3,
    throw: f64,
    gamma: f64,
    black: f64,
}

struct Camera {
    lens: SimulatedLens,
    gain: DVec3,
    /// The camera's gamma. With none, the camera encodes as sRGB.
    gamma: Option<f64>,
}

impl SimulatedRoom {
    /// A random room for a site. The same seed gives the same room.
    pub fn new(site: &Site, camera_pixels: [u32; 2], seed: u64) -> Self {
        let mut rng = fastrand::Rng::with_seed(seed);
        let count = site.projectors.len() as f64;
        let height = site.wall.height_per_radius();
        let mut off_by = |max: f64| max * (2.0 * rng.f64() - 1.0);
        let waves = (2..=6)
            .map(|number| {
                [
                    f64::from(number),
                    RADIUS_ERROR * (0.7 + off_by(0.3)) / f64::from(number - 1),
                    off_by(PI),
                    off_by(0.5),
                ]
            })
            .collect();
        let mut room = Self {
            seed,
            wall_pixels: site.wall.pixels,
            height,
            waves,
            dent: DVec2::new(off_by(0.5), 0.5 + off_by(0.3)),
            projectors: Vec::new(),
            cameras: Vec::new(),
        };
        for (index, described) in site.projectors.iter().enumerate() {
            let u = (index as f64 + 0.5 + off_by(0.02)) / count;
            // Each hangs above the wall's top, across the ring from its picture, and every third upside down.
            let roll = if index % 3 == 1 { PI } else { 0.0 } + off_by(0.015);
            let position = DVec3::new(off_by(0.05), -0.06 + off_by(0.03), -0.25 + off_by(0.1));
            let tilt = -0.06 + off_by(0.05);
            let lens = room.aimed_lens(
                u,
                position,
                [off_by(0.02), tilt, roll],
                described.pixels,
                0.59 / count,
                true,
                &mut off_by,
            );
            let brightness = if index == 0 {
                1.0
            } else if index == 1 {
                0.85
            } else {
                0.925 + off_by(0.075)
            };
            let white = DVec3::new(1.0 + off_by(0.04), 1.0, 1.0 + off_by(0.04)) * brightness;
            let throw = 1.0 - position.z;
            room.projectors.push(Projector {
                lens,
                white,
                throw,
                gamma: 2.2 + off_by(0.2),
                black: 0.003 + off_by(0.0008),
            });

            let position = DVec3::new(off_by(0.15), 0.05 + off_by(0.1), -0.1 + off_by(0.15));
            let roll = if index == 2 { PI } else { 0.0 } + off_by(0.03);
            let angles = [off_by(0.02), -(height / 2.0 - position.y).atan2(1.0 - position.z), roll];
            let lens = room.aimed_lens(
                u + (0.3 + off_by(0.05)) / count,
                position,
                angles,
                camera_pixels,
                0.72 / count,
                false,
                &mut off_by,
            );
            let gain =
                DVec3::new(1.0 + off_by(0.08), 1.0, 1.0 + off_by(0.08)) * (0.62 + off_by(0.08));
            room.cameras.push(Camera {
                lens,
                gain,
                gamma: (index % 2 == 1).then(|| 2.1 + off_by(0.15)),
            });
        }
        room
    }

    /// Knocks a projector by about half a degree.
    pub fn bump_projector(&mut self, projector: usize) {
        self.projectors[projector]
            .lens
            .turn(DQuat::from_scaled_axis(DVec3::new(0.004, -0.007, 0.003)));
    }

    /// Knocks a camera by about a fifth of a degree.
    pub fn bump_camera(&mut self, camera: usize) {
        self.cameras[camera].lens.turn(DQuat::from_scaled_axis(DVec3::new(0.002, 0.003, 0.0)));
    }

    /// `marks.csv`, as somebody would note it who finds each mark to a third of a pixel. The cameras
    /// are called c1, c2 and so on.
    pub fn marks(&self) -> String {
        let mut rng = fastrand::Rng::with_seed(self.seed);
        let mut text = "camera,x,y,u,v\n".to_owned();
        for (number, camera) in (1..).zip(&self.cameras) {
            for wall in (0..2 * MARK_COLUMNS).map(|index| {
                DVec2::new((index / 2) as f64 / MARK_COLUMNS as f64, [0.05, 0.95][index % 2])
            }) {
                if let Some(pixel) = camera.lens.pixel_of(self.point(wall)) {
                    text += &format!(
                        "c{number},{:.2},{:.2},{:.7},{}\n",
                        pixel.x - 1.0 + rng.f64(),
                        pixel.y - 1.0 + rng.f64(),
                        wall.x,
                        wall.y
                    );
                }
            }
        }
        text
    }

    /// A lens that is zoomed, and if it `can_shift` shifted, so that it covers the wall to
    /// `reach_u` on both sides of u.
    #[expect(clippy::too_many_arguments)]
    fn aimed_lens(
        &self,
        u: f64,
        position: DVec3,
        [yaw, pitch, roll]: [f64; 3],
        pixels: [u32; 2],
        reach_u: f64,
        can_shift: bool,
        off_by: &mut impl FnMut(f64) -> f64,
    ) -> SimulatedLens {
        let facing = DQuat::from_rotation_y(u * TAU);
        let turn = facing
            * DQuat::from_rotation_y(yaw)
            * DQuat::from_rotation_x(pitch)
            * DQuat::from_rotation_z(roll);
        let wanted = (0..=16).flat_map(|step| {
            [-0.02, 1.02].map(|v| {
                self.point(DVec2::new(u + reach_u.min(0.16) * (f64::from(step) / 8.0 - 1.0), v))
            })
        });
        SimulatedLens::covering(facing * position, turn, pixels, wanted, can_shift, off_by)
    }

    fn radius(&self, wall: DVec2) -> f64 {
        let from_dent = DVec2::new(
            (wall.x - self.dent.x - (wall.x - self.dent.x).round()) * TAU,
            (wall.y - self.dent.y) * self.height,
        );
        let waves = self.waves.iter().map(|&[number, size, phase, lean]| {
            size * (number * wall.x * TAU + phase).sin()
                * (1.0 + lean * (wall.y - 0.5).clamp(-1.0, 1.0))
        });
        1.0 + waves.sum::<f64>() + DENT * (-from_dent.length_squared() / 0.02).exp()
    }

    fn point(&self, wall: DVec2) -> DVec3 {
        let radius = self.radius(wall);
        DVec3::new(
            radius * (wall.x * TAU).sin(),
            wall.y * self.height,
            radius * (wall.x * TAU).cos(),
        )
    }

    /// The point where a ray meets the screen, and its u and v.
    fn intersect(&self, from: DVec3, along: DVec3) -> (DVec3, DVec2) {
        let wall_of =
            |point: DVec3| DVec2::new(point.x.atan2(point.z) / TAU, point.y / self.height);
        let mut point = from + along * 1.5 / along.with_y(0.0).length();
        for _ in 0..4 {
            let outward = point.with_y(0.0);
            point += along * (self.radius(wall_of(point)) - outward.length())
                / along.dot(outward.normalize());
        }
        (point, wall_of(point))
    }

    /// The room's own light on the wall.
    fn ambient(&self, wall: DVec2) -> f64 {
        0.003 * (1.0 + 0.2 * (wall.x * TAU).sin() + 0.2 * (wall.y - 0.5))
    }
}

impl Projector {
    /// The pixel that lands on a point, and how bright its white is there as a part of `white`.
    fn reach(&self, point: DVec3) -> Option<(DVec2, f64)> {
        let pixel = self.lens.pixel_of(point)?;
        let ray = point - self.lens.position;
        let incidence = ray.normalize().dot(point.with_y(0.0).normalize());
        Some((
            pixel,
            (self.throw / ray.length()).powi(2) * incidence / self.lens.cosine(point).powi(3)
                * (1.0 - 0.18 * self.lens.off_middle(pixel).powi(2)),
        ))
    }

    fn light(&self, value: u8) -> f64 {
        self.black + (1.0 - self.black) * (f64::from(value) / 255.0).powf(self.gamma)
    }
}
