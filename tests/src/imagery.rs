//! What the picture looks like: levels, seams, caps, and real imagery beside GDAL's.

use std::f64::consts::{PI, TAU};

use image::imageops::{FilterType, crop_imm, resize, rotate180};
use image::{ImageFormat, Rgb, RgbImage};

use crate::support::*;

/// The greatest step between neighbouring pixels, across u = 0 too.
fn greatest_step(picture: &RgbImage) -> u8 {
    let inner = |picture: &RgbImage| {
        crop_imm(picture, 0, 1, picture.width(), picture.height() - 1).to_image()
    };
    difference(picture, &shifted(picture, 1, 0))
        .1
        .max(difference(&inner(picture), &inner(&shifted(picture, 0, 1))).1)
}

#[test]
fn all_25_levels_show_at_their_own_size_and_mix_in_linear_light() {
    let server = TileServer::new(|[level, ..]| {
        Some(plain_png([level as u8 * 10, level as u8 % 2 * 255, 0]))
    });
    let width = 200;
    let height = 700;
    let near_m = 0.1;
    let picture = render(&format!(
        "--bare --at 0,0 --near {near_m} --size {width}x{height} --tiles {}",
        server.template()
    ));
    let mut seen = [false; 25];
    for y in 0..height {
        // Due east along the equator, a pixel measures sin d · 2π/W, and a texel 2π/256/2^level.
        let distance = 2.0
            * (near_m / RADIUS_M / 2.0
                * ((f64::from(height - y) - 0.5) * TAU / f64::from(width)).exp())
            .atan();
        // Two levels are half mixed 0.156 beyond halfway, less the 0.022 that the shader's logarithm errs by on average.
        let exact = ((f64::from(width) / 256.0 / distance.sin()).log2() - 0.134).clamp(0.0, 24.0);
        let Rgb([red, green, _]) = picture[(width * 3 / 4, y)];
        let odd_share =
            (0.5 + (0.5 - (exact.rem_euclid(2.0) - 1.0).abs()) / 0.1875).clamp(0.0, 1.0);
        assert!(
            (linear(green) - odd_share).abs() < 0.14,
            "row {y} at level {exact} has green {green}"
        );
        assert!(
            (f64::from(red) / 10.0 - exact).abs() < 0.5,
            "row {y} at level {exact} has red {red}"
        );
        seen[usize::from(red + 5) / 10] = true;
    }
    assert_eq!(seen, [true; 25]);
}

#[test]
fn no_seam_shows_where_four_tiles_meet_on_the_date_line_or_at_the_antipode() {
    // Neighbouring texels differ wildly, and are magnified until only a seam could make a step.
    let server = TileServer::new(|[level, x, y]| {
        let mut rng = fastrand::Rng::with_seed(u64::from(level << 16 | x << 8 | y));
        (level <= 3).then(|| {
            encode(
                RgbImage::from_fn(256, 256, |_, _| Rgb([rng.u8(80..), rng.u8(80..), rng.u8(80..)])),
                ImageFormat::Png,
            )
        })
    });
    for view in
        ["--at 0,180 --near 2000", "--at 0.01,45.01 --near 2000", "--at 0,0 --near 20030000"]
    {
        let picture =
            render(&format!("--bare {view} --size 4100x600 --tiles {}", server.template()));
        assert!(greatest_step(&picture) <= 3, "a step of {} with {view}", greatest_step(&picture));
        assert!(
            difference(&picture, &shifted(&picture, 2000, 0)).1 > 20,
            "nothing to see with {view}"
        );
    }
}

#[test]
fn the_polar_caps_are_smooth_sea_and_ice() {
    for (at, is_fit) in [
        ("90,0", (|[r, _, b]| r < 40 && b > 25) as fn([u8; 3]) -> bool),
        ("-90,0", |[r, _, b]| r > 235 && b > 235),
    ] {
        let picture = render(&format!("--bare --at {at} --near 1000 --size 1000x960"));
        assert!(
            picture.pixels().all(|pixel| is_fit(pixel.0)) && greatest_step(&picture) <= 4,
            "at {at}: {}",
            greatest_step(&picture)
        );
    }
}

#[test]
fn above_the_horizon_and_the_antipode_is_black_sky() {
    let server = TileServer::new(|_| Some(plain_png([255; 3])));
    for (projection, near, edge) in [("orthographic", 0.5f64.sin(), 1.0), ("equidistant", 0.5, PI)]
    {
        let picture = render(&format!(
            "--bare --near {} --size 1000x400 --projection {projection} --tiles {}",
            RADIUS_M / 2.0,
            server.template()
        ));
        let ground_rows = (0..400).map(|y| linear(picture[(123, y)][0])).sum::<f64>();
        assert!(
            (ground_rows - (edge / near).ln() * 1000.0 / TAU).abs() < 0.05,
            "{projection}: {ground_rows}"
        );
    }
}

#[test]
fn a_picture_may_be_larger_than_any_texture() {
    let view = "--bare --at 30,100 --near 3000km";
    let wide = render(&format!("{view} --size 20000x100"));
    assert_alike(
        "wide",
        &resize(&wide, 2000, 10, FilterType::Triangle),
        &render(&format!("{view} --size 2000x10")),
        (2.5, 90),
    );
    // Far up, all that is left is the antipode.
    let tall = render(&format!("{view} --size 100x20000"));
    assert_alike(
        "tall",
        &crop_imm(&tall, 0, 19_900, 100, 100).to_image(),
        &render(&format!("{view} --size 100x100")),
        (0.2, 3),
    );
    assert!(greatest_step(&crop_imm(&tall, 0, 0, 100, 19_000).to_image()) <= 1);
}

#[test]
#[cfg_attr(not(has_reference), ignore = "needs the reference data")]
fn blue_marble_is_gdals_oblique_mercator() {
    let tiles = reference("imagery/bluemarble_z0-6.mbtiles");
    let scratch = Scratch::new();
    // Low enough that both programs read the finest level.
    let lat = 35.0;
    let lon = 20.0;
    let near_m = 1.2e6;
    let ours = render(&format!("--bare --at {lat},{lon} --near {near_m} --tiles {tiles}"));

    let bottom = -RADIUS_M * (near_m / RADIUS_M / 2.0).tan().ln();
    let extent = format!(
        "{} {} {} {bottom}",
        -PI * RADIUS_M,
        bottom - TAU * RADIUS_M * 928.0 / 8192.0,
        PI * RADIUS_M
    );
    let oblique = format!(
        "+proj=ob_tran +o_proj=merc +o_lat_p={lat} +o_lon_p=0 +lon_0={} +a=6378137 +b=6378137",
        lon - 180.0
    );
    let mercator = "+proj=merc +a=6378137 +b=6378137";
    let files = [tiles, scratch.path("gdal.png")];
    // Without the scales, GDAL blurs wherever the source lies askew.
    tool(&format!("gdalwarp -q -r bilinear -wo XSCALE=1 -wo YSCALE=1 -ovr NONE -et 0.01 -ts 8192 928 -te {extent} -of PNG"))
        .args(["-s_srs", mercator, "-t_srs", &oblique])
        .args(&files)
        .succeeds();
    let theirs = rotate180(&image::open(&files[1]).unwrap().into_rgb8());

    let mean = difference(&ours, &theirs).0;
    let moved = [(1, 0), (-1, 0), (0, 1), (0, -1)]
        .map(|(right, down)| difference(&shifted(&ours, right, down), &theirs).0);
    let column = |x| crop_imm(&ours, x, 0, 1, 928).to_image();
    let [before, across, after] =
        [(8190, 8191), (8191, 0), (0, 1)].map(|(a, b)| difference(&column(a), &column(b)).0);
    println!(
        "mean difference {mean:.2} of 255, and {moved:.2?} when moved a pixel; steps {before:.2}, {across:.2} across u = 0, {after:.2}"
    );
    assert_alike("blue marble", &ours, &theirs, (1.0, 255));
    assert!(moved.iter().all(|&moved| moved > 2.0 * mean) && across < 1.3 * before.max(after));
}

#[test]
#[cfg_attr(not(has_reference), ignore = "needs the reference data")]
fn the_san_francisco_poster_runs_from_houses_to_continents() {
    let tiles = reference("imagery/sf_nested_z0-16.mbtiles");
    let poster = render(&format!(
        "--bare --at 37.74466,-122.44263 --near 75 --size 720x1380 --tiles {tiles}"
    ));
    let expected = image::open(reference("imagery/log_preview.png")).unwrap().into_rgb8();
    // That picture's exact view and filter are not known, so the two are compared at a quarter size.
    let [poster, expected] =
        [poster, expected].map(|picture| resize(&picture, 180, 345, FilterType::Triangle));
    let mean = difference(&poster, &expected).0;
    let moved = [(1, 0), (-1, 0), (0, 1), (0, -1)]
        .map(|(right, down)| difference(&shifted(&poster, right, down), &expected).0);
    println!("mean difference {mean:.2} of 255, and {moved:.2?} when moved a pixel");
    assert_alike("poster", &poster, &expected, (7.0, 255));
    assert!(moved.iter().all(|&moved| moved > mean));
}
