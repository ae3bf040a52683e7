//! How sharp both qualities are, and how free of false patterns, on every kind of wall.

use std::collections::HashMap;
use std::f64::consts::TAU;

use image::{ImageFormat, Rgb, RgbImage};

use crate::projectors::warp_pfm;
use crate::support::*;

const AMPLITUDE: f64 = 0.3;
const SIZE: [u32; 2] = [640, 240];
const SPAN: f64 = TAU * SIZE[1] as f64 / SIZE[0] as f64;

/// How a tile pyramid's levels were made.
#[derive(Clone, Copy, Debug)]
enum Levels {
    /// A level holds a pattern whole, or is grey if its texels are too large for it.
    Ideal,
    /// Each texel is the mean of what it covers, as in most real pyramids.
    Averaged,
}

/// A cosine in linear light, with so many waves round the equator.
fn grating(waves: f64, levels: Levels) -> TileServer {
    TileServer::new(move |[level, column, _]| {
        let texels = f64::from(256u32 << level);
        let half_texel_rad = TAU * waves / texels / 2.0;
        let amplitude = match levels {
            Levels::Ideal if waves < texels / 2.0 => AMPLITUDE,
            Levels::Ideal => 0.0,
            Levels::Averaged => AMPLITUDE * half_texel_rad.sin() / half_texel_rad,
        };
        let colour = |x| {
            let lon_rad = ((f64::from(column * 256 + x) + 0.5) / texels - 0.5) * TAU;
            Rgb([srgb(0.5 + amplitude * (waves * lon_rad).cos()); 3])
        };
        let row: Vec<_> = (0..256).map(colour).collect();
        Some(encode(RgbImage::from_fn(256, 256, |x, _| row[x as usize]), ImageFormat::Png))
    })
}

/// The longitude at a distance and a bearing from 0°, 0°.
fn lon_rad(distance_rad: f64, bearing_rad: f64) -> f64 {
    (distance_rad.sin() * bearing_rad.sin()).atan2(distance_rad.cos())
}

/// The longitude at a point of a stereographic wall of this span round 0°, 0°.
fn stereographic_lon_rad(near_rad: f64, span: f64, [u, v]: [f64; 2]) -> f64 {
    let distance_rad = 2.0 * ((near_rad / 2.0).tan() * ((1.0 - v) * span).exp()).atan();
    lon_rad(distance_rad, (u - 0.5) * TAU)
}

/// What is left of a grating, as parts of its amplitude, in the worst region of a picture.
#[derive(Debug)]
struct Response {
    at_4_px: f64,
    at_3_px: f64,
    /// Of any pattern, where the grating's period is under 1.5 pixels.
    false_pattern: f64,
}

impl Response {
    /// `phase` gives the grating's phase at a point of the picture, from 0 to 1 each way.
    fn of(picture: &RgbImage, phase: impl Fn([f64; 2]) -> f64) -> Self {
        let phase_px = |x, y| {
            phase([(x + 0.5) / f64::from(picture.width()), (y + 0.5) / f64::from(picture.height())])
        };
        // For each band of periods and each region: the pixels' values, with the grating's own.
        let mut regions = HashMap::<_, Vec<_>>::new();
        for (column, row, pixel) in picture.enumerate_pixels() {
            let [x, y] = [column, row].map(f64::from);
            let own = phase_px(x, y);
            let gradient = (phase_px(x + 0.01, y) - own).hypot(phase_px(x, y + 0.01) - own) / 0.01;
            let band = match TAU / gradient {
                3.9..4.2 => 0,
                2.9..3.15 => 1,
                1.35..1.5 => 2,
                ..1.35 => 3,
                _ => continue,
            };
            let seen = (linear(pixel[1]) - 0.5) / AMPLITUDE;
            regions.entry((band, column / 80, row / 80)).or_default().push((seen, own.cos()));
        }
        regions.retain(|_, pixels| pixels.len() >= 150);
        let mean = |pixels: &[(f64, f64)], of: fn(&(f64, f64)) -> f64| {
            pixels.iter().map(of).sum::<f64>() / pixels.len() as f64
        };
        let in_band = |wanted| regions.iter().filter(move |((band, ..), _)| *band == wanted);
        let contrast = |band| {
            let contrasts = in_band(band).map(|(_, pixels)| {
                mean(pixels, |(seen, own)| seen * own) / mean(pixels, |(_, own)| own * own)
            });
            contrasts.reduce(f64::min).expect("the picture shows no such period")
        };
        let patterns = (in_band(2).chain(in_band(3)))
            .map(|(_, pixels)| (2.0 * mean(pixels, |(seen, _)| seen * seen)).sqrt());
        Self {
            at_4_px: contrast(0),
            at_3_px: contrast(1),
            false_pattern: patterns.reduce(f64::max).expect("the picture shows no such period"),
        }
    }

    #[track_caller]
    fn assert_within(&self, name: &str, [at_4_px, at_3_px, false_pattern]: [f64; 3]) {
        println!("{name}: {self:.2?}");
        assert!(
            self.at_4_px >= at_4_px
                && self.at_3_px >= at_3_px
                && self.false_pattern <= false_pattern,
            "{name}: {self:?}"
        );
    }
}

fn render_grating(waves: f64, near_rad: f64, flags: &str) -> RgbImage {
    render_tiles(&grating(waves, Levels::Ideal), near_rad, flags)
}

fn render_tiles(server: &TileServer, near_rad: f64, flags: &str) -> RgbImage {
    let near_m = near_rad * RADIUS_M;
    render(&format!("--bare --at 0,0 --near {near_m} --tiles {} {flags}", server.template()))
}

/// A projector that is tilted so far that its pixels are twice as large at the top as at the bottom.
/// Returns where a point of its picture lands.
fn keystone([x, y]: [f64; 2]) -> [f64; 2] {
    let depth = 1.0 + y;
    [0.5 + 0.25 * (x - 0.5) / depth, 0.02 + 0.96 * depth.log2()]
}

/// A site with one projector of 320 by 320 pixels, whose warp is [`keystone`].
fn keystone_site(scratch: &Scratch, span: f64) -> String {
    scratch.write("keystone.pfm", warp_pfm(80, keystone));
    let projector = "[[projector]]\npixels = [320, 320]\nwarp = 'keystone.pfm'";
    scratch.write("site.toml", format!("[wall]\nspan = {span}\n{projector}"))
}

/// The span at which the pixels of [`keystone`] are square, down the middle of its picture.
const KEYSTONE_SPAN: f64 = 1.134;

#[test]
fn fine_keeps_gratings_that_pixels_can_show_and_stops_the_others() {
    // These wavelengths meet the levels in five different ways.
    for step in 0..5 {
        let waves = (12.0 + f64::from(step) / 5.0).exp2();
        let near_rad = f64::from(SIZE[0]) / waves / 4.5;
        for levels in [Levels::Ideal, Levels::Averaged] {
            let flags = "--size 640x240 --quality fine";
            let picture = render_tiles(&grating(waves, levels), near_rad, flags);
            Response::of(&picture, |at| waves * stereographic_lon_rad(near_rad, SPAN, at))
                .assert_within(&format!("{waves:.0} waves, {levels:?}"), [0.8, 0.65, 0.3]);
        }
    }
}

#[test]
fn fine_is_sharp_both_ways_where_the_ground_is_stretched() {
    let scratch = Scratch::new();
    let limits = [0.78, 0.62, 0.35];
    for (name, span, size) in [("squeezed", SPAN, "640x96"), ("drawn out", SPAN, "256x240")] {
        let site = scratch.write("site.toml", format!("[wall]\nspan = {span}"));
        let flags = format!("--site {site} --size {size} --quality fine");
        let picture = render_grating(3000.0, 0.015, &flags);
        Response::of(&picture, |at| 3000.0 * stereographic_lon_rad(0.015, span, at))
            .assert_within(name, limits);
    }

    // Towards the horizon, a pixel grows three times as long as it is wide.
    let site = scratch.write("site.toml", "[wall]\nspan = 1.178");
    let flags = format!("--site {site} --size 1280x240 --projection orthographic --quality fine");
    let phase = |[u, v]: [f64; 2]| {
        let distance_rad = (0.295f64.sin() * ((1.0 - v) * 1.178).exp()).asin();
        330.0 * lon_rad(distance_rad, (u - 0.5) * TAU)
    };
    Response::of(&render_grating(330.0, 0.295, &flags), phase)
        .assert_within("orthographic", limits);
}

#[test]
fn fine_is_sharp_all_over_a_tilted_projector() {
    let scratch = Scratch::new();
    let site = keystone_site(&scratch, KEYSTONE_SPAN);
    for waves in [3000.0, 3800.0, 4800.0] {
        let near_rad = 2560.0 / waves / 4.5;
        let flags = format!("--site {site} --projector p1 --quality fine");
        let phase = |at| waves * stereographic_lon_rad(near_rad, KEYSTONE_SPAN, keystone(at));
        Response::of(&render_grating(waves, near_rad, &flags), phase)
            .assert_within(&format!("{waves} waves"), [0.78, 0.62, 0.4]);
    }
}

#[test]
fn each_pixel_of_a_tilted_projector_shows_the_level_that_suits_it_in_fast() {
    let scratch = Scratch::new();
    let site = keystone_site(&scratch, KEYSTONE_SPAN);
    let server = TileServer::new(|[level, ..]| Some(plain_png([level as u8 * 10; 3])));
    for near_rad in [0.001, 0.00125, 0.0016] {
        let picture = render(&format!(
            "--bare --at 0,0 --near {} --site {site} --projector p1 --quality fast --tiles {}",
            near_rad * RADIUS_M,
            server.template()
        ));
        for y in 0..320 {
            let lon_at = |x: f64| {
                let at = keystone([x / 320.0, (f64::from(y) + 0.5) / 320.0]);
                stereographic_lon_rad(near_rad, KEYSTONE_SPAN, at)
            };
            let texel_rad = TAU / 256.0 / (f64::from(picture[(160, y)][0]) / 10.0).exp2();
            let texel_px = texel_rad / (lon_at(161.0) - lon_at(160.0));
            assert!((0.7..1.7).contains(&texel_px), "texels of {texel_px} pixels in row {y}");
        }
    }
}

#[test]
fn no_pixel_reads_a_tile_that_was_not_requested() {
    // Such a tile would be black. In these views, all of the picture is ground.
    let white = plain_png([255; 3]);
    let server = TileServer::new(move |_| Some(white.clone()));
    let scratch = Scratch::new();
    for (span, view) in [
        (KEYSTONE_SPAN, "--at 47,11 --near 3km --heading 40"),
        (3.5, "--at -20,179.9 --near 3000km --heading 100"),
        (0.4, "--at 60,0 --near 12000km --projection equidistant"),
        (1.1, "--at 10,30 --near 2150km --projection orthographic"),
        (2.5, "--at 10,30 --near 200km --projection equidistant --opening 200"),
    ] {
        let site = keystone_site(&scratch, span);
        for quality in ["fast", "fine"] {
            let picture = render(&format!(
                "--bare --site {site} --projector p1 {view} --quality {quality} --tiles {}",
                server.template()
            ));
            let darkest = picture.iter().min().unwrap();
            assert!(*darkest >= 254, "a pixel of {darkest} with {view} in {quality}");
        }
    }
}

#[test]
fn fine_enlarges_coarse_imagery_without_creases_or_seams() {
    // Level 0 alone has a ridge, one texel wide, on the date line.
    let ridge = RgbImage::from_fn(256, 256, |x, _| Rgb([if x == 0 { 255 } else { 150 }; 3]));
    let tile = encode(ridge, ImageFormat::Png);
    let server = TileServer::new(move |[level, ..]| (level == 0).then(|| tile.clone()));
    let sharpest_bend = |quality| {
        // From a pole the columns are meridians, 16 to a texel.
        let picture = render(&format!(
            "--bare --at 90,0 --near 8000km --size 4096x4 --quality {quality} --tiles {}#levels=0-0",
            server.template()
        ));
        let light = |x: u32| linear(picture[(x % 4096, 2)][0]);
        let bends = (0..4096).map(|x| (light(x) - 2.0 * light(x + 2) + light(x + 4)).abs());
        bends.fold(0.0, f64::max)
    };
    let [fast, fine] = ["fast", "fine"].map(sharpest_bend);
    assert!(fine < 0.5 * fast, "the sharpest bend is {fine} in fine and {fast} in fast");
}

#[test]
fn the_flag_comes_before_the_site_and_the_site_before_the_adapter() {
    let scratch = Scratch::new();
    let site = scratch.write("site.toml", "[wall]\nquality = 'fine'");
    let picture = |flags: &str| render(&format!("--size 400x60 {flags}"));
    let [fast, fine] = ["--quality fast", "--quality fine"].map(picture);
    assert!(fast != fine);
    assert!(picture(&format!("--site {site}")) == fine);
    assert!(picture(&format!("--site {site} --quality fast")) == fast);

    let bad = scratch.write("bad.toml", "[wall]\nquality = 'best'");
    for words in [format!("check --site {bad}"), "bench --quality best".to_owned()] {
        assert_mentions(&perigon(&words).fails(), &["`best`", "`fast` or `fine`"]);
    }
}

#[test]
#[cfg_attr(not(has_reference), ignore = "needs the reference data")]
fn in_a_slow_flight_fine_is_nearer_to_supersampling_and_flickers_less() {
    let tiles = reference("imagery/sf_nested_z0-16.mbtiles");
    let frame = |index: i32, scale: u32, quality: &str| {
        render(&format!(
            "--bare --at 37.74466,-122.44263 --near {} --size {}x{} --quality {quality} --tiles {tiles}",
            200.0 * 1.004f64.powi(index),
            400 * scale,
            150 * scale,
        ))
    };
    // The supersampled frames are made in `fast`, so that they favour that.
    let differences = [0, 1, 2].map(|index| {
        let large = frame(index, 4, "fast");
        let truth = |x: u32, y: u32| {
            let samples = (0..16).map(|at| linear(large[(4 * x + at % 4, 4 * y + at / 4)][1]));
            f64::from(srgb(samples.sum::<f64>() / 16.0))
        };
        ["fast", "fine"].map(|quality| {
            let picture = frame(index, 1, quality);
            let pixels = picture.enumerate_pixels();
            pixels.map(|(x, y, pixel)| f64::from(pixel[1]) - truth(x, y)).collect::<Vec<_>>()
        })
    });
    let [fast, fine] = [0, 1].map(|quality| {
        let frames = differences.each_ref().map(|frame| &frame[quality]);
        let error: f64 = frames.into_iter().flatten().map(|value| value * value).sum();
        let changes = frames.windows(2).flat_map(|pair| pair[0].iter().zip(pair[1]));
        [error, changes.map(|(before, after)| (after - before).powi(2)).sum()]
    });
    assert!(fine[0] < fast[0] && fine[1] <= fast[1], "{fine:?} in fine, {fast:?} in fast");
}
