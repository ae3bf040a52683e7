//! The opening, vector layers and flat worlds, against PROJ, GDAL and libvips.

mod desktop;
mod planes;
mod position;
mod shapes;

use std::f64::consts::TAU;

use image::RgbImage;
use serde_json::{Value, json};

use crate::support::*;

/// A picture of the wall, from the definitions in docs/mathematics.md alone.
#[derive(Clone, Copy, Debug)]
struct Wall {
    size: [f64; 2],
    at: [f64; 2],
    near_m: f64,
    opening_deg: f64,
}

impl Wall {
    /// ln(ρ / ρ_near) and the bearing in radians at a pixel, unless it lies in the cut.
    fn stripe(&self, [x, y]: [f64; 2]) -> Option<[f64; 2]> {
        let [width, height] = self.size;
        let up = (height - y) * TAU / width;
        let right = (x / width - 0.5) * TAU;
        let span = height * TAU / width;
        let k = self.opening_deg / 360.0;
        if k == 0.0 {
            return Some([up, right]);
        }
        let scale = (span / 2.0).powf(k);
        let [up, right] = [1.0 + k * (up - k * span) / scale, k * right / scale];
        Some([up.hypot(right).ln() / k, right.atan2(up) / k])
            .filter(|[_, bearing]| bearing.abs() <= TAU / 2.0)
    }

    /// The longitude and latitude at each pixel, by PROJ.
    fn ground(&self, pixels: &[[f64; 2]]) -> Vec<[f64; 2]> {
        let course = |&pixel: &[f64; 2]| {
            let [rise, bearing] = self.stripe(pixel).unwrap();
            (
                self.at,
                bearing.to_degrees(),
                2.0 * RADIUS_M * ((self.near_m / RADIUS_M / 2.0).tan() * rise.exp()).atan(),
            )
        };
        travel(pixels.iter().map(course))
    }

    /// Draws the wall with these features alone, on black.
    fn render(&self, features: &[Value], words: &str) -> RgbImage {
        let scratch = Scratch::new();
        let file = scratch.write(
            "a.geojson",
            json!({ "type": "FeatureCollection", "features": features }).to_string(),
        );
        self.render_on_black(&format!("--vector {file} {words}"))
    }

    fn render_on_black(&self, words: &str) -> RgbImage {
        let scratch = Scratch::new();
        let Self { size: [width, height], at: [lon, lat], near_m, opening_deg } = self;
        scratch.write("0/0/0.png", plain_png([0; 3]));
        let size = if words.contains("--projector") {
            String::new()
        } else {
            format!("--size {width}x{height}")
        };
        render(&format!(
            "--bare --tiles {} {size} --at {lat},{lon} --near {near_m} --opening {opening_deg} {words}",
            scratch.path("")
        ))
    }
}

/// Where each course leads: from a longitude and latitude, at a bearing in degrees, for some metres.
fn travel(courses: impl Iterator<Item = ([f64; 2], f64, f64)>) -> Vec<[f64; 2]> {
    let scratch = Scratch::new();
    let lines = courses
        .map(|([lon, lat], bearing_deg, metres)| format!("{lat} {lon} {bearing_deg} {metres}\n"));
    let answer = tool("geod +a=6378137 +b=6378137 -f %.13f")
        .arg(scratch.write("courses", lines.collect::<String>()))
        .succeeds();
    answer
        .lines()
        .map(|line| [1, 0].map(|word| line.split_whitespace().nth(word).unwrap().parse().unwrap()))
        .collect()
}

fn feature(kind: &str, coordinates: Value, properties: Value) -> Value {
    json!({ "type": "Feature", "geometry": { "type": kind, "coordinates": coordinates }, "properties": properties })
}

/// The light of one colour around a pixel.
struct Blot {
    total: f64,
    middle: [f64; 2],
    /// The blot's shorter axis as a fraction of its longer.
    roundness: f64,
}

impl Blot {
    fn around(
        picture: &RgbImage,
        colour: usize,
        [x, y]: [f64; 2],
        [right, down]: [i32; 2],
    ) -> Self {
        let pixels = (-right..=right)
            .flat_map(|dx| (-down..=down).map(move |dy| (x as i32 + dx, y as i32 + dy)));
        let light = |(x, y): (i32, i32)| {
            (
                [x, y].map(|px| f64::from(px) + 0.5),
                linear(picture[(x.rem_euclid(picture.width() as i32) as u32, y as u32)][colour]),
            )
        };
        let lights: Vec<_> = pixels.map(light).collect();
        let total: f64 = lights.iter().map(|light| light.1).sum();
        let mean = |of: &dyn Fn([f64; 2]) -> f64| {
            lights.iter().map(|&(at, light)| of(at) * light).sum::<f64>() / total
        };
        let middle = [0, 1].map(|axis| mean(&|at| at[axis]));
        let [xx, xy, yy] = [(0, 0), (0, 1), (1, 1)]
            .map(|(a, b)| mean(&|at| (at[a] - middle[a]) * (at[b] - middle[b])));
        let spread = (xx - yy).hypot(2.0 * xy);
        Self { total, middle, roundness: ((xx + yy - spread) / (xx + yy + spread)).sqrt() }
    }

    fn off_px(&self, [x, y]: [f64; 2]) -> f64 {
        (self.middle[0] - x).hypot(self.middle[1] - y)
    }
}

/// The greatest error. Unlike `f64::max`, this lets no NaN pass.
fn worst(errors: impl IntoIterator<Item = f64>) -> f64 {
    errors.into_iter().map(f64::abs).max_by(f64::total_cmp).unwrap()
}
