//! Devices that are lost or stall, and monitors that come and go.

use std::process::Command;

use x11rb::connection::Connection;
use x11rb::protocol::xproto::{AtomEnum, PropMode};
use x11rb::wrapper::ConnectionExt;

use super::*;

fn three_projectors(second: &str) -> Museum {
    let projector = |gpu: usize| {
        format!(
            "[[projector]]\npixels = [200, 100]\ngpu = {gpu}\n{}\n",
            ["position = [0, 0]", second, "position = [400, 0]"][gpu]
        )
    };
    Museum::new(&format!(
        "[wall]\npixels = [540, 100]\nframe_rate = 20\n[flight]\npace = 3\n{}{}",
        [0, 1, 2].map(projector).concat(),
        crate::projectors::NO_LABELS
    ))
}

/// Puts `faulty_driver.c` between the show and lavapipe.
fn with_faulty_driver<'a>(command: &'a mut Command, scratch: &Scratch) -> &'a mut Command {
    let source = scratch.write("driver.c", include_str!("faulty_driver.c"));
    let driver = scratch.path("driver.so");
    tool(&format!("cc -shared -fPIC -o {driver} {source}")).succeeds();
    let manifest = scratch.write("driver.json", json!({ "file_format_version": "1.0.0", "ICD": { "library_path": driver, "api_version": "1.3.0" } }).to_string());
    command
        .env("VK_ICD_FILENAMES", &manifest)
        .env("VK_DRIVER_FILES", manifest)
        .env("REAL_DRIVER", "libvulkan_lvp.so")
        .env("FAULTS", scratch.path(""))
}

/// Flies somewhere, and gives what a projector must then show.
fn fly(museum: &Museum, show: &Running, lon: i32) -> impl Fn(usize) -> image::RgbImage {
    museum.order(show, "POST goto", json!({ "lat": 30, "lon": lon, "near_m": 2e6 }));
    let view = eventually("it is there", || {
        Some(show.state()["view"].take())
            .filter(|view| view["lon"] == f64::from(lon) && view["near_m"] == 2e6)
    });
    let site = museum.scratch.path("site/site.toml");
    let heading = view["heading_deg"].to_string();
    move |index| {
        render(&format!(
            "--site {site} --at 30,{lon} --near 2e6 --heading {heading} --projector p{}",
            index + 1
        ))
    }
}

#[test]
fn a_lost_device_a_stalled_one_and_a_stalled_window_leave_the_others_running_and_come_back() {
    let x = Xvfb::start(&["600x100"]);
    let museum = three_projectors("position = [200, 0]");
    let show = Running::start(with_faulty_driver(
        &mut x.perigon(&format!("run {}", museum.flags)),
        &museum.scratch,
    ));
    let windows = x.windows();
    for (fault, lon, words) in [
        ("lost", 20, "GPU 1 has failed"),
        ("stalled", 30, "GPU 1 has stalled"),
        ("refused", 40, "Output p2 has stalled"),
    ] {
        show.settled(|_| true);
        let before = x.screenshot(&windows[1]);
        let cause = museum.scratch.write(fault, "");
        complains(&show, &[words, "p2"]);
        let expected = fly(&museum, &show, lon);
        for index in [0, 2] {
            x.comes_to_show(&windows[index], &expected(index));
        }
        assert!(x.screenshot(&windows[1]) == before && show.get("/healthz").0 == 200);
        std::fs::remove_file(cause).unwrap();
        recovers(&show, &format!("the fault `{fault}` ended"));
        x.comes_to_show(&windows[1], &expected(1));
    }
    assert_mentions(&show.text("/api/health"), &["GPU 1 has failed", "GPU 1 is well again"]);

    // Not even a thread that hangs in the driver keeps SIGTERM from ending it.
    museum.scratch.write("stalled", "");
    eventually("it hangs", || (show.state()["gpus"][1]["behind"] == true).then_some(()));
    show.stop();
}

#[test]
fn a_monitor_that_is_late_or_unplugged_gets_its_picture_when_it_is_there() {
    let x = Xvfb::start(&["600x200"]);
    let museum = three_projectors("monitor = 'DP-2'");
    let show = Running::start(&mut x.perigon(&format!("run {}", museum.flags)));
    for (lon, top) in [(20, 0), (30, 100)] {
        complains(&show, &["Output p2 gets no picture", "no monitor `DP-2`"]);
        let expected = fly(&museum, &show, lon);
        let windows = x.windows();
        x.comes_to_show(&windows[0], &expected(0));
        assert!(!x.is_visible(&windows[1]));
        x.set_monitor("DP-2", Some([200, top, 200, 100]));
        recovers(&show, "the monitor was plugged in");
        eventually("it is shown", || x.is_visible(&windows[1]).then_some(()));
        x.comes_to_show(&windows[1], &expected(1));
        assert_eq!(x.windows()[1].rect, [200, top.into(), 200, 100]);
        x.set_monitor("DP-2", None);
    }
    show.stop();
}

#[test]
fn a_projectors_window_keeps_its_pixels_when_the_dots_an_inch_change() {
    let x = Xvfb::start(&["600x200"]);
    let museum = Museum::new(ONE_PROJECTOR);
    let mut run = x.perigon(&format!("run {}", museum.flags));
    let display = run.get_envs().find(|(name, _)| *name == "DISPLAY").and_then(|found| found.1);
    let (connection, _) = x11rb::connect(display.unwrap().to_str()).unwrap();
    let root = connection.setup().roots[0].root;
    let show = Running::start(&mut run);
    let resources = AtomEnum::RESOURCE_MANAGER;
    let text = AtomEnum::STRING;
    let set =
        connection.change_property8(PropMode::REPLACE, root, resources, text, b"Xft.dpi: 192");
    set.unwrap().check().unwrap();
    // The key comes after the change, so once it has had its effect, the change has had its own.
    for mode in ["menu", "explore"] {
        x.xdotool(&format!("windowfocus {} key m", x.windows()[0].id));
        show.settled(|state| state["mode"] == mode);
    }
    assert_eq!(x.windows()[0].rect, [0, 0, 200, 30]);
}

#[test]
fn the_watchdog_is_fed_only_while_a_gpu_draws() {
    let museum = Museum::new(&format!("{ONE_PROJECTOR}[[projector]]\npixels = [200, 30]\ngpu = 1"));
    let systemd = std::os::unix::net::UnixDatagram::bind(museum.scratch.path("notify")).unwrap();
    systemd.set_nonblocking(true).unwrap();
    let heard = || {
        let mut buffer = [0; 99];
        std::iter::from_fn(|| {
            systemd
                .recv(&mut buffer)
                .ok()
                .map(|length| String::from_utf8_lossy(&buffer[..length]).into_owned())
        })
        .collect::<String>()
    };
    // No device can be made, which an unattended show waits out.
    let cause = museum.scratch.write("lost", "");
    let address = free_address();
    let mut run = museum.headless(&format!("--unattended --listen {address}"));
    with_faulty_driver(&mut run, &museum.scratch)
        .env("NOTIFY_SOCKET", museum.scratch.path("notify"))
        .stderr(std::process::Stdio::null());
    let mut show = Killed(run.spawn().unwrap());
    let state = || {
        serde_json::from_slice::<Value>(&try_get(&format!("http://{address}/api/state"))?.1).ok()
    };
    eventually("it has tried for some frames", || (state()?["frame"].as_u64()? > 20).then_some(()));
    assert_eq!(
        (heard().as_str(), try_get(&format!("http://{address}/healthz")).unwrap().0),
        ("READY=1\n", 503)
    );

    std::fs::remove_file(cause).unwrap();
    eventually("it is fed", || heard().contains("WATCHDOG=1").then_some(()));
    let bearer = format!("Bearer {}", museum.tokens[2]);
    request("POST", &format!("http://{address}/api/restart"), &[("Authorization", &bearer)], "");
    eventually("it says that it stops", || heard().contains("STOPPING=1").then_some(()));
    assert!(show.0.wait().unwrap().success());
}
