//! The tile daemon and the tracker, going and coming.

use image::{ImageFormat, Rgb, RgbImage};

use super::*;

#[test]
fn the_daemon_and_the_tracker_are_missed_and_found_again() {
    let green = encode(RgbImage::from_pixel(256, 256, Rgb([0, 200, 0])), ImageFormat::Png);
    let upstream = TileServer::new(move |_| Some(green.clone()));
    let [daemon_at, tracker_at] = [(); 2].map(|()| free_address());
    let museum = Museum::new(&format!(
        "{ONE_PROJECTOR}[tracker]\nlisten = '{tracker_at}'\n[[layer]]\ntiles = 'http://{daemon_at}/tiles/a'"
    ));
    let show = Running::start(&mut museum.headless(""));
    let doctor = || {
        perigon(&format!("doctor {} --listen {}", museum.flags, &show.url["http://".len()..]))
            .output()
            .unwrap()
    };
    for _ in 0..2 {
        complains(&show, &["Imagery", "tiles/a does not answer"]);
        complains(&show, &["The tracker is not running"]);
        frames_go_on(&show);
        assert_eq!(show.metric("perigon_part_well{part=\"The tracker\"}"), 0);
        assert_mentions(
            &String::from_utf8(doctor().stdout).unwrap(),
            &["FAILED   imagery", "Start perigon-tracker"],
        );

        let serve = format!(
            "serve --dir {} --source a={}",
            museum.scratch.path("store"),
            upstream.template()
        );
        let _daemon = Running::start_at(&mut program("perigon-tiles", &serve), &daemon_at);
        let demo = format!("demo --show {} --osc {}", free_address(), show.osc_port());
        let _tracker = Running::start_at(&mut program("perigon-tracker", &demo), &tracker_at);
        recovers(&show, "the daemon and the tracker started");
        eventually("the ring is green", || {
            let Rgb([red, green, _]) =
                image::load_from_memory(&show.get("/api/ring.jpg").1).ok()?.into_rgb8()[(500, 100)];
            (red < 20 && green > 180).then_some(())
        });
        eventually("the camera's picture comes", || {
            (museum.send(&show, "operator", "GET cameras/c1", "").0 == 200).then_some(())
        });
        let verdict = doctor();
        assert_mentions(
            &String::from_utf8(verdict.stdout).unwrap(),
            &["ok       camera c1", "ok       imagery", "the show is running"],
        );
        assert!(verdict.status.success());
    }
    show.stop();
}
