//! The tall window.

use super::*;

#[test]
fn the_desktop_view_reaches_from_a_roof_to_the_world_rolls_up_is_dragged_and_saved() {
    let x = Xvfb::start(&["1000x700"]);
    let scratch = Scratch::new();
    let flags =
        format!("--site {} --near 100", scratch.write("site.toml", crate::projectors::NO_LABELS));
    let show =
        Running::start(x.perigon(&format!("run --desktop {flags}")).current_dir(scratch.path("")));
    let span = show.settled(|_| true)["span"].as_f64().unwrap();
    let window = x.windows().remove(0);
    let [.., width, height] = window.rect;
    assert!(
        height > 2 * width
            && height <= 700
            && 2.0 * (50.0 / RADIUS_M * span.exp()).atan() > TAU / 3.0,
        "{window:?}"
    );

    let point_at =
        |down: i32| format!("mousemove --window {} {} {down}", window.id, width / 2 + 40);
    x.xdotool(&format!("windowfocus {} {} key u", window.id, point_at(400)));
    let wall = |state: Value| Wall {
        size: [width, height].map(f64::from),
        at: ["lon", "lat"].map(|key| state["view"][key].as_f64().unwrap()),
        near_m: 100.0,
        opening_deg: 360.0,
    };
    let under = |state, down: i32| {
        wall(state).ground(&[[f64::from(width / 2) + 40.5, f64::from(down) + 0.5]])[0]
    };
    let grabbed = under(show.settled(|state| state["opening_deg"] == 360.0), 400);
    x.xdotool(&format!("mousedown 1 {} {} mouseup 1", point_at(300), point_at(150)));
    let view = show.settled(|state| {
        worst([0, 1].map(|axis| under(state.clone(), 150)[axis] - grabbed[axis])) < 1e-7
    })["view"]
        .take();

    x.xdotool("key s");
    let saved = eventually("it is saved", || {
        std::fs::read_dir(scratch.path(""))
            .unwrap()
            .find_map(|entry| image::open(entry.unwrap().path()).ok())
    });
    let expected = render(&format!(
        "{flags} --opening 360 --size {width}x{height} --at {},{} --heading {}",
        view["lat"], view["lon"], view["heading_deg"]
    ));
    // The mouse's ring may be in it.
    assert_alike("saved", &saved.into_rgb8(), &expected, (0.5, u8::MAX));
    assert_eq!(show.stop(), NO_WARNINGS);
}
