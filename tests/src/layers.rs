//! Every way to hand over imagery, and what happens when it is bad.

use std::sync::LazyLock;

use axum::http::StatusCode;
use axum::response::IntoResponse;
use image::{ImageFormat, Rgb, RgbImage, Rgba, RgbaImage};
use pmtiles::{PmTilesWriter, TileCoord, TileType};

use crate::support::*;

pub(crate) const VIEW: &str = "--bare --at 20,170 --near 2000km --size 900x400";
const FINEST: u32 = 2;

/// A piece of a world that is the same at every level and tile size, and has no symmetry.
fn piece([level, x, y]: Tile, side: u32) -> RgbImage {
    let world = |tile: u32, px: u32| (f64::from(tile * side + px) + 0.5) / f64::from(side << level);
    RgbImage::from_fn(side, side, |px, py| {
        Rgb([world(x, px), world(y, py), world(x, px) * world(y, py)]
            .map(|part| (part * 255.0) as u8))
    })
}

pub(crate) fn png(tile: Tile) -> Option<Vec<u8>> {
    (tile[0] <= FINEST).then(|| encode(piece(tile, 256), ImageFormat::Png))
}

pub(crate) fn all_tiles() -> impl Iterator<Item = Tile> {
    (0..=FINEST)
        .flat_map(|level| (0..1 << (2 * level)).map(move |i| [level, i >> level, i % (1 << level)]))
}

fn flipped([level, x, y]: Tile) -> Tile {
    [level, x, (1 << level) - 1 - y]
}

fn with_layer(spec: &str) -> RgbImage {
    render(&format!("{VIEW} --tiles {spec}"))
}

pub(crate) static EXPECTED: LazyLock<RgbImage> =
    LazyLock::new(|| with_layer(&TileServer::new(png).template()));

#[test]
fn every_url_scheme_gives_the_same_picture() {
    assert!(difference(&EXPECTED, &render(VIEW)).0 > 30.0);
    let tms = TileServer::new(|tile| png(flipped(tile)));
    let quadkey = TileServer::raw(|request| {
        let digits = request.uri().path()[2..].bytes().map(|digit| u32::from(digit - b'0'));
        found_or_404(png(digits.fold([0; 3], |[level, x, y], digit| {
            [level + 1, 2 * x + digit % 2, 2 * y + digit / 2]
        })))
    });
    for spec in [
        format!("{}/{{z}}/{{x}}/{{-y}}", tms.url),
        format!("{}#rows=tms&levels=0-2", tms.template()),
        format!("{}/q{{quadkey}}", quadkey.url),
    ] {
        assert_alike(&spec, &with_layer(&spec), &EXPECTED, (0.05, 2));
    }
}

#[test]
fn every_kind_of_file_gives_the_same_picture() {
    let scratch = Scratch::new();
    let database = rusqlite::Connection::open(scratch.path("no-metadata.db")).unwrap();
    database
        .execute_batch("CREATE TABLE tiles (zoom_level, tile_column, tile_row, tile_data)")
        .unwrap();
    let mut archive = PmTilesWriter::new(TileType::Png)
        .max_zoom(2)
        .create(std::fs::File::create(scratch.path("a.pmtiles")).unwrap())
        .unwrap();
    for tile @ [level, x, y] in all_tiles() {
        let bytes = png(tile).unwrap();
        let row_from_south = flipped(tile)[2];
        scratch.write(&format!("xyz/{level}/{x}/{y}.png"), &bytes);
        scratch.write(
            &format!("tms/{level}/{x}/{row_from_south}.webp"),
            encode(piece(tile, 256), ImageFormat::WebP),
        );
        database
            .execute("INSERT INTO tiles VALUES (?, ?, ?, ?)", (level, x, row_from_south, &bytes))
            .unwrap();
        archive.add_tile(TileCoord::new(level as u8, x, y).unwrap(), &bytes).unwrap();
    }
    archive.finalize().unwrap();
    scratch.write("tms/tilemapresource.xml", "<TileMap/>");
    for name in ["xyz", "xyz/{z}/{x}/{y}.png", "tms", "no-metadata.db", "a.pmtiles"] {
        assert_alike(name, &with_layer(&scratch.path(name)), &EXPECTED, IDENTICAL);
    }
    let site = scratch.write("site.toml", "[[layer]]\ntiles = 'xyz/{z}/{x}/{y}.png'");
    assert_alike(
        "relative to the site",
        &render(&format!("{VIEW} --site {site}")),
        &EXPECTED,
        IDENTICAL,
    );
}

#[test]
fn large_tiles_and_jpeg_give_the_same_picture() {
    let large = TileServer::new(|tile| {
        (tile[0] < FINEST).then(|| encode(piece(tile, 512), ImageFormat::Png))
    });
    assert_alike("512", &with_layer(&large.template()), &EXPECTED, (0.05, 2));
    let jpeg = TileServer::new(|tile| {
        (tile[0] <= FINEST).then(|| encode(piece(tile, 256), ImageFormat::Jpeg))
    });
    assert_alike("jpeg", &with_layer(&jpeg.template()), &EXPECTED, (1.0, 6));
}

#[test]
fn a_sparse_translucent_layer_lets_the_earth_show() {
    let red = encode(RgbaImage::from_pixel(256, 256, Rgba([255, 0, 0, 128])), ImageFormat::Png);
    let server = TileServer::new(move |tile| (tile == [1, 1, 0]).then(|| red.clone()));
    let view = "--bare --at 0,0 --near 3000km --size 2000x200";
    let earth = render(view);
    let tinted = render(&format!("{view} --tiles {}", server.template()));
    for (x, y, under) in earth.enumerate_pixels().filter(|(x, ..)| (10..490).contains(&(x % 500))) {
        let alpha = if x / 500 == 2 { 128.0 / 255.0 } else { 0.0 };
        let expected = [0, 1, 2]
            .map(|c| srgb(linear(under[c]) * (1.0 - alpha) + if c == 0 { alpha } else { 0.0 }));
        assert!(
            (0..3).all(|c| tinted[(x, y)][c].abs_diff(expected[c]) <= 3),
            "{x}, {y}: {:?} for {expected:?}",
            tinted[(x, y)]
        );
    }
}

/// Level 2 is green but for four bad tiles, over a blue level 1.
fn server_with_bad_tiles() -> TileServer {
    TileServer::raw(|request| match tile_of(request) {
        [2, 0, 1] => {
            encode(piece([2, 0, 1], 256), ImageFormat::Jpeg)[..900].to_vec().into_response()
        }
        [2, 0, 2] => "<html>Please log in</html>".into_response(),
        [2, 3, 1] => StatusCode::INTERNAL_SERVER_ERROR.into_response(),
        [2, 3, 2] => vec![0; 9 << 20].into_response(),
        [level, ..] => found_or_404(
            (level <= 2).then(|| plain_png(if level == 2 { [0, 255, 0] } else { [0, 0, 255] })),
        ),
    })
}

#[test]
fn render_names_bad_tiles_once_and_shows_their_ancestors() {
    let server = server_with_bad_tiles();
    let scratch = Scratch::new();
    let out = scratch.path("out.png");
    let message = perigon(&format!("render --bare --at 0,180 --near 1000km --size 2000x900 --out {out} --tiles {}?key=hunter2#levels=0-2", server.template())).fails();
    assert_mentions(&message, &["cut off", "page of text", "500", "limit of 8 MiB"]);
    assert!(
        ["2/0/1", "2/0/2", "2/3/1", "2/3/2"].iter().all(|tile| message.matches(tile).count() == 1)
            && !message.contains("hunter2"),
        "{message}"
    );
    let picture = image::open(out).unwrap().into_rgb8();
    assert_eq!([picture[(250, 890)].0, picture[(500, 0)].0], [[0, 0, 255], [0, 255, 0]]);
}

#[test]
fn the_show_logs_bad_tiles_once_and_goes_on() {
    let server = server_with_bad_tiles();
    let scratch = Scratch::new();
    let site = scratch.write(
        "site.toml",
        format!(
            "[[layer]]\ntiles = '{}'\nlevels = [0, 2]\n{}",
            server.template(),
            crate::projectors::SMALL_RIG
        ),
    );
    let show = Running::start(&mut perigon(&format!(
        "run --headless --at 0,180 --near 1000km --site {site}"
    )));
    show.settled(|state| state["frame"].as_u64() > Some(300));
    assert_mentions(&show.text("/metrics"), &["perigon_failed_tiles_total 4"]);
    let warnings = show.stop();
    assert!(
        ["2/0/1", "2/0/2", "2/3/1", "2/3/2"].iter().all(|tile| warnings
            .iter()
            .filter(|line| line.contains(tile))
            .count()
            == 1),
        "{warnings:?}"
    );
}

#[test]
fn frames_go_on_while_a_server_keeps_silent() {
    let silent = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let scratch = Scratch::new();
    let site = scratch.write("site.toml", crate::projectors::SMALL_RIG);
    let show = Running::start(&mut perigon(&format!(
        "run --headless --site {site} --tiles http://{}/{{z}}/{{x}}/{{y}}",
        silent.local_addr().unwrap()
    )));
    let state = eventually("frames have passed", || {
        Some(show.state()).filter(|state| state["frame"].as_u64() > Some(20))
    });
    assert!(state["gpus"][0]["tiles_awaited"].as_u64() > Some(0), "{state}");
    show.stop();
}

#[test]
#[cfg_attr(not(has_reference), ignore = "needs the reference data")]
fn other_programs_files_have_land_and_sea_in_their_places() {
    // From the Strait of Gibraltar the Sahara lies to the south-east, the Atlantic to the west.
    let colours = |name: &str| {
        let picture = render(&format!(
            "--bare --at 36,-5.5 --near 1500km --size 1000x50 --tiles {}",
            reference(name)
        ));
        [(890, 25), (250, 25)].map(|at| picture[at].0)
    };
    let [land, sea] = colours("imagery/stamen_toner_z3.pmtiles");
    assert!(land[0] > 200 && sea[0] < 50, "{land:?} {sea:?}");
    let [land, sea] = colours("imagery/geography-class-jpg.mbtiles");
    assert!(land[0] > land[2] && sea[2] > sea[0] + 20 && sea[0] > 100, "{land:?} {sea:?}");
}

#[test]
#[cfg_attr(not(has_reference), ignore = "needs the reference data")]
fn a_folder_from_gdal2tiles_is_read_in_either_row_order() {
    let scratch = Scratch::new();
    let view = "--bare --at 37.74466,-122.44263 --near 150 --size 1200x200";
    let expected =
        render(&format!("{view} --tiles {}", reference("imagery/sf_nested_z0-16.mbtiles")));
    for (name, flag) in [("tms", ""), ("xyz", "--xyz")] {
        let folder = scratch.path(name);
        tool(&format!(
            "/usr/bin/python3 /usr/bin/gdal2tiles.py -q -z 14-16 {flag} {} {folder}",
            reference("imagery/naip_twin_peaks.tif")
        ))
        .succeeds();
        assert_alike(name, &render(&format!("{view} --tiles {folder}")), &expected, (5.0, 255));
    }
}
