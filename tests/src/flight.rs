//! Pointers and buttons, from outside programs to the real show.

use std::f64::consts::TAU;
use std::net::UdpSocket;

use serde_json::Value;

use crate::projectors::SMALL_RIG;
use crate::support::*;
use crate::tracker::{RED, film, tracker};

const SPAN: f64 = TAU * 150.0 / 800.0;

struct Show {
    running: Running,
    port: u16,
}

impl Show {
    fn start(scratch: &Scratch, site: &str, flags: &str) -> Self {
        let site = scratch.write("site.toml", format!("{SMALL_RIG}{site}"));
        let running = Running::start(&mut perigon(&format!(
            "run --headless --at 35.2,25 --near 200km --site {site} --state-dir {} {flags}",
            scratch.path("state")
        )));
        Self { port: running.osc_port(), running }
    }

    fn until(&self, what: &str, is_so: impl Fn(&Value) -> bool) -> Value {
        eventually(what, || Some(self.running.state()).filter(&is_so))
    }

    /// The view, once it has not changed for some frames.
    fn at_rest(&self) -> Value {
        let mut since = self.running.state();
        eventually("the view is at rest", || {
            let state = self.running.state();
            if state["view"] != since["view"] {
                since = state.clone();
            }
            (state["frame"].as_u64() > since["frame"].as_u64().map(|frame| frame + 40))
                .then(|| state["view"].clone())
        })
    }
}

#[test]
fn from_a_video_through_the_tracker_the_view_arrives_where_the_dot_pointed() {
    let scratch = Scratch::new();
    let [u, v] = [0.8, 0.4];
    let video = scratch.path("dot.mp4");
    film(&video, 120, 0.6, |_| vec![([u * 1280.0 - 0.5, v * 720.0 - 0.5], RED)]);
    let show = Show::start(&scratch, "", &format!("--record {}", scratch.path("visit.jsonl")));
    let _tracker =
        Killed(tracker(&format!("track --camera {video} --tuio {}", show.port)).spawn().unwrap());
    show.until("the dot is on the wall", |state| state["pointers"][0].is_object());
    show.running.osc("/perigon/button/fly");
    show.until("it steers", |state| state["view"]["lat"] != 35.2);
    let arrived = show.at_rest();

    let distance_m =
        2.0 * RADIUS_M * ((100_000.0 / RADIUS_M).tan() * ((1.0 - v) * SPAN).exp()).atan();
    let geod = |flags: &str, line: String| {
        tool(&format!("geod {flags} +a=6378137 +b=6378137 -f %.7f"))
            .answers(&line)
            .split_whitespace()
            .map(str::to_owned)
            .collect::<Vec<_>>()
    };
    let target = geod("", format!("35.2 25 {} {distance_m}\n", (u - 0.5) * 360.0));
    let missed_m: f64 =
        geod("-I", format!("{} {} {} {}\n", target[0], target[1], arrived["lat"], arrived["lon"]))
            [2]
        .parse()
        .unwrap();
    println!("it flew {distance_m:.0} m, and missed by {missed_m:.0} m");
    assert!(missed_m < 0.002 * distance_m);
    assert_eq!(show.running.stop(), NO_WARNINGS);

    let replay = Show::start(&scratch, "", &format!("--replay {}", scratch.path("visit.jsonl")));
    replay.until("the replay arrives", |state| state["view"] == arrived);
}

#[test]
fn remapped_buttons_open_the_menu_go_somewhere_and_come_home() {
    let scratch = Scratch::new();
    let show = Show::start(
        &scratch,
        "[flight]\npace = 3\nidle_s = 3\n[input.addresses]\nmap = '/1/push2'",
        "",
    );
    let home = show.running.state()["view"].clone();
    show.until("it flies by itself", |state| state["mode"] == "attract" && state["view"] != home);
    for message in ["/1/push2 f 1.0", "/1/push2 f 0.0"] {
        show.running.osc(message);
    }
    show.until("the menu is open", |state| state["mode"] == "menu");
    show.running.osc("/perigon/goto dii -33.5 151 900");
    show.until("it is in Sydney", |state| {
        (&state["view"]["lat"], &state["view"]["near_m"], &state["mode"])
            == (&(-33.5).into(), &900.0.into(), &"explore".into())
    });
    for message in ["/perigon/button/home T", "/perigon/button/home F"] {
        show.running.osc(message);
    }
    show.until("it is home", |state| state["view"] == home);
    assert_eq!(show.running.stop(), NO_WARNINGS);
}

#[test]
fn descent_stops_where_the_imagery_does() {
    let server = TileServer::new(|[level, ..]| (level <= 9).then(|| plain_png([9; 3])));
    let scratch = Scratch::new();
    let show =
        Show::start(&scratch, "[flight]\npace = 2", &format!("--tiles {}", server.template()));
    let hold = || {
        show.running.osc("/tuio/2Dcur siff set 1 0.5 1.0");
        show.running.osc("/perigon/button/fly ii 1 1");
    };
    // At level 9 a texel here is about 245 m, and it may grow to six pixels of 800.
    let floor_m = 245.0 / 6.0 * 800.0 / TAU;
    let near_m = |state: &Value| state["view"]["near_m"].as_f64().unwrap();
    eventually("it has sunk", || {
        (hold(), near_m(&show.running.state()) < 1.1 * floor_m).1.then_some(())
    });
    let frame = show.running.state()["frame"].as_u64().unwrap();
    let later = eventually("frames have passed", || {
        (hold(), Some(show.running.state()))
            .1
            .filter(|state| state["frame"].as_u64() > Some(frame + 90))
    });
    assert!(near_m(&later) > 0.9 * floor_m, "{later}");
}

#[test]
fn a_journeys_tiles_are_fetched_ahead_unless_that_is_forbidden() {
    for (terms, is_allowed) in [("", true), ("#prefetch=no", false)] {
        let ahead = std::sync::Arc::new(std::sync::Mutex::new(Vec::new()));
        let scratch = Scratch::new();
        let noted = ahead.clone();
        let server = TileServer::raw(move |request| {
            if request.headers().contains_key("sec-purpose") {
                noted.lock().unwrap().push(tile_of(request));
            }
            found_or_404(Some(plain_png([9; 3])))
        });
        let show = Show::start(
            &scratch,
            "[flight]\npace = 2",
            &format!("--tiles {}{terms}", server.template()),
        );
        show.running.osc("/perigon/goto fff 0.01 -0.01 1000");
        show.until("it has arrived", |state| state["view"]["near_m"] == 1000.0);
        let ahead = ahead.lock().unwrap();
        assert_eq!(
            (ahead.contains(&[12, 2047, 2047]), ahead.is_empty()),
            (is_allowed, !is_allowed)
        );
    }
}

#[test]
fn bad_packets_and_strangers_are_counted_and_harm_nothing() {
    let scratch = Scratch::new();
    let show = Show::start(&scratch, "[input]\nsenders = ['127.0.0.1', '192.0.2.0/24']", "");
    let before = show.running.state();
    let send = |from: &str, packet: &[u8]| {
        UdpSocket::bind((from, 0)).unwrap().send_to(packet, ("127.0.0.1", show.port)).unwrap()
    };
    send("127.0.0.2", b"/perigon/button/map\0");
    send("127.0.0.1", b"\xff\xfe nonsense");
    send(
        "127.0.0.1",
        &(0..3000).fold(Vec::new(), |inner, _| {
            [&b"#bundle\0\0\0\0\0\0\0\0\0"[..], &(inner.len() as u32).to_be_bytes(), &inner]
                .concat()
        }),
    );
    show.running.osc("/perigon/goto ff nan 0");
    let dropped =
        |reason| show.running.metric(&format!("perigon_osc_dropped_total{{reason=\"{reason}\"}}"));
    eventually("all are counted", || {
        (["sender", "malformed", "nested", "not_finite"].map(dropped) == [1; 4]).then_some(())
    });
    let flooder = UdpSocket::bind("127.0.0.1:0").unwrap();
    for _ in 0..20_000 {
        drop(flooder.send_to(b"/other\0\0,\0\0\0", ("127.0.0.1", show.port)));
    }
    let after =
        show.until("frames go on", |state| state["frame"].as_u64() > before["frame"].as_u64());
    assert!(dropped("flood") > 0 && after["view"] == before["view"] && after["mode"] == "explore");
    assert_mentions(
        &perigon(&format!("run --headless --listen 0 --osc {}", show.port)).fails(),
        &["in use", "--osc"],
    );
    assert_eq!(show.running.stop(), NO_WARNINGS);
}

#[test]
fn the_simulated_visitor_flies_the_show() {
    let scratch = Scratch::new();
    let show = Show::start(&scratch, "", "");
    let _visitor = Killed(
        tracker(&format!(
            "demo --show {} --osc {}",
            show.running.url.replace("http://", ""),
            show.port
        ))
        .spawn()
        .unwrap(),
    );
    show.until("it is on its way to New York", |state| {
        state["pointers"][0]["steering"] == true && state["view"]["lon"].as_f64() < Some(15.0)
    });
}
