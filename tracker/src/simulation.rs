//! A camera that is not there, for the demo and the benchmark. It sees the whole wall.

use std::f64::consts::TAU;
use std::sync::Arc;
use std::time::Duration;

use opencv::core::Mat;
use opencv::prelude::*;
use parking_lot::Mutex;
use perigon_geometry::WallPoint;

use crate::capture::Frames;

const CAMERA_PX: [usize; 2] = [1280, 360];
const FRAME: Duration = Duration::from_millis(33);
const TREMOR: [f64; 2] = [8.0 / 8192.0, 8.0 / 928.0];

/// Where a visitor means to point, if the laser is on.
pub(crate) type Aim = Arc<Mutex<Option<WallPoint>>>;

/// A camera that sees the whole wall. Drifting patches of light stand for the imagery.
pub(crate) struct SimulatedCamera {
    aim: Aim,
    frame: usize,
    wall: Vec<u8>,
}

impl SimulatedCamera {
    pub(crate) fn new(aim: Aim) -> Self {
        Self { aim, frame: 0, wall: imagery(CAMERA_PX) }
    }
}

impl Frames for SimulatedCamera {
    fn next(&mut self, frame: &mut Mat) -> bool {
        std::thread::sleep(FRAME);
        self.frame += 1;
        self.wall.rotate_left(3);
        let mut bgr = self.wall.clone();
        if let Some(aim) = *self.aim.lock() {
            let shake =
                |axis: usize| TREMOR[axis] * (self.frame as f64 * [0.29, 0.23][axis] * TAU).sin();
            add_dot(
                &mut bgr,
                CAMERA_PX[0],
                [
                    (aim.u + shake(0)) * CAMERA_PX[0] as f64 - 0.5,
                    (aim.v + shake(1)) * CAMERA_PX[1] as f64 - 0.5,
                ],
            );
        }
        to_mat(&bgr, CAMERA_PX[1]).map(|made| *frame = made).is_ok()
    }
}

pub(crate) fn imagery([width, height]: [usize; 2]) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(1);
    let pixel = |index: usize| {
        let (x, y) = ((index % width) as f64 / width as f64 * TAU, (index / width) as f64 / 60.0);
        let land = (5.0 * x + y.sin()).sin() * (y + (3.0 * x).cos()).cos();
        let colour = if land > 0.6 {
            [150, 150, 150]
        } else if land > 0.0 {
            [60, 100, 115]
        } else {
            [70, 35, 15]
        };
        colour.map(|value| value + rng.u8(..8))
    };
    (0..width * height).flat_map(pixel).collect()
}

/// Adds a red dot, which wraps round as the wall does.
pub(crate) fn add_dot(bgr: &mut [u8], width: usize, [x, y]: [f64; 2]) {
    let (pixels, _) = bgr.as_chunks_mut::<3>();
    for (px, py) in (0..225)
        .map(|i| (x.round() + f64::from(i % 15 - 7), y.round() + f64::from(i / 15 - 7)))
        .filter(|at| at.1 >= 0.0)
    {
        let glow = (-((px - x).powi(2) + (py - y).powi(2)) / 6.0).exp();
        if let Some(pixel) =
            pixels.get_mut(py as usize * width + px.rem_euclid(width as f64) as usize)
        {
            *pixel =
                [0, 1, 2].map(|c| pixel[c].saturating_add(([50.0, 60.0, 400.0][c] * glow) as u8));
        }
    }
}

pub(crate) fn to_mat(bgr: &[u8], height: usize) -> opencv::Result<Mat> {
    Mat::from_slice(bgr)?.reshape(3, height as i32)?.try_clone()
}
