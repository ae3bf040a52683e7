//! Seeding, importing, exporting and purging, with a daemon and without.

use std::process::Stdio;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use rustix::process::{Pid, Signal, kill_process};

use super::*;
use crate::layers;

#[test]
fn a_seed_gives_an_estimate_resumes_and_pins() {
    let is_stuck = Arc::new(AtomicBool::new(true));
    let scratch = Scratch::new();
    let stuck = is_stuck.clone();
    let server = TileServer::new(move |tile| {
        Some(eventually("it may answer", || {
            (tile[0] < 7 || !stuck.load(SeqCst)).then(|| picture(tile))
        }))
    });
    let store = scratch.path("store");
    let source = format!("--source a={} --quota 1MB", server.template());
    let seed = format!("seed a --dir {store} --bounds -11.25,0,11.25,5 --levels 6-7 --pin");
    assert_mentions(
        &tiles(&format!("{seed} {source} --dry-run")).succeeds(),
        &["20 tiles, about 400"],
    );
    assert_eq!(server.requests().len(), 0);

    let mut first = tiles(&format!("{seed} {source}")).stdout(Stdio::null()).spawn().unwrap();
    eventually("the seed holds the store", || (!server.requests().is_empty()).then_some(()));
    eventually("level 6 is stored", || {
        (tiles(&format!("stats --json --dir {store}")).json()["tiles"] == 4).then_some(())
    });
    first.kill().and_then(|()| first.wait()).unwrap();
    is_stuck.store(false, SeqCst);

    let daemon = serve(&scratch, &source);
    assert_mentions(&tiles(&seed).succeeds(), &["20 tiles are stored"]);
    assert_eq!(server.requests().iter().filter(|request| request.starts_with("/6/")).count(), 4);
    for x in 0..400 {
        drop(daemon.get(&path([12, x, 0])));
    }
    let stats = tiles(&format!("stats --json --dir {store}")).json();
    assert!(
        stats["sources"]["a"]["levels"]["7"]["tiles"] == 16 && stats["tiles"].as_u64() < Some(250),
        "{stats}"
    );
    assert!(
        tool(&format!("du -s -B1 {store}"))
            .succeeds()
            .split('\t')
            .next()
            .unwrap()
            .parse::<u64>()
            .unwrap()
            <= 1_000_000
    );

    assert_mentions(
        &tiles(&format!("purge a --dir {store} --bounds 0,0,20,20 --levels 7")).succeeds(),
        &["8 tiles removed"],
    );
    tiles(&format!("unpin a --dir {store}")).succeeds();
    daemon.stop();
    tiles(&format!("purge a --dir {store} --all")).succeeds();
    assert_mentions(
        &tiles(&format!("stats --dir {store}")).succeeds(),
        &["0 tiles take", "of 1.0 MB"],
    );
}

#[test]
fn commands_outlive_the_command_that_had_the_store() {
    let stuck = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let scratch = Scratch::new();
    let server = upstream();
    let store = scratch.path("store");
    let seed = |name: &str, template: String| {
        format!("seed {name} --dir {store} --bounds 0,0,1,1 --levels 2 --source {name}={template}")
    };
    // Starts a command, and waits until it has logged this.
    let start = |words: &str, awaited: &str| {
        let mut command = tiles(words);
        let log = scratch.path(awaited);
        command.env("RUST_LOG", "perigon=debug").stderr(std::fs::File::create(&log).unwrap());
        let child = Killed(command.stdout(Stdio::piped()).spawn().unwrap());
        eventually(awaited, || std::fs::read_to_string(&log).ok()?.contains(awaited).then_some(()));
        child
    };
    let first = seed("a", format!("http://{}/{{z}}/{{x}}/{{y}}", stuck.local_addr().unwrap()));
    let first = Killed(tiles(&first).stdout(Stdio::null()).spawn().unwrap());
    let _request = stuck.accept().unwrap();
    kill_process(Pid::from_child(&first.0), Signal::STOP).unwrap();

    let others = [
        (start(&format!("verify --dir {store}"), "another process has the store"), "0 damaged"),
        (start(&seed("b", server.template()), "waiting for another command"), "3 tiles are stored"),
    ];
    drop(first);
    for (mut other, expected) in others {
        let printed = std::io::read_to_string(other.0.stdout.take().unwrap()).unwrap();
        assert!(other.0.wait().unwrap().success() && printed.contains(expected), "{printed}");
    }

    let stats = || tiles(&format!("stats --json --dir {store}")).json()["tiles"].clone();
    std::thread::scope(|scope| {
        for _ in 0..6 {
            scope.spawn(|| (0..5).for_each(|_| assert_eq!(stats(), 3)));
        }
    });
}

#[test]
fn a_seed_from_a_place_holds_its_views_when_offline() {
    let server = upstream();
    let scratch = Scratch::new();
    tiles(&format!(
        "seed a --dir {} --at -16.8,179.9 --levels 9 --wall-width 600 --source a={}",
        scratch.path("store"),
        server.template()
    ))
    .succeeds();
    let view = "--bare --at -16.8,179.9 --near 5km --size 600x750";
    let daemon = serve(&scratch, "--cache-only");
    assert_alike(
        "offline",
        &render(&format!("{view} --tiles {}/tiles/a#levels=0-9", daemon.url)),
        &render(&format!("{view} --tiles {}#levels=0-9", server.template())),
        IDENTICAL,
    );
    assert_eq!(daemon.get("/tiles/a/9/200/200").0, 504);
}

#[test]
fn what_a_source_forbids_is_not_done() {
    let server = upstream();
    let scratch = Scratch::new();
    let daemon = serve(&scratch, &format!("--source a={}#seed=no&prefetch=no", server.template()));
    assert_mentions(
        &tiles(&format!("seed a --dir {} --bounds 0,0,1,1 --levels 3", scratch.path("store")))
            .fails(),
        &["forbid seeding"],
    );
    assert_eq!(
        ["prefetch", "prefetch;seed"]
            .map(|purpose| RUNTIME.block_on(request(&daemon, [3, 0, 0], purpose)).unwrap().0),
        [504, 504]
    );
    assert_eq!(server.requests().len(), 0);
    assert_mentions(&tiles("presets").succeeds(), &["sentinel2", "basemap.at", "no seeding"]);
}

#[test]
fn exports_are_the_same_tiles_to_the_reference_reader_and_to_gdal() {
    let server = TileServer::new(layers::png);
    let scratch = Scratch::new();
    let daemon = serve(&scratch, &format!("--source a={}#credit=Survey", server.template()));
    let store = scratch.path("store");
    tiles(&format!("seed a --dir {store} --bounds -180,-90,180,90 --levels 3")).succeeds();
    let [pmtiles, mbtiles] = ["a.pmtiles", "a.mbtiles"].map(|name| scratch.path(name));
    for file in [&pmtiles, &mbtiles] {
        assert_mentions(
            &tiles(&format!("export a {file} --dir {store}")).succeeds(),
            &["21 tiles"],
        );
    }
    assert_eq!(daemon.stop(), NO_WARNINGS);

    let script = "import sys, pmtiles.reader as r\n\
                  source = r.MmapSource(open(sys.argv[1], 'rb'))\n\
                  print(r.Reader(source).metadata()['attribution'], r.Reader(source).header()['max_zoom'])\n\
                  for at, data in sorted(r.all_tiles(source)): print(list(at), list(data))";
    let read = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../target/python/bin/python"))
        .args(["-c", script, &pmtiles])
        .succeeds();
    let expected: String = layers::all_tiles()
        .map(|tile| format!("{tile:?} {:?}\n", layers::png(tile).unwrap()))
        .collect();
    assert!(read == format!("Survey 2\n{expected}"));

    let center = "SELECT value FROM metadata WHERE name = 'center'";
    let database = rusqlite::Connection::open(&mbtiles).unwrap();
    assert_eq!(database.query_row(center, [], |row| row.get::<_, String>(0)).unwrap(), "0,0,0");
    tool(&format!("gdal_translate -q -of PNG {mbtiles} {}", scratch.path("gdal.png"))).succeeds();
    let mosaic = image::open(scratch.path("gdal.png")).unwrap().into_rgb8();
    for [_, x, y] in layers::all_tiles().filter(|tile| tile[0] == 2) {
        let expected =
            image::load_from_memory(&layers::png([2, x, y]).unwrap()).unwrap().into_rgb8();
        assert_alike(
            "gdal",
            &image::imageops::crop_imm(&mosaic, 256 * x, 256 * y, 256, 256).to_image(),
            &expected,
            IDENTICAL,
        );
    }
}

#[test]
fn a_picture_in_any_reference_system_and_layout_lands_in_its_place() {
    // Four colours round the crossing of 9° E and the parallel that is 5,000 km north in UTM 32.
    let scratch = Scratch::new();
    let colours = [[250, 0, 0], [0, 250, 0], [0, 0, 250], [250, 250, 250]];
    let png = scratch.write(
        "four.png",
        encode(
            RgbImage::from_fn(600, 600, |x, y| Rgb(colours[(x / 300 + y / 300 * 2) as usize])),
            ImageFormat::Png,
        ),
    );
    let centre = tool("cs2cs -f %.7f EPSG:32632 EPSG:4326")
        .answers("500000 5000000\n")
        .split_whitespace()
        .take(2)
        .collect::<Vec<_>>()
        .join(",");
    let daemon = serve(&scratch, "");
    let store = scratch.path("store");
    assert_mentions(
        &tiles(&format!("import nowhere {png} --dir {store}")).fails(),
        &["where on Earth"],
    );
    for (name, layout) in [
        ("rgb", ""),
        ("deep", "-ot UInt16 -scale 0 255 0 4000"),
        ("infrared", "-b 1 -b 2 -b 3 -b 1 -colorinterp red,green,blue,undefined"),
    ] {
        let tiff = scratch.path("four.tif");
        tool(&format!("gdal_translate -q -a_srs EPSG:32632 -a_ullr 497000 5003000 503000 4997000 {layout} {png} {tiff}")).succeeds();
        tiles(&format!("import {name} {tiff} --dir {store} --credit City")).succeeds();
        let wall = render(&format!(
            "--bare --at {centre} --near 1000 --size 800x250 --tiles {}/tiles/{name}",
            daemon.url
        ));
        for (x, colour) in [(390, 0), (410, 1), (190, 2), (610, 3)] {
            assert!(
                (0..3).all(|c| wall[(x, 200)][c].abs_diff(colours[colour][c]) < 12),
                "{name} at {x}: {:?}",
                wall[(x, 200)]
            );
        }
        assert_eq!(
            wall[(400, 0)],
            render(&format!("--bare --at {centre} --near 1000 --size 800x250"))[(400, 0)]
        );
    }
    tool(&format!(
        "gdal_translate -q -a_srs EPSG:4326 -a_ullr -180 90 180 -90 -outsize 1024 512 {png} {}",
        scratch.path("world.tif")
    ))
    .succeeds();
    assert_mentions(
        &tiles(&format!("import world {} --dir {store}", scratch.path("world.tif"))).succeeds(),
        &["21 tiles of levels 0 to 2"],
    );
    let world: serde_json::Value = serde_json::from_str(&daemon.text("/tiles/world")).unwrap();
    assert!(world["bounds"][2].as_f64().unwrap() > 179.999, "it ends short of the date line");
    assert_mentions(&daemon.text("/tiles/rgb"), &["City"]);
    assert_mentions(&tiles(&format!("import rgb {png} --dir {store}")).fails(), &["already has"]);
}

#[test]
#[cfg_attr(not(has_reference), ignore = "needs the reference data")]
fn twin_peaks_imported_is_twin_peaks() {
    let scratch = Scratch::new();
    tiles(&format!(
        "import naip {} --dir {}",
        reference("imagery/naip_twin_peaks.tif"),
        scratch.path("store")
    ))
    .succeeds();
    let daemon = serve(&scratch, "");
    let view = "--bare --at 37.74466,-122.44263 --near 150 --size 1200x200";
    let expected =
        render(&format!("{view} --tiles {}", reference("imagery/sf_nested_z0-16.mbtiles")));
    assert_alike(
        "naip",
        &render(&format!("{view} --tiles {}/tiles/naip", daemon.url)),
        &expected,
        (5.0, 255),
    );
}
