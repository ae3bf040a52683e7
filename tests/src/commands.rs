//! The commands' answers, exit codes and messages.

use serde_json::json;

use crate::projectors::SMALL_RIG;
use crate::support::*;

#[test]
fn with_no_display_the_show_says_so_and_goes_on() {
    let show = Running::start(&mut perigon("run --at -33.9,-70.6 --near 2500"));
    let state = show.state();
    assert_eq!(
        (&state["view"], &state["mode"]),
        (
            &json!({ "lat": -33.9, "lon": -70.6, "near_m": 2500.0, "heading_deg": 0.0 }),
            &json!("explore")
        )
    );
    show.settled(|later| {
        later["frame"].as_u64() > state["frame"].as_u64()
            && later["gpus"].as_array().unwrap().len() == 3
    });
    assert_mentions(
        &show.text("/metrics"),
        &["# TYPE perigon_frames_total counter", "perigon_gpu_behind{gpu=\"2\"} 0"],
    );
    let warnings = show.stop();
    assert!(
        matches!(&warnings[..], [only] if only.contains("no display") && only.contains("headless")),
        "{warnings:?}"
    );
}

#[test]
fn a_port_in_use_is_named_with_the_cure() {
    let taken = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let address = taken.local_addr().unwrap().to_string();
    assert_mentions(
        &perigon(&format!("run --headless --listen {address}")).fails(),
        &["in use", &address, "--listen"],
    );
}

#[test]
fn a_missing_driver_is_named_with_the_cure() {
    let scratch = Scratch::new();
    let mut render = perigon(&format!("render --out {}", scratch.path("out.png")));
    let message = render
        .env("VK_ICD_FILENAMES", scratch.path("none"))
        .env("VK_DRIVER_FILES", scratch.path("none"))
        .fails();
    assert_mentions(&message, &["no Vulkan driver", "mesa-vulkan-drivers"]);
}

#[test]
fn bad_flags_are_refused_with_their_cause_and_the_old_picture_stays() {
    let scratch = Scratch::new();
    let out = scratch.write("out.png", "old");
    let text = scratch.write("notes.mbtiles", "SQLite format 3\0 but no more");
    for (flags, cause) in [
        ("--at 122,37", "swapped"),
        ("--at nan,0", "not a number"),
        ("--near -5", "0.01 m to"),
        ("--near 15000km --projection orthographic", "10018000 m"),
        ("--projection mercator", "choose stereographic"),
        ("--size 0x10", "8192x928"),
        ("--size 70000x10", "limit of 65536"),
        ("--size 65536x65536", "in all"),
        ("--projector p7", "p1, p2, p3"),
        ("--pattern plaid", "stmap"),
        ("--tiles gone.mbtiles", "no file or folder gone.mbtiles"),
        ("--tiles http://127.0.0.1/{z}", "{x} and {y}"),
        (&format!("--tiles {text}"), "not a readable MBTiles"),
        (&format!("--tiles {out}"), "neither an MBTiles nor a PMTiles"),
        (&format!("--tiles {}", scratch.path("")), "no folders named after levels"),
        ("--site gone.toml", "gone.toml: cannot be read"),
    ] {
        assert_mentions(&perigon(&format!("render --out {out} {flags}")).fails(), &[cause]);
    }
    assert_eq!(std::fs::read_to_string(out).unwrap(), "old");
    assert_mentions(
        &perigon(&format!("render --out {}", scratch.path("gone/out.png"))).fails(),
        &["no folder"],
    );
}

#[test]
fn check_lists_the_hotspots_or_all_the_mistakes() {
    let scratch = Scratch::new();
    let site = scratch.write("site.toml", "[[hotspot]]\nname = 'Zürich'\nlat = 47.4\nlon = 8.5");
    let more = scratch.write("more.toml", "[[hotspot]]\nname = 'Pier'\nlat = -1\nlon = -2\nkind = 'Webcam'\nsource = 'http://127.0.0.1/'");
    assert_eq!(
        perigon(&format!("check --json --site {site} --hotspots {more}")).json()["hotspots"],
        json!([{ "name": "Zürich", "lat": 47.4, "lon": 8.5, "kind": "place" }, { "name": "Pier", "lat": -1.0, "lon": -2.0, "kind": "webcam" }])
    );
    scratch.write("site.toml", "[wall]\npixls = [800, 100]");
    scratch.write("more.toml", "[[hotspot]]\nname = 'Pier'\nlat = 100\nlon = 0");
    let message = perigon(&format!("check --site {site} --hotspots {more}")).fails();
    assert_mentions(
        &message,
        &["site.toml, line 2", "pixls = [800, 100]", "did you mean `pixels`?", "more.toml, line 3"],
    );
}

#[test]
fn bench_reports_its_figures_and_a_verdict() {
    let scratch = Scratch::new();
    let one_gpu = SMALL_RIG.replace("gpu = 1", "gpu = 0").replace("gpu = 2", "gpu = 0");
    let figures =
        perigon(&format!("bench --json --site {}", scratch.write("site.toml", &one_gpu))).json();
    let figure = |key: &str| figures[key].as_f64().unwrap_or_else(|| panic!("no {key}: {figures}"));
    for key in ["frame_ms", "floor_ms", "copy_ms", "two_pass_ms", "cpu_frame_p99_ms"] {
        assert!(figure(key) > 0.0, "{figures}");
    }
    assert_eq!(
        (&figures["timed_by"], figure("frame_ms")),
        (&json!("timestamps"), figure("gpu_ms"))
    );
    assert!(figure("cpu_with_uploads_p99_ms") >= figure("cpu_frame_p99_ms"), "{figures}");
    assert!((1.1..2.5).contains(&figure("sharpness")), "{figures}");
    for view in figures["views"].as_array().unwrap() {
        assert!((1.05..1.4).contains(&view["fetches_a_pixel"].as_f64().unwrap()), "{view}");
    }
    let denies = figures["verdict"].as_str().unwrap().starts_with("This rig will not hold 60 Hz.");
    assert_eq!(figures["holds_frame_rate"], !denies);
}
