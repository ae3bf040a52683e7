//! Structured light through a running show, seen by a camera that looks at its window.

use std::f64::consts::TAU;
use std::io::Write;
use std::net::TcpListener;
use std::time::Duration;

use image::{ImageFormat, RgbImage, imageops};

use super::*;

const HEIGHT: f64 = 0.7;

/// A pinhole that looks at the middle of the wall of a cylinder with radius 1.
struct Pinhole {
    at: [f64; 3],
    focal_px: f64,
    size: [f64; 2],
}

const PROJECTOR: Pinhole =
    Pinhole { at: [-0.05, 0.33, -0.2], focal_px: 330.0, size: [320.0, 200.0] };
const CAMERA: Pinhole = Pinhole { at: [0.1, 0.37, 0.0], focal_px: 370.0, size: [640.0, 360.0] };

impl Pinhole {
    fn pixel_of(&self, [u, v]: [f64; 2]) -> [f64; 2] {
        let (sin, cos) = ((u - 0.5) * TAU).sin_cos();
        let ray = [sin - self.at[0], v * HEIGHT - self.at[1]];
        [0, 1].map(|axis| self.size[axis] / 2.0 + self.focal_px * ray[axis] / (cos - self.at[2]))
    }

    fn wall_of(&self, pixel: [f64; 2]) -> [f64; 2] {
        let [right, down] =
            [0, 1].map(|axis| (pixel[axis] - self.size[axis] / 2.0) / self.focal_px);
        let [x, y, z] = self.at;
        let (a, b) = (right * right + 1.0, right * x + z);
        let reach = ((b * b - a * (x * x + z * z - 1.0)).sqrt() - b) / a;
        [0.5 + (x + reach * right).atan2(z + reach) / TAU, (y + reach * down) / HEIGHT]
    }
}

/// Serves MJPEG to one client, until that leaves.
fn film(listener: &TcpListener, x: &Xvfb, window: &Window) -> Option<()> {
    let sources = ImageBuffer::from_fn(640, 360, |x, y| {
        let [x, y] = PROJECTOR.pixel_of(CAMERA.wall_of([x, y].map(|px| f64::from(px) + 0.5)));
        Rgb([x as f32 - 0.5, y as f32 - 0.5, 0.0])
    });
    let mut client = listener.accept().ok()?.0;
    client
        .write_all(b"HTTP/1.0 200 OK\r\nContent-Type: multipart/x-mixed-replace;boundary=b\r\n\r\n")
        .ok()?;
    let mut shown = RgbImage::default();
    let mut jpeg = Vec::new();
    loop {
        let picture = x.screenshot(window);
        if picture != shown {
            let seen = |Rgb([x, y, _]): Rgb<f32>| {
                imageops::interpolate_bilinear(&picture, x, y).map_or(0, |pixel| pixel[1])
            };
            let photo = RgbImage::from_fn(640, 360, |x, y| {
                Rgb([srgb(0.005 + 0.7 * linear(seen(sources[(x, y)]))); 3])
            });
            jpeg = encode(photo, ImageFormat::Jpeg);
            shown = picture;
        }
        let head =
            format!("--b\r\nContent-Type: image/jpeg\r\nContent-Length: {}\r\n\r\n", jpeg.len());
        client.write_all(&[head.as_bytes(), &jpeg, b"\r\n"].concat()).ok()?;
        std::thread::sleep(Duration::from_millis(25));
    }
}

#[test]
fn one_command_shows_the_patterns_films_them_and_changes_the_running_show_and_the_tracker() {
    let x = Xvfb::start(&["320x200"]);
    let scratch = Scratch::new();
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let marks =
        [0.42, 0.5, 0.58].into_iter().flat_map(|u| [[u, 0.1], [u, 0.9]]).map(|wall @ [u, v]| {
            let [x, y] = CAMERA.pixel_of(wall);
            format!("eye,{},{},{u},{v}\n", x - 0.5, y - 0.5)
        });
    scratch.write("marks.csv", format!("camera,x,y,u,v\n{}", marks.collect::<String>()));
    let site = scratch.write(
        "site.toml",
        format!(
            "[wall]\npixels = [2048, 228]\ndiameter_m = 10\nheight_m = 3.5\n[[projector]]\npixels = [320, 200]\n\
             [tracker]\nmarks = 'marks.csv'\n[[camera]]\nid = 'eye'\nsource = 'http://{}/eye.mjpg'\n{}",
            listener.local_addr().unwrap(),
            crate::projectors::NO_LABELS
        ),
    );
    let state_dir = format!("--site {site} --state-dir {}", scratch.path("state"));
    let show = Running::start(&mut x.perigon(&format!("run {state_dir}")));
    let window = x.windows().remove(0);
    let mut calibrate = tracker(&format!(
        "calibrate {state_dir} --show {}",
        show.url.trim_start_matches("http://")
    ));
    std::thread::scope(|scope| {
        scope.spawn(|| film(&listener, &x, &window));
        // A failure must not leave the camera waiting for its client.
        let output = calibrate.output().unwrap();
        drop(std::net::TcpStream::connect(listener.local_addr().unwrap()));
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    });

    let map = stmap(&site, "p1");
    for part in [[0.1, 0.15], [0.5, 0.5], [0.9, 0.3], [0.3, 0.85]] {
        let found = wall_at(&map, part).unwrap();
        let truth = PROJECTOR.wall_of([part[0] * 320.0, part[1] * 200.0]);
        let error_px = ((found[0] - truth[0]) * 2048.0).hypot((found[1] - truth[1]) * 228.0);
        assert!(error_px < 1.0, "{part:?} is {error_px} px off");
    }
    x.comes_to_show(&window, &render(&format!("--site {site} --projector p1")));

    let dot = |number: u32| {
        let glow = |x: u32, y: u32| {
            255.0 * (-(f64::from(x) - 400.0).hypot(f64::from(y) - 120.0).powi(2) / 8.0).exp()
        };
        RgbImage::from_fn(640, 360, |x, y| {
            Rgb([if number > 3 { glow(x, y) as u8 } else { 0 }, 0, 0])
        })
    };
    for number in 0..12 {
        dot(number).save(scratch.path(&format!("{number}.png"))).unwrap();
    }
    tool(&format!("ffmpeg -i {} -c:v ffv1 {}", scratch.path("%d.png"), scratch.path("dot.mkv")))
        .succeeds();
    std::fs::write(
        &site,
        std::fs::read_to_string(&site).unwrap().replace("marks = 'marks.csv'", ""),
    )
    .unwrap();
    let frames =
        tracker(&format!("track --site {site} --json --camera {}", scratch.path("dot.mkv")))
            .succeeds();
    let last: serde_json::Value = serde_json::from_str(frames.lines().last().unwrap()).unwrap();
    let pointer = &last["pointers"][0];
    let [u, v] = CAMERA.wall_of([400.5, 120.5]);
    assert!(
        (pointer["u"].as_f64().unwrap() - u).abs() < 1.0 / 2048.0
            && (pointer["v"].as_f64().unwrap() - v).abs() < 1.0 / 228.0,
        "{last}, {u}, {v}"
    );
    assert_eq!(show.stop(), NO_WARNINGS);
}
