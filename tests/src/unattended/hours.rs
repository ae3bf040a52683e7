//! Opening hours, with a clock that libfaketime sets, and a projector that the test plays.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::sync::{Arc, Mutex};

use super::*;

#[derive(Default)]
struct Projector {
    is_on: bool,
    has_bad_fan: bool,
}

/// The salt, the password and the digest are those of the example in the PJLink specification.
fn play(listener: &TcpListener, projector: &Mutex<Projector>) -> std::io::Result<()> {
    let mut stream = listener.accept()?.0;
    stream.write_all(b"PJLINK 1 498e4a67\r")?;
    for (index, line) in BufReader::new(stream.try_clone()?).split(b'\r').enumerate() {
        let line = String::from_utf8(line?).unwrap();
        let mut projector = projector.lock().unwrap();
        let Some(command) =
            line.strip_prefix(if index == 0 { "5d8409bc1c3fa39749434aa3a5c38682%1" } else { "%1" })
        else {
            return stream.write_all(b"PJLINK ERRA\r");
        };
        let answer = match command {
            "POWR ?" => u8::from(projector.is_on).to_string(),
            "LAMP ?" => "1234 1 56 0".to_owned(),
            "ERST ?" => format!("{}00000", 2 * u8::from(projector.has_bad_fan)),
            _ => {
                projector.is_on = command == "POWR 1";
                "OK".to_owned()
            }
        };
        stream.write_all(format!("%1{}={answer}\r", &command[..4]).as_bytes())?;
    }
    Ok(())
}

#[test]
fn the_hours_switch_the_show_and_its_projectors_however_the_clock_jumps() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let projector = Arc::<Mutex<Projector>>::default();
    let site = format!(
        "{ONE_PROJECTOR}pjlink = '{}'\npjlink_password = 'JBMIAProjectorLink'\n[hours]\nzone = 'Asia/Tokyo'\nopen = '10:00-18:00'\nmonday = 'closed'",
        listener.local_addr().unwrap()
    );
    let museum = Museum::new(&site);
    let played = projector.clone();
    std::thread::spawn(move || {
        loop {
            let _ = play(&listener, &played);
        }
    });
    let set_clock = |utc: &str| {
        std::fs::rename(
            museum.scratch.write("next", format!("@{utc}:00")),
            museum.scratch.path("clock"),
        )
        .unwrap()
    };
    set_clock("2027-01-04 03:00");
    let mut run = museum.headless("");
    run.env("LD_PRELOAD", "/usr/$LIB/faketime/libfaketimeMT.so.1")
        .env("FAKETIME_TIMESTAMP_FILE", museum.scratch.path("clock"))
        .env("TZ", "UTC");
    let show = Running::start(
        run.envs([("FAKETIME_NO_CACHE", "1"), ("FAKETIME_DONT_FAKE_MONOTONIC", "1")]),
    );
    let comes_to = |is_awake: bool, why: &str| {
        let began = Instant::now();
        eventually(why, || {
            (show.state()["asleep"] == !is_awake && projector.lock().unwrap().is_on == is_awake)
                .then_some(())
        });
        println!("switched {:.1} s after {why}", began.elapsed().as_secs_f64());
        let is_dark = || {
            Some(
                image::load_from_memory(&show.get("/api/ring.jpg").1)
                    .ok()?
                    .into_rgb8()
                    .iter()
                    .all(|&value| value == 0),
            )
        };
        eventually("the wall follows", || (is_dark()? != is_awake).then_some(()));
    };

    comes_to(false, "it started on a Monday");
    assert_eq!(
        (
            show.state()["next_change_s"].as_i64(),
            museum.send(&show, "attendant", "POST home", "").0
        ),
        (Some(1_799_110_500), 409)
    );
    show.osc("/perigon/button/map");
    set_clock("2027-01-05 03:00");
    comes_to(true, "the clock jumped to Tuesday noon");
    assert_eq!(
        (show.metric("perigon_lamp_hours{projector=\"p1\"}"), &show.state()["mode"]),
        (1234, &json!("explore"))
    );
    show.osc("/perigon/button/home");
    eventually("the visit is counted", || {
        show.text("/api/visits.csv").ends_with("visits\r\n\"2027-01-05\",1\r\n").then_some(())
    });

    projector.lock().unwrap().has_bad_fan = true;
    set_clock("2001-01-02 12:00");
    comes_to(false, "the clock jumped back by 26 years");
    complains(&show, &["Projector p1 reports a fault of its fan"]);
    museum.order(&show, "PATCH controls", json!({ "schedule": "awake" }));
    comes_to(true, "the attendant woke it");
    let health = show.text("/api/health");
    assert!(
        health.contains("the clock has jumped")
            && !health.contains("JBMIA")
            && show.text("/api/visits").contains("2027-01-05")
    );
    show.stop();

    museum.scratch.write("site/site.toml", site.replace("JBMIA", "Other"));
    let verdict = perigon(&format!("doctor {} --listen 0", museum.flags)).output().unwrap();
    assert_mentions(
        &String::from_utf8(verdict.stdout).unwrap(),
        &["FAILED   projector p1", "refuses the `pjlink_password`"],
    );
}
