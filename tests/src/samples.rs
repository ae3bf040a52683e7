//! What each release has stored, in `tests/samples`, must keep opening with all that it holds.

use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

use crate::support::*;

const SHOW: &str = "run --headless --site site/site.toml --state-dir state";
/// What the show called its layer in the store.
const FETCHED: &str = "127.0.0.12-3351d64a";
const TILES: [&str; 4] = ["0/0/0", "1/0/0", "1/0/1", "1/1/0"];

/// A copy of version 1's samples. Programs run inside it.
struct Samples(Scratch);

impl Samples {
    fn new() -> Self {
        let scratch = Scratch::new();
        let kept = concat!(env!("CARGO_MANIFEST_DIR"), "/samples/1/.");
        tool("cp -r").args([kept, &scratch.path("")]).succeeds();
        Self(scratch)
    }

    fn inside(&self, mut command: Command) -> Command {
        command.current_dir(self.0.path("")).env("TZ", "UTC");
        command
    }

    fn perigon(&self, words: &str) -> Command {
        self.inside(perigon(words))
    }

    fn tiles(&self, words: &str) -> Command {
        self.inside(program("perigon-tiles", words))
    }

    fn bytes(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.0.path(name)).unwrap()
    }

    fn text(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    /// A file's lines of JSON that are whole so far.
    fn json_lines(&self, name: &str) -> Vec<Value> {
        self.text(name).lines().map_while(|line| serde_json::from_str(line).ok()).collect()
    }

    /// Gives a file the next version, and returns what it then holds.
    fn make_newer(&self, name: &str) -> String {
        let old = self.text(name);
        let newer =
            old.replacen("version\":1", "version\":2", 1).replace("version = 1", "version = 2");
        assert_ne!(newer, old, "{name} names no version");
        self.0.write(name, &newer);
        newer
    }

    fn order(&self, show: &Running, method: &str, path: &str, body: Value) {
        let bearer = format!("Bearer {}", self.text("state/token-attendant").trim());
        let url = format!("{}/api/{path}", show.url);
        let answer = request(method, &url, &[("Authorization", &bearer)], body.to_string());
        assert!(answer.0 / 100 == 2, "{answer:?}");
    }

    fn stmap(&self, site: &str) -> Vec<u16> {
        let words = format!("render --site {site} --projector p1 --pattern stmap");
        rendered(&mut self.perigon(&words)).into_rgb16().into_raw()
    }
}

/// A later version may add fields, but may neither lose nor change one.
#[track_caller]
fn assert_holds(found: &Value, expected: &Value) {
    match (found, expected) {
        (Value::Object(_), Value::Object(fields)) => {
            fields.iter().for_each(|(name, value)| assert_holds(&found[name], value))
        }
        (Value::Array(items), Value::Array(wanted)) if items.len() == wanted.len() => {
            items.iter().zip(wanted).for_each(|(item, wanted)| assert_holds(item, wanted))
        }
        _ => assert_eq!(found, expected),
    }
}

fn get_json(server: &Running, path: &str) -> Value {
    serde_json::from_str(&server.text(path)).unwrap()
}

#[test]
fn the_site_and_the_lists_that_the_console_saved() {
    let samples = Samples::new();
    let projectors: Vec<_> = (0..4)
        .map(|n| json!({ "id": format!("p{}", n + 1), "gpu": n / 2, "pixels": [384, 96] }))
        .collect();
    let stops = ["Lisbon", "Cape Town", "Singapore"].map(|name| json!({ "name": name }));
    let expected = json!({
        "wall": { "pixels": [1360, 96] },
        "projectors": projectors,
        "layers": [{ "name": "http://127.0.0.1:2/earth/{z}/{x}/{y}.jpg" }],
        "hotspots": [
            { "name": "長江", "lat": 30.55, "lon": 114.29, "kind": "place" },
            { "name": "Lisbon", "kind": "place" },
            { "name": "Cape Town", "kind": "place" },
            { "name": "Singapore", "kind": "place" },
            { "name": "Tromsø", "lat": 69.65, "lon": 18.96, "kind": "panorama" },
            { "name": "Harbour", "lat": -33.85, "lon": 151.21, "kind": "webcam" },
        ],
        "details": [
            { "caption": "The Long River" },
            { "caption": "Seven hills, \"more or less\"" },
            { "caption": "" },
            { "caption": "" },
            { "caption": "", "width_deg": 360.0 },
            { "caption": "" },
        ],
        "tours": [{ "name": "Three ports", "stops": stops }],
        "warnings": [],
    });
    assert_holds(&samples.perigon("check --json --site site/site.toml").json(), &expected);

    let show = Running::start(&mut samples.perigon(SHOW));
    let bearer = format!("Bearer {}", samples.text("state/token-curator").trim());
    let lists =
        request("GET", &format!("{}/api/lists", show.url), &[("Authorization", &bearer)], "");
    assert_holds(
        &serde_json::from_str::<Value>(&lists.1).unwrap()["lists"][0]["hotspots"][3],
        &json!({ "name": "Tromsø", "source": "uploads/Earth.jpg", "credit": "NASA" }),
    );
    assert_holds(&show.state()["view"], &json!({ "lat": 46.0, "lon": 10.0, "near_m": 1.6e6 }));
}

#[test]
fn the_state_folder() {
    let samples = Samples::new();
    samples.0.write("site/site.toml", "[wall");
    let show = Running::start(&mut samples.perigon(&format!("{SHOW} --unattended")));
    // Only the last good site can have named these.
    assert_holds(&show.state(), &json!({ "hotspots": 5, "tours": ["Three ports"] }));
    assert_holds(&show.state(), &json!({ "blackout": true, "volume": 0.4, "schedule": "awake" }));
    assert_holds(
        &get_json(&show, "/api/visits"),
        &json!({
            "days": [{ "date": "2026-12-22", "visits": 1 }],
            "places": [{ "name": "Lisbon", "times": 1 }],
        }),
    );

    // The layer's server and the webcam are gone, so their pictures come from the folder.
    show.settled(|_| true);
    assert_eq!(show.metric("perigon_failed_tiles_total"), 0);
    samples.order(&show, "PATCH", "controls", json!({ "blackout": false }));
    samples.order(&show, "POST", "goto", json!({ "name": "Harbour" }));
    eventually("the webcam's last picture shows", || {
        let ring = image::load_from_memory(&show.get("/api/ring.jpg").1).ok()?.into_rgb8();
        let is_its_colour = |pixel: &&image::Rgb<u8>| {
            pixel.0.iter().zip([220, 40, 160]).all(|(value, own)| value.abs_diff(own) < 12)
        };
        (ring.pixels().filter(is_its_colour).count() > 2000).then_some(())
    });
}

#[test]
fn the_calibrations_and_their_exports() {
    let samples = Samples::new();
    let history = samples.perigon("calibration history --site site/site.toml").succeeds();
    assert_mentions(
        &history,
        &["2  Tue, 22 Dec 2026", "by hand", "1  Tue, 22 Dec 2026", "by camera"],
    );
    // The fraction of the pixels that are not where they were, within so many 65,535ths of the
    // wall.
    let kept = image::open(samples.0.path("p1-stmap.png")).unwrap().into_rgb16().into_raw();
    let misplaced = |site: &str, most: [u16; 3]| {
        let found = samples.stmap(site);
        let pairs = found.chunks(3).zip(kept.chunks(3)).filter(|(_, kept)| kept[2] > 0);
        let is_off = |(found, kept): &(&[u16], &[u16])| {
            (0..3).any(|channel| found[channel].abs_diff(kept[channel]) > most[channel])
        };
        pairs.clone().filter(is_off).count() as f64 / pairs.count() as f64
    };
    assert!(misplaced("site/site.toml", [4, 30, 700]) < 0.002);
    for export in ["rig.mpcdi", "p1.data"] {
        let site = format!(
            "[wall]\npixels = [1360, 96]\n[[projector]]\npixels = [384, 96]\nwarp = 'exports/{export}'"
        );
        let part = misplaced(&samples.0.write("other.toml", site), [16, 140, u16::MAX]);
        assert!(part < 0.03, "{export}: {part}");
    }

    // What is saved anew is all that was read.
    for (old, new) in [(1, 3), (2, 4)] {
        samples.perigon(&format!("calibration restore {old} --site site/site.toml")).succeeds();
        let [old, new] =
            [old, new].map(|n| samples.json_lines(&format!("site/site.calibration/000{n}.jsonl")));
        assert_holds(&new[1], &old[1]);
    }
}

#[test]
fn the_tile_store_with_its_index_and_its_exports() {
    let samples = Samples::new();
    let flags = "--source mb=exports/earth.mbtiles --source pm=exports/earth.pmtiles --cache-only";
    let daemon = Running::start(&mut samples.tiles(&format!("serve --dir state/tiles {flags}")));
    let fetched = json!({ "levels": { "0": { "tiles": 1 }, "1": { "tiles": 4 } }, "pins": 1, "imported": false });
    let imported = json!({ "levels": { "0": { "tiles": 1 } }, "pins": 0, "imported": true });
    assert_holds(
        &get_json(&daemon, "/"),
        &json!({
            "tiles": 6,
            "quota_bytes": 20_000_000_000u64,
            "sources": { FETCHED: fetched, "world": imported },
        }),
    );
    for source in [FETCHED, "mb", "pm"] {
        assert_holds(
            &get_json(&daemon, &format!("/tiles/{source}")),
            &json!({ "minzoom": 0, "maxzoom": 1, "attribution": "NASA Earth Observatory" }),
        );
        for tile in TILES {
            let original = samples.bytes(&format!("earth/{tile}.jpg"));
            assert_eq!(daemon.get(&format!("/tiles/{source}/{tile}")), (200, original));
        }
        assert_eq!(daemon.get(&format!("/tiles/{source}/1/1/1")).0, 404);
    }
    assert_holds(
        &get_json(&daemon, "/tiles/world"),
        &json!({ "maxzoom": 0, "attribution": "NASA" }),
    );
    let (_, world) = daemon.get("/tiles/world/0/0/0");
    assert_eq!(image::load_from_memory(&world).unwrap().width(), 256);
    assert!(samples.bytes("state/tiles/tiles/world/0/00/0-0").ends_with(&world));
    assert_eq!(
        (daemon.log().contains("rebuilt"), daemon.stop()),
        (false, Vec::new()),
        "the index was not used"
    );
    assert_mentions(&samples.tiles("verify --dir state/tiles").succeeds(), &["6 tiles checked"]);
}

#[test]
fn the_recording() {
    let samples = Samples::new();
    let ending = json!({ "lat": 45.0, "lon": 11.0, "near_m": 1.5e6 });
    let site = samples.0.write("small.toml", crate::projectors::SMALL_RIG);
    let words =
        format!("run --headless --site {site} --replay visit.jsonl --speed 20 --record again");
    let show = Running::start(&mut samples.perigon(&words));
    let kept = samples.json_lines("visit.jsonl");
    // What is recorded of a replay is all that was read.
    let again = eventually("the replay is over", || {
        Some(samples.json_lines("again")).filter(|lines| lines.len() >= kept.len())
    });
    assert_holds(&again[0]["rules"], &kept[0]["rules"]);
    assert_holds(&json!(again[1..kept.len()]), &json!(kept[1..]));
    assert_holds(&show.settled(|state| state["view"]["lat"] == ending["lat"])["view"], &ending);
}

#[test]
fn a_later_version_is_refused_and_left_as_it_is() {
    let catalogue = format!("state/tiles/tiles/{FETCHED}/source.json");
    for (file, name, words) in [
        ("site/site.toml", "perigon", "check --site site/site.toml"),
        ("site/more.toml", "perigon", "check --site site/site.toml"),
        ("site/site.calibration/0002.jsonl", "perigon", "check --site site/site.toml"),
        ("visit.jsonl", "perigon", "run --headless --listen 0 --osc 0 --replay visit.jsonl"),
        ("state/tiles/store.json", "perigon-tiles", "serve --listen 0 --dir state/tiles"),
        ("state/tiles/store.json", "perigon-tiles", "purge world --all --dir state/tiles"),
        (&catalogue, "perigon-tiles", "purge world --all --dir state/tiles"),
    ] {
        let samples = Samples::new();
        let newer = samples.make_newer(file);
        let message = samples.inside(program(name, words)).fails();
        assert_mentions(&message, &["version 2", "reads up to 1"]);
        assert_eq!(samples.text(file), newer);
        assert!(Path::new(&samples.0.path("state/tiles/tiles/world/0/00/0-0")).exists());
    }
}

#[test]
fn a_show_goes_on_beside_later_versions_and_harms_none() {
    let samples = Samples::new();
    let newer = [
        "state/visits.json",
        "state/controls.json",
        "state/tiles/store.json",
        "site/site.calibration/0002.jsonl",
    ]
    .map(|file| samples.make_newer(file));
    let show = Running::start(&mut samples.perigon(SHOW));
    samples.order(&show, "PATCH", "controls", json!({ "volume": 0.9 }));
    let warnings = show.stop();
    assert_eq!(
        warnings.iter().filter(|line| line.contains("version 2")).count(),
        4,
        "{warnings:?}"
    );
    let files = samples.inside(tool("find state site -name *.json*")).succeeds();
    let texts: Vec<_> = files.lines().map(|file| samples.text(file)).collect();
    assert!(newer.iter().all(|text| texts.contains(text)), "{files}");
}
