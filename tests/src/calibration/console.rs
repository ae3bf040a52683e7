//! Calibrating by hand, and what becomes of it.

use std::time::Duration;

use serde_json::{Value, json};

use super::*;

/// Writes a site with two small projectors, and gives the flags for it and for a state folder.
fn small_rig(scratch: &Scratch) -> String {
    let site = format!(
        "[wall]\npixels = [560, 200]\n{}{}",
        "[[projector]]\npixels = [320, 200]\n".repeat(2),
        crate::projectors::NO_LABELS
    );
    format!("--site {} --state-dir {}", scratch.write("site.toml", site), scratch.path("state"))
}

fn token(flags: &str) -> String {
    perigon(&format!("console {flags}"))
        .succeeds()
        .trim()
        .split_once("#token=")
        .unwrap()
        .1
        .to_owned()
}

fn calibration(show: &Running) -> Value {
    serde_json::from_str(&show.text("/api/calibration")).unwrap()
}

#[test]
fn in_chromium_a_drag_is_undone_redone_and_saved_and_survives_a_restart() {
    let x = Xvfb::start(&["640x200"]);
    let scratch = Scratch::new();
    let browser = Browser::start([1024, 768]);
    let flags = small_rig(&scratch);
    let saved = || render(&format!("--site {} --projector p2", scratch.path("site.toml")));
    let show = Running::start(&mut x.perigon(&format!("run {flags}")));
    let window = x.windows().remove(1);
    let before = saved();
    x.comes_to_show(&window, &before);

    browser.open(&format!("{}/#token={}", show.url, token(&flags)));
    browser.click("Calibration");
    browser.click("p2");
    browser.drag("Top left", "touch", [60, 40]);
    // The corner has moved in, and has left black behind.
    eventually("the picture follows", || {
        (x.screenshot(&window)[(100, 3)].0 == [0; 3]).then_some(())
    });
    assert_ne!(before[(100, 3)].0, [0; 3]);
    browser.photograph("calibration");
    browser.click("Undo");
    x.comes_to_show(&window, &before);
    browser.click("Redo");
    eventually("it is redone", || (calibration(&show)["can_undo"] == true).then_some(()));

    let corner_px =
        || 320.0 * calibration(&show)["projectors"][1]["hand"]["corners"][0][0].as_f64().unwrap();
    let dragged_px = corner_px();
    browser.press("Step", "0");
    browser.click("Right");
    eventually("it is nudged by a tenth of a pixel", || {
        ((corner_px() - dragged_px - 0.1).abs() < 1e-6).then_some(())
    });
    browser.press("Gamma", RIGHT);
    browser.press("Save", ENTER);
    browser.waits_for("1. by hand");
    let after = saved();
    assert!(difference(&before, &after).0 > 5.0);
    x.comes_to_show(&window, &after);
    assert_eq!((browser.log(), show.stop()), (Vec::new(), Vec::new()));

    let show = Running::start(&mut x.perigon(&format!("run {flags}")));
    x.comes_to_show(&x.windows()[1], &after);
    assert_eq!(show.stop(), NO_WARNINGS);
}

#[test]
fn a_kill_while_saving_leaves_a_whole_calibration() {
    let scratch = Scratch::new();
    let mut rng = fastrand::Rng::with_seed(6);
    let flags = small_rig(&scratch);
    let bearer = format!("Bearer {}", token(&flags));
    let mut confirmed = 1.0;
    for round in 0..12 {
        let show = Running::start(&mut perigon(&format!("run --headless {flags}")));
        let url = format!("{}/api/calibration", show.url);
        let mut hand = calibration(&show)["projectors"][0]["hand"].take();
        let found = hand["gain"][0].as_f64().unwrap();
        assert!(
            [confirmed, confirmed - 1.0 / 4096.0].contains(&found),
            "round {round}: {found} after {confirmed}"
        );
        assert!(!show.log().contains("WARN"), "{}", show.log());
        confirmed = found;
        std::thread::scope(|scope| {
            let (saving, is_saving) = std::sync::mpsc::channel();
            scope.spawn(|| {
                let saving = saving;
                let signed = |method, path, body: String| {
                    request(method, &format!("{url}/{path}"), &[("Authorization", &bearer)], body).0
                        == 200
                };
                loop {
                    hand["gain"][0] = json!(confirmed - 1.0 / 4096.0);
                    let is_set =
                        signed("PUT", "projectors/p1", json!({ "hand": hand }).to_string());
                    if !(is_set && saving.send(()).is_ok() && signed("POST", "save", String::new()))
                    {
                        break;
                    }
                    confirmed -= 1.0 / 4096.0;
                }
            });
            assert_eq!(is_saving.iter().take(2).count(), 2);
            std::thread::sleep(Duration::from_micros(rng.u64(..4000)));
            drop(show);
        });
    }

    // Going back, from another process, reaches the running show.
    let show = Running::start(&mut perigon(&format!("run --headless {flags}")));
    perigon(&format!("calibration restore 1 --site {}", scratch.path("site.toml"))).succeeds();
    eventually("the first is back", || {
        (calibration(&show)["projectors"][0]["hand"]["gain"][0] == 1.0 - 1.0 / 4096.0).then_some(())
    });
}
