//! Where things appear, from tile server to PNG, against PROJ.
//!
//! PROJ says which ground lies at some pixels of the wall, and where that is in Mercator. The test
//! paints a soft dot at each such place in the tiles, and finds the dots' centres in the picture.

use std::f64::consts::TAU;

use image::{GrayImage, ImageFormat, Luma, RgbImage};

use crate::support::*;

const WALL: [f64; 2] = [8192.0, 928.0];
const SPHERE: &str = "+a=6378137 +b=6378137";
const SIGMA_PX: f64 = 2.5;
const SEARCH_PX: i32 = 40;

struct View {
    lat: f64,
    lon: f64,
    near_m: f64,
    heading: f64,
    projection: &'static str,
}

impl View {
    /// The line for `geod` that leads to a point of the wall, from the definition of the wall alone.
    fn course(&self, [x, y]: [f64; 2]) -> String {
        let near = self.near_m / RADIUS_M;
        let rise = ((WALL[1] - y) * TAU / WALL[0]).exp();
        let distance = match self.projection {
            "stereographic" => 2.0 * ((near / 2.0).tan() * rise).atan(),
            "equidistant" => near * rise,
            _ => (near.sin() * rise).asin(),
        };
        format!(
            "{} {} {} {}\n",
            self.lat,
            self.lon,
            self.heading + (x / WALL[0] - 0.5) * 360.0,
            distance * RADIUS_M
        )
    }

    /// Points of the wall in the world square, whose side is 1.
    fn world_points(&self, points: &[[f64; 2]]) -> Vec<[f64; 2]> {
        let places = tool(&format!("geod {SPHERE} -f %.13f"))
            .answers(&points.iter().map(|&point| self.course(point)).collect::<String>());
        let metres = tool(&format!("proj -r +proj=merc {SPHERE} -f %.7f")).answers(&places);
        let parse = |line: &str| {
            let mut parts =
                line.split_whitespace().map(|part| part.parse::<f64>().unwrap() / (TAU * RADIUS_M));
            [0.5 + parts.next().unwrap(), 0.5 - parts.next().unwrap()]
        };
        metres.lines().map(parse).collect()
    }
}

#[derive(Clone, Copy)]
struct Dot {
    on_wall: [f64; 2],
    in_world: [f64; 2],
    sigma: f64,
}

fn apart(a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
    [(a[0] - b[0] + 0.5).rem_euclid(1.0) - 0.5, a[1] - b[1]]
}

/// 32 columns, the first on u = 0, and three rows. Dots are left out that reach into a polar cap,
/// or are so large that Mercator bends them.
fn dots(view: &View) -> Vec<Dot> {
    let points: Vec<_> =
        (0..96).map(|i| [f64::from(i / 3) * 256.03, 50.3 + f64::from(i % 3) * 413.4]).collect();
    let steps = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]].map(|[dx, dy]| {
        view.world_points(&points.iter().map(|[x, y]| [x + dx, y + dy]).collect::<Vec<_>>())
    });
    let dot = |(i, &on_wall): (usize, &[f64; 2])| {
        let pixel =
            [1, 2].map(|step| apart(steps[step][i], steps[0][i])).map(|[dx, dy]| dx.hypot(dy));
        Dot { on_wall, in_world: steps[0][i], sigma: SIGMA_PX * pixel[0].max(pixel[1]) }
    };
    points
        .iter()
        .enumerate()
        .map(dot)
        .filter(|dot| dot.sigma < 0.002 && (dot.in_world[1] - 0.5).abs() + 5.0 * dot.sigma < 0.5)
        .collect()
}

fn paint(dots: &[Dot], [level, x, y]: Tile) -> Vec<u8> {
    let side = 0.5f64.powi(level as i32);
    let world =
        |px: f64, py: f64| [(f64::from(x) + px / 256.0) * side, (f64::from(y) + py / 256.0) * side];
    let reaches = |dot: &&Dot| {
        apart(dot.in_world, world(128.0, 128.0))
            .iter()
            .all(|d| d.abs() < side / 2.0 + 5.0 * dot.sigma)
    };
    let near: Vec<_> =
        dots.iter().filter(|dot| dot.sigma > side / 1024.0).filter(reaches).collect();
    let light = |px, py| {
        let sigmas = near
            .iter()
            .map(|dot| apart(dot.in_world, world(px, py)).map(|d| d / dot.sigma))
            .map(|[dx, dy]| dx * dx + dy * dy);
        sigmas.filter(|&squared| squared < 25.0).map(|squared| (-squared / 2.0).exp()).sum()
    };
    encode(
        GrayImage::from_fn(256, 256, |px, py| {
            Luma([srgb(light(f64::from(px) + 0.5, f64::from(py) + 0.5))])
        }),
        ImageFormat::Png,
    )
}

/// How far the centre of the light around a point is from that point.
fn error_px(picture: &RgbImage, [x, y]: [f64; 2]) -> f64 {
    let mut sums = [0.0; 3];
    for py in y as i32 - SEARCH_PX..=y as i32 + SEARCH_PX {
        for px in x as i32 - SEARCH_PX..=x as i32 + SEARCH_PX {
            let light = linear(picture[(px.rem_euclid(WALL[0] as i32) as u32, py as u32)][1]);
            sums = [
                sums[0] + light * (f64::from(px) + 0.5 - x),
                sums[1] + light * (f64::from(py) + 0.5 - y),
                sums[2] + light,
            ];
        }
    }
    assert!(sums[2] > 20.0, "there is no dot at {x}, {y}");
    sums[0].hypot(sums[1]) / sums[2]
}

fn assert_positions(view: View) {
    let dots = dots(&view);
    assert!(dots.len() > 60);
    let painted = dots.clone();
    let server = TileServer::new(move |tile| Some(paint(&painted, tile)));
    let View { lat, lon, near_m, heading, projection } = view;
    let flags =
        format!("--at {lat},{lon} --near {near_m} --heading {heading} --projection {projection}");
    let picture = render(&format!("--bare {flags} --tiles {}", server.template()));
    let worst = dots.iter().map(|dot| error_px(&picture, dot.on_wall)).fold(0.0, f64::max);
    println!("worst of {} dots: {worst:.3} px  {flags}", dots.len());
    assert!(worst <= 0.25, "{worst} px with {flags}");
}

fn from_20_m_to_15000_km(lat: f64, lon: f64, heading: f64) {
    // In New York, 220 km is about the last at which the shader takes a series for the logarithm.
    for near_m in [20.0, 1e3, 220e3, 2e6, 8e6, 15e6] {
        assert_positions(View { lat, lon, near_m, heading, projection: "stereographic" });
    }
}

#[test]
fn in_new_york() {
    from_20_m_to_15000_km(40.779, -73.963, 0.0);
}

#[test]
fn on_the_date_line() {
    from_20_m_to_15000_km(-16.8, 180.0, 77.7);
}

#[test]
fn at_84_degrees() {
    from_20_m_to_15000_km(84.0, 31.0, -10.0);
}

#[test]
fn from_a_pole_and_200_m_from_the_antipode() {
    assert_positions(View {
        lat: -90.0,
        lon: 20.0,
        near_m: 2e6,
        heading: 0.0,
        projection: "stereographic",
    });
    assert_positions(View {
        lat: 40.4,
        lon: -3.7,
        near_m: 20_037_000.0,
        heading: 5.0,
        projection: "stereographic",
    });
}

#[test]
fn in_the_other_projections() {
    for (projection, near_m) in
        [("equidistant", 20.0), ("equidistant", 7e6), ("orthographic", 20.0), ("orthographic", 3e6)]
    {
        assert_positions(View { lat: -33.9, lon: 151.2, near_m, heading: 200.0, projection });
    }
}
