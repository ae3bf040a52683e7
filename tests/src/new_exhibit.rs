//! A kind of exhibit that Perigon does not come with, in `tests/dial`, works wherever the others do.

use std::f64::consts::PI;
use std::process::Command;

use image::RgbImage;
use serde_json::{Value, json};

use crate::support::*;

const SITE: &str = "[wall]\npixels = [1600, 200]\nframe_rate = 15\n[labels]\nembedded = false\n\
    [content]\nhotspots = 'list.csv'\n[[projector]]\npixels = [400, 50]\n";
const LIST: &str = "name;lat;lon;kind;Pegel\nGauge;47;8;Dial;60%\nPlain;48;9;dial;\n";
const RED: usize = 0;
const GREEN: usize = 1;

/// A folder with the site, and the flag that names it.
fn site(list: &str) -> (Scratch, String) {
    let scratch = Scratch::new();
    scratch.write("list.csv", list);
    let flag = format!("--site {}", scratch.write("site.toml", SITE));
    (scratch, flag)
}

fn with_dial(words: &str) -> Command {
    program("examples/perigon-with-dial", words)
}

/// The part of a disc as high as the picture that has one pure colour.
fn level(picture: &RgbImage, channel: usize) -> f64 {
    let is_pure = |pixel: &&image::Rgb<u8>| {
        (0..3)
            .all(|own| (pixel[own] > 128) == (own == channel) && !(80..=128).contains(&pixel[own]))
    };
    picture.pixels().filter(is_pure).count() as f64
        / (PI * (f64::from(picture.height()) / 2.0).powi(2))
}

#[track_caller]
fn wait_for_level(show: &Running, channel: usize, expected: f64) {
    eventually(&format!("the dial stands at {expected}"), || {
        let ring = image::load_from_memory(&show.get("/api/ring.jpg").1).ok()?.into_rgb8();
        ((level(&ring, channel) - expected).abs() < 0.02).then_some(())
    });
}

#[test]
fn its_fields_are_read_checked_and_described() {
    let (scratch, flag) = site(LIST);
    assert_eq!(with_dial(&format!("check --json {flag}")).json()["hotspots"][0]["kind"], "dial");
    assert_mentions(&perigon(&format!("check {flag}")).fails(), &["`Dial` is none of place"]);

    let toml =
        scratch.write("more.toml", "[[hotspot]]\nname = 'Oslo'\nkind = 'dial'\ntint = 'gren'\n");
    let message = with_dial(&format!("check {flag} --hotspots {toml}")).fails();
    assert_mentions(&message, &["line 4", "`tint`", "did you mean `green`?"]);

    let schema = with_dial("schema").json();
    let keys = &schema["definitions"]["hotspot"]["properties"];
    assert_eq!(
        keys["tint"],
        json!({ "description": "A dial's colour", "enum": ["red", "green"], "default": "red" })
    );
    let kinds = json!(["place", "panorama", "webcam", "dial"]);
    assert_eq!(keys["kind"]["enum"], kinds);
    assert_eq!(with_dial("openapi").json()["components"]["schemas"]["KindName"]["enum"], kinds);
}

#[test]
fn its_shader_draws_what_its_fields_say() {
    let (_scratch, flag) = site(LIST);
    for (name, expected) in [("Gauge", 0.6), ("Plain", 0.25)] {
        let wall = rendered(&mut with_dial(&format!("render {flag} --open {name}"))).into_rgb8();
        assert!((level(&wall, RED) - expected).abs() < 0.005, "{name}: {}", level(&wall, RED));
        // The dial begins at the top, on the right of the wall's middle.
        assert_eq!([795, 805].map(|x| wall[(x, 20)].0), [[0, 0, 0], [255, 0, 0]]);
    }
}

#[test]
fn it_is_edited_through_the_api_follows_a_pointer_and_replays() {
    let (scratch, flag) = site(LIST);
    let flags = format!("{flag} --state-dir {}", scratch.path("state"));
    let recording = scratch.path("visit.jsonl");
    let show = Running::start(&mut with_dial(&format!(
        "run --headless --osc=0 {flags} --record {recording}"
    )));
    let kinds: Value = serde_json::from_str(&show.text("/api/kinds")).unwrap();
    assert_eq!(
        kinds["kinds"][3]["fields"][0],
        json!({ "name": "level", "type": "fraction", "default": "0.25", "help": "How full a dial is as it opens" })
    );

    let link = with_dial(&format!("console {flags}")).succeeds();
    let bearer = format!("Bearer {}", link.trim().split_once("#token=").unwrap().1);
    let call = |method: &str, path: &str, body: Value| {
        let (status, text) = request(
            method,
            &format!("{}/api/{path}", show.url),
            &[("Authorization", &bearer)],
            body.to_string(),
        );
        assert_eq!(status, 200, "{text}");
        serde_json::from_str::<Value>(&text).unwrap()
    };
    let version =
        call("GET", "lists", json!({}))["lists"][0]["version"].as_str().unwrap().to_owned();
    let change = json!({ "name": "Green", "fields": { "tint": "green" } });
    let list = call("PATCH", &format!("lists/0/hotspots/2?version={version}"), change);
    assert_eq!(list["hotspots"][0]["fields"], json!({ "level": "60%", "tint": "green" }));
    eventually("the edit is on the wall", || {
        show.text("/api/hotspots").contains("Green").then_some(())
    });

    show.osc("/perigon/hotspot s Green");
    wait_for_level(&show, GREEN, 0.6);
    assert_eq!(show.state()["open"], json!({ "name": "Green", "kind": "dial" }));
    // A dot lasts two seconds, which a busy machine may outlast. To the left is three quarters.
    eventually("the click has turned the dial", || {
        show.osc("/tuio/2Dcur siff set 1 0.3 0.5");
        show.osc("/perigon/button/fly");
        let ring = image::load_from_memory(&show.get("/api/ring.jpg").1).ok()?.into_rgb8();
        (level(&ring, GREEN) > 0.65).then_some(())
    });
    wait_for_level(&show, GREEN, 0.75);
    show.stop();

    let replay = format!("run --headless --osc=0 {flags} --replay {recording}");
    wait_for_level(&Running::start(&mut with_dial(&replay)), GREEN, 0.75);
    assert_mentions(
        &perigon(&replay).fails(),
        &["line ", "the kind `dial`, which this Perigon lacks"],
    );
}
