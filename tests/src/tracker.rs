//! `perigon-tracker` on video that FFmpeg has compressed.

use std::f64::consts::TAU;
use std::io::Write;
use std::process::{Command, Stdio};
use std::sync::LazyLock;

use image::RgbImage;
use serde_json::Value;

use crate::support::*;

const SIZE: [u32; 2] = [1280, 720];
pub(crate) const RED: [f64; 3] = [420.0, 70.0, 50.0];

/// The far north, with its ice.
static EARTH: LazyLock<RgbImage> =
    LazyLock::new(|| render("--bare --at 75,-40 --near 500km --size 2560x720"));

pub(crate) fn tracker(words: &str) -> Command {
    program("perigon-tracker", words)
}

/// Drifting imagery under clouds, at an exposure, with noise, and with dots at the given pixels.
pub(crate) fn film(
    path: &str,
    frames: u32,
    exposure: f64,
    dots: impl Fn(u32) -> Vec<([f64; 2], [f64; 3])>,
) {
    let encode = format!(
        "ffmpeg -v error -f rawvideo -pix_fmt rgb24 -s 1280x720 -r 30 -i - -c:v libx264 -preset veryfast -crf 20 -pix_fmt yuv420p {path}"
    );
    let mut ffmpeg = tool(&encode).stdin(Stdio::piped()).spawn().unwrap();
    let mut rng = fastrand::Rng::with_seed(12);
    let wall = RgbImage::from_fn(2560, SIZE[1], |x, y| {
        let (a, b) = (f64::from(x) / 47.0, f64::from(y) / 31.0);
        let cloud =
            (((a + 2.0 * b.sin()).sin() + (b * 0.7 + (a * 1.7).sin()).cos() + (a * 0.23).sin())
                - 1.3)
                .clamp(0.0, 1.0);
        image::Rgb(
            EARTH[(x, y)]
                .0
                .map(|value| ((f64::from(value) * (1.0 - cloud) + 255.0 * cloud) * exposure) as u8),
        )
    });
    let noise: Vec<i8> = (0..4_000_000).map(|_| rng.i8(-4..=4) + rng.i8(-4..=4)).collect();
    for frame in 0..frames {
        let rows = wall
            .chunks(3 * 2560)
            .flat_map(|row| &row[(frame * 7 % 1280 * 3) as usize..][..3 * 1280]);
        let mut rgb: Vec<u8> = rows
            .zip(&noise[rng.usize(..1_000_000)..])
            .map(|(value, &noise)| value.saturating_add_signed(noise))
            .collect();
        for ([x, y], colour) in dots(frame) {
            for (px, py) in (0..441)
                .map(|i| (x.round() + f64::from(i % 21 - 10), y.round() + f64::from(i / 21 - 10)))
            {
                let glow = (-((px - x).powi(2) + (py - y).powi(2)) / 8.0).exp();
                let pixel = &mut rgb[3 * (py as usize * 1280 + px as usize)..][..3];
                for c in 0..3 {
                    pixel[c] = pixel[c].saturating_add((colour[c] * glow) as u8);
                }
            }
        }
        ffmpeg.stdin.as_mut().unwrap().write_all(&rgb).unwrap();
    }
    drop(ffmpeg.stdin.take());
    assert!(ffmpeg.wait().unwrap().success());
}

fn lines(words: &str) -> Vec<Value> {
    tracker(&format!("track --json {words}"))
        .succeeds()
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

#[test]
fn a_dot_over_ice_and_cloud_is_found_to_a_fraction_of_a_pixel() {
    let scratch = Scratch::new();
    let path = |frame: u32| {
        [
            640.0 + 560.0 * (f64::from(frame) / 31.0).sin(),
            360.0 + 320.0 * (f64::from(frame) / 19.0).cos(),
        ]
    };
    let is_on = |frame: u32| (10..130).contains(&frame);
    let mut results = Vec::new();
    for (name, colour, exposure) in
        [("red", RED, 0.6), ("green", [60.0, 420.0, 70.0], 0.75), ("infrared", [330.0; 3], 0.5)]
    {
        let video = scratch.path(&format!("{name}.mp4"));
        film(&video, 150, exposure, |frame| {
            if is_on(frame) { vec![(path(frame), colour)] } else { Vec::new() }
        });
        let lines = lines(&format!("--camera {video}"));
        let mut squares = Vec::new();
        assert_eq!(lines.len(), 150);
        for (frame, line) in (0..).zip(&lines) {
            let pointers = line["pointers"].as_array().unwrap();
            assert!(
                line["frame"] == frame && pointers.len() <= is_on(frame).into(),
                "a false pointer with {name}: {line}"
            );
            for pointer in pointers {
                let error = |keys: [&str; 2]| {
                    (0..2)
                        .map(|axis| {
                            (pointer[keys[axis]].as_f64().unwrap() * f64::from(SIZE[axis])
                                - 0.5
                                - path(frame)[axis])
                                .powi(2)
                        })
                        .sum::<f64>()
                };
                assert!(pointer["id"] == 1 && error(["u", "v"]).sqrt() < 6.0, "{line}");
                squares.push(error(["raw_u", "raw_v"]));
            }
        }
        let rms = (squares.iter().sum::<f64>() / squares.len() as f64).sqrt();
        println!("{name}: found in {} of 120 frames, {rms:.3} px RMS", squares.len());
        results.push((squares.len(), rms));
    }
    assert!(results.iter().all(|&(found, rms)| found >= 119 && rms <= 0.3), "{results:?}");
}

/// The pixel at which a camera with a barrel lens, a little off the middle of the ring, sees a point.
fn seen_at(facing_u: f64, [u, v]: [f64; 2]) -> [f64; 2] {
    let angle = (u - facing_u) * TAU;
    let depth = angle.cos() + 0.1;
    let [x, y] = [(angle.sin() - 0.05) / depth, (v * 0.6 - 0.25) / depth];
    let bend = 1.0 - 0.15 * (x * x + y * y);
    [639.5 + 900.0 * x * bend, 359.5 + 900.0 * y * bend]
}

#[test]
fn a_dot_passes_from_camera_to_camera_across_u_0_as_one_pointer() {
    let scratch = Scratch::new();
    let truth =
        |frame: u32| [-0.14 + 0.28 * f64::from(frame) / 60.0, 0.3 + f64::from(frame) / 200.0];
    let mut marks = "camera;x;y;u;v\n".to_owned();
    for (id, facing_u) in [("left", -0.07), ("right", 0.07)] {
        for mark in (0..15)
            .map(|i| [facing_u + 0.05 * f64::from(i % 5 - 2), 0.05 + 0.45 * f64::from(i / 5)])
        {
            let [x, y] = seen_at(facing_u, mark);
            marks += &format!("{id};{x:.1};{y:.1};{:.4};{:.2}\n", mark[0].rem_euclid(1.0), mark[1])
                .replace('.', ",");
        }
        // An exit sign shines all the time, behind a mask.
        let dots = |frame| {
            let mut dots = vec![([30.0, 30.0], [60.0, 420.0, 70.0])];
            if (truth(frame)[0] - facing_u).abs() < 0.1 {
                dots.push((seen_at(facing_u, truth(frame)), RED));
            }
            dots
        };
        film(&scratch.path(&format!("{id}.mp4")), 60, 0.6, dots);
    }
    scratch.write("marks.csv", &marks);
    let camera =
        |id| format!("[[camera]]\nid = '{id}'\nsource = '{id}.mp4'\nmasks = [[10, 10, 50, 50]]\n");
    let site = scratch.write(
        "site.toml",
        format!(
            "[wall]\ndiameter_m = 10\nheight_m = 3\n[tracker]\nmarks = 'marks.csv'\n{}{}",
            camera("left"),
            camera("right")
        ),
    );
    let lines = lines(&format!("--site {site}"));
    assert_eq!(lines.len(), 120);
    for line in lines.iter().filter(|line| line["camera"] == "right") {
        let ([pointer], [u, v]) = (
            &line["pointers"].as_array().unwrap()[..],
            truth(line["frame"].as_u64().unwrap() as u32),
        ) else {
            panic!("{line}")
        };
        let (du, dv) =
            (pointer["raw_u"].as_f64().unwrap() - u, pointer["raw_v"].as_f64().unwrap() - v);
        assert!(
            pointer["id"] == 1 && ((du - du.round()) * 8192.0).hypot(dv * 928.0) < 3.0,
            "{line} for {u}, {v}"
        );
    }

    scratch.write("marks.csv", marks.replacen(";0,9300;0,50", ";0,9500;0,50", 1));
    assert_mentions(
        &tracker(&format!("track --json --site {site}")).fails(),
        &["camera left", "line 9"],
    );
    assert_mentions(
        &tracker(&format!("track --json --camera {site}.mp4")).fails(),
        &["camera c1", "no file"],
    );
}

#[test]
fn a_file_whose_name_holds_a_time_is_not_taken_for_an_address() {
    let scratch = Scratch::new();
    let video = scratch.path("10:00.mp4");
    tool(&format!("ffmpeg -v error -f lavfi -i color=gray:s=320x240 -frames:v 3 {video}"))
        .succeeds();
    let printed =
        tracker("track --json --camera 10:00.mp4").current_dir(scratch.path("")).succeeds();
    assert_eq!(printed.lines().count(), 3);
}

#[test]
fn a_stream_that_ends_or_freezes_is_reported_and_picked_up_again() {
    let port = std::net::TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
    let stream = |source: &str| {
        let words = format!(
            "ffmpeg -v quiet -re -f lavfi -i {source} -t 60 -f mpjpeg -q:v 5 -listen 1 http://127.0.0.1:{port}/"
        );
        Killed(tool(&words).stdin(Stdio::null()).spawn().unwrap())
    };
    let moving = "color=gray:s=320x240:r=20,noise=alls=20:allf=t";
    let frozen = "color=gray:s=320x240:r=20";
    let first = stream(moving);
    let sink = std::net::UdpSocket::bind("127.0.0.1:0").unwrap();
    let running = Running::start(&mut tracker(&format!(
        "track --camera http://me:hunter2@127.0.0.1:{port}/ --tuio {}",
        sink.local_addr().unwrap()
    )));
    assert_eq!(image::load_from_memory(&running.get("/cameras/c1.jpg").1).unwrap().width(), 320);
    assert_mentions(&running.text("/"), &["cameras/c1.jpg"]);
    let health_says =
        |words: &str| eventually(words, || running.text("/healthz").contains(words).then_some(()));
    drop(first);
    health_says("camera c1");
    let second = stream(frozen);
    health_says("frozen");
    drop(second);
    let _third = stream(moving);
    health_says("ok");
    assert!(
        running.log().contains("is back") && !running.log().contains("hunter2"),
        "{}",
        running.log()
    );
}
