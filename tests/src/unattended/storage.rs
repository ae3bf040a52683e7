//! A full disk, a broken site file and a crash, and what is left after each.

use super::*;

const LIST: &str = "name,lat,lon\nPier,1,2\n";

fn museum() -> Museum {
    let museum = Museum::new(&format!("{ONE_PROJECTOR}[content]\nhotspots = 'list.csv'\n"));
    museum.scratch.write("site/list.csv", LIST);
    museum
}

#[test]
fn on_a_full_disk_nothing_stored_is_lost_and_what_waits_is_saved_afterwards() {
    // The disk is a real one of 1 MB, which starts as a copy of the museum's folder.
    let museum = museum();
    museum.scratch.write(
        "state/visits.json",
        r#"{"version":1,"days":{"2026-01-05":{"visits":7,"places":{"=Pier":2}}}}"#,
    );
    let run = museum.headless("");
    let mut confined = tool("unshare --map-root-user --mount sh -c");
    confined.args(["cd \"$0\" && mount -t tmpfs -o size=1m tmpfs \"$0\" && cp -r site state \"$0\" && exec \"$@\"", &museum.scratch.path("")]).arg(run.get_program()).args(run.get_args());
    let show = Running::start(&mut confined);
    let inside = |name: &str| format!("/proc/{}/root{}", show.pid(), museum.scratch.path(name));
    let read = |name: &str| std::fs::read_to_string(inside(name)).unwrap();
    let stored = read("state/visits.json");
    assert!(std::fs::write(inside("ballast"), vec![1; 2 << 20]).is_err());

    complains(&show, &["The disk is full"]);
    show.osc("/perigon/button/home");
    let version = museum.order(&show, "GET lists", json!(null))["lists"][0]["version"].take();
    let edit = || {
        museum.send(
            &show,
            "curator",
            &format!("PATCH lists/0/hotspots/2?version={}", version.as_str().unwrap()),
            r#"{"name":"Quay"}"#,
        )
    };
    assert_mentions(&edit().1, &["No space left"]);
    assert_mentions(
        &museum.send(&show, "operator", "POST calibration/save", "").1,
        &["No space left"],
    );
    frames_go_on(&show);
    assert_eq!((read("site/list.csv").as_str(), read("state/visits.json")), (LIST, stored));

    std::fs::remove_file(inside("ballast")).unwrap();
    recovers(&show, "room was made on the disk");
    eventually("the visit is saved", || {
        read("state/visits.json").contains("\"visits\":1").then_some(())
    });
    assert_eq!(edit().0, 200);
    assert!(
        show.text("/api/visits.csv").starts_with("\u{feff}date,visits\r\n\"2026-01-05\",7\r\n")
    );
    assert_eq!(
        show.text("/api/places.csv"),
        "\u{feff}date,place,times\r\n\"2026-01-05\",\"'=Pier\",2\r\n"
    );
    show.stop();
}

#[test]
fn a_broken_site_file_stops_neither_the_show_nor_its_start_after_a_crash() {
    let museum = museum();
    let good = museum.read("site/site.toml");
    let show = Running::start(&mut museum.headless("--unattended"));
    museum.order(&show, "PATCH controls", json!({ "volume": 0.25 }));
    eventually("a visitor has chosen the pier", || {
        let marker =
            serde_json::from_str::<Value>(&show.text("/api/hotspots")).ok()?["markers"][0].take();
        show.osc(&format!("/tuio/2Dcur sifffff set 1 {} {} 0 0 0", marker["u"], marker["v"]));
        show.osc("/perigon/button/fly");
        (show.state()["open"]["name"] == "Pier").then_some(())
    });
    eventually("it is saved", || {
        std::fs::read_to_string(museum.scratch.path("state/visits.json"))
            .ok()
            .filter(|text| text.contains("Pier"))
    });
    museum.scratch.write("site/site.toml", good.replace("[wall]", "[wall"));
    complains(&show, &["have a mistake", "site.toml, line 1"]);
    frames_go_on(&show);
    let visits = show.text("/api/visits");
    assert_mentions(&visits, &["\"visits\":1", "\"name\":\"Pier\""]);
    drop(show);

    assert_mentions(&museum.headless("--listen 0").fails(), &["site.toml, line 1"]);
    let began = Instant::now();
    let show = Running::start(&mut museum.headless("--unattended"));
    println!("drawing again {:.1} s after it was started", began.elapsed().as_secs_f64());
    complains(&show, &["have a mistake"]);
    let state = show.state();
    assert_eq!(
        (&state["hotspots"], &state["volume"], show.text("/api/visits")),
        (&json!(1), &json!(0.25), visits)
    );
    museum.scratch.write("site/site.toml", good.replace("pace = 3", "pace = 2"));
    recovers(&show, "the site file was mended");
    assert_mentions(&show.text("/api/health"), &["wait for a restart"]);
    show.stop();
}
