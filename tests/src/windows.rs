//! Real windows under Xvfb, and a real mouse.

use std::f64::consts::TAU;

use image::RgbImage;
use serde_json::Value;

use crate::support::*;

#[test]
fn six_windows_on_three_devices_equal_their_renders() {
    let x = Xvfb::start(&["4608x1856"]);
    let scratch = Scratch::new();
    let flags = format!("--site {} --at 35,140 --near 2500km", scratch.write("site.toml", ""));
    let show = Running::start(&mut x.perigon(&format!("run {flags}")));
    let state = show.settled(|_| true);
    assert_eq!(
        state["gpus"].as_array().unwrap().iter().map(|gpu| &gpu["frame"]).collect::<Vec<_>>(),
        [&state["frame"]; 3]
    );

    let windows = x.windows();
    assert_eq!(windows.len(), 6, "{windows:?}");
    for (number, window) in (1..).zip(&windows) {
        x.comes_to_show(window, &render(&format!("{flags} --projector p{number}")));
    }
    assert_eq!(show.stop(), NO_WARNINGS);
}

#[test]
fn the_site_puts_windows_on_the_screens_and_monitors_that_displays_lists() {
    let x = Xvfb::start(&["800x600", "640x480"]);
    let scratch = Scratch::new();
    let found = x.perigon("displays --json").json();
    let adapter = &found["adapters"][0]["name"];
    let monitor = &found["screens"][1]["monitors"][0]["name"];
    assert_mentions(
        &x.perigon("displays").succeeds(),
        &["adapter = 0", "screen = 1", &format!("monitor = {monitor}"), "[640, 480]"],
    );
    let tables = format!(
        "[[projector]]\npixels = [400, 300]\nposition = [120, 45]\nadapter = {adapter}\n\
         [[projector]]\npixels = [640, 480]\ngpu = 1\nscreen = 1\nmonitor = {monitor}"
    );
    let site = scratch.write("site.toml", &tables);
    let show = Running::start(&mut x.perigon(&format!("run --site {site}")));
    show.settled(|_| true);
    let windows = x.windows();
    assert_eq!(
        windows.iter().map(|window| (window.screen, window.rect)).collect::<Vec<_>>(),
        [(0, [120, 45, 400, 300]), (1, [0, 0, 640, 480])]
    );
    x.comes_to_show(&windows[1], &render(&format!("--site {site} --projector p2")));
    assert_eq!(show.stop(), NO_WARNINGS);

    for (line, cause) in
        [("screen = 2", "no X screen 2"), ("adapter = 'Voodoo'", "no adapter matches `Voodoo`")]
    {
        let site = scratch.write("site.toml", format!("[[projector]]\n{line}"));
        assert_mentions(
            &x.perigon(&format!("run --listen 0 --site {site}")).fails(),
            &[cause, "p1", "perigon displays"],
        );
    }
}

/// The ground at a pixel of the preview, as latitude and longitude, by PROJ.
fn ground_at(state: &Value, [x, y]: [i32; 2], [.., width, height]: [i32; 4]) -> String {
    let number = |key: &str| state["view"][key].as_f64().unwrap();
    let rise = (f64::from(height - y) - 0.5) * TAU / f64::from(width);
    let distance = 2.0 * RADIUS_M * ((number("near_m") / RADIUS_M / 2.0).tan() * rise.exp()).atan();
    let bearing = number("heading_deg") + ((f64::from(x) + 0.5) / f64::from(width) - 0.5) * 360.0;
    let answer = tool("geod +a=6378137 +b=6378137 -f %.5f").answers(&format!(
        "{} {} {bearing} {distance}\n",
        number("lat"),
        number("lon")
    ));
    answer.split_whitespace().take(2).collect::<Vec<_>>().join(",")
}

#[test]
fn the_preview_is_flown_with_the_mouse_and_the_keys() {
    let x = Xvfb::start(&["1000x600"]);
    let scratch = Scratch::new();
    let mut run = x.perigon("run --preview");
    let site = scratch.write("site.toml", crate::projectors::NO_LABELS);
    let show = Running::start(run.args(["--site", &site]));
    let home = show.settled(|_| true);
    let [window] = &x.windows()[..] else { panic!("expected one window") };
    let point_at = |[px, py]: [i32; 2]| format!("mousemove --window {} {px} {py}", window.id);
    x.xdotool(&format!(
        "windowfocus {} {} mousedown 1 {} {} mouseup 1",
        window.id,
        point_at([200, 100]),
        point_at([400, 200]),
        point_at([650, 330])
    ));
    let grabbed = ground_at(&home, [200, 100], window.rect);
    let dragged = show.settled(|state| ground_at(state, [650, 330], window.rect) == grabbed);

    // At rest the preview has its full resolution: it is the whole ring, as `render` draws it.
    let view = &dragged["view"];
    let flags = format!(
        "--site {site} --at {},{} --near {} --heading {} --size {}x{}",
        view["lat"],
        view["lon"],
        view["near_m"],
        view["heading_deg"],
        window.rect[2],
        window.rect[3]
    );
    let ring = render(&flags);
    eventually("the preview is the ring", || {
        (difference(&x.screenshot(window), &ring).1 <= 1).then_some(())
    });
    for (key, is_shown) in [
        ("h", (|picture| picture[(450, 200)][1] < 60) as fn(&RgbImage) -> bool),
        ("o", |picture| picture[(3, 3)].0 == [0; 3]),
    ] {
        x.xdotool(&format!("key {key}"));
        eventually(key, || {
            Some(x.screenshot(window))
                .filter(|picture| is_shown(picture) && difference(picture, &ring).0 > 3.0)
        });
        x.xdotool(&format!("key {key}"));
        eventually("the ring is back", || {
            (difference(&x.screenshot(window), &ring).1 <= 1).then_some(())
        });
    }

    x.xdotool("click --repeat 5 --delay 5 4");
    let sunk = show.settled(|state| {
        state["view"]["near_m"].as_f64() < Some(0.4 * view["near_m"].as_f64().unwrap())
    });
    assert_eq!(sunk["view"]["lat"], view["lat"]);
    x.xdotool("key Home");
    show.settled(|state| state["view"] == home["view"]);
    x.xdotool("key q");
    assert_eq!(show.ended(), NO_WARNINGS);
}
