//! The show over a cache: its own, or a daemon's.

use std::time::{Duration, Instant};

use super::*;
use crate::projectors::SMALL_RIG;

/// The preview's picture at each stop of a flight with the keys, and the warnings on the way.
fn flight(x: &Xvfb, flags: &str) -> (Vec<RgbImage>, Vec<String>) {
    let show = Running::start(&mut x.perigon(&format!("run --at 48.2,16.4 --near 20km {flags}")));
    let window = &x.windows()[0];
    let stop = |keys: &str| {
        x.xdotool(&format!("windowfocus {} key {keys}", window.id));
        let frame = show.state()["frame"].as_u64().unwrap();
        show.settled(|state| state["frame"].as_u64() > Some(frame + 100));
        x.screenshot(window)
    };
    (
        ["Left", "Down Down Down Down Down Down", "Right Right Down Down Down Down"]
            .map(stop)
            .into(),
        show.stop(),
    )
}

#[test]
fn a_flight_repeated_with_the_source_down_gives_the_same_pictures() {
    let x = Xvfb::start(&["500x300"]);
    let scratch = Scratch::new();
    let is_down = std::sync::Arc::new(std::sync::atomic::AtomicBool::new(false));
    let down = is_down.clone();
    let server =
        TileServer::raw(move |request| match down.load(std::sync::atomic::Ordering::SeqCst) {
            true => {
                axum::response::IntoResponse::into_response(axum::http::StatusCode::BAD_GATEWAY)
            }
            false => found_or_404(Some(picture(tile_of(request)))),
        });
    // The tiles go stale at once, and must be served all the same.
    let flags = format!(
        "--preview --site {} --state-dir {} --tiles {}#max_age_s=1",
        scratch.write("site.toml", crate::projectors::NO_LABELS),
        scratch.path("state"),
        server.template()
    );
    let (first, warnings) = flight(&x, &flags);
    assert!(warnings.is_empty() && difference(&first[0], &first[1]).0 > 10.0, "{warnings:?}");
    is_down.store(true, std::sync::atomic::Ordering::SeqCst);
    let (second, warnings) = flight(&x, &flags);
    assert_mentions(&warnings.concat(), &["is down"]);
    for (first, second) in first.iter().zip(&second) {
        assert_alike("repeated", second, first, IDENTICAL);
    }
    assert_mentions(
        &tiles(&format!("stats --dir {}", scratch.path("state/tiles"))).succeeds(),
        &["127.0.0.1"],
    );
}

#[test]
fn the_show_starts_without_its_daemon_and_finds_it_later() {
    let server = upstream();
    let scratch = Scratch::new();
    let source = format!("--source a={}#levels=0-8", server.template());
    let address = serve(&scratch, &source).url.replace("http://", "");
    let site = scratch
        .write("site.toml", format!("[[layer]]\ntiles = 'http://{address}/tiles/a'\n{SMALL_RIG}"));
    let show = Running::start(&mut perigon(&format!(
        "run --headless --near 5km --site {site} --state-dir {}",
        scratch.path("state")
    )));
    show.settled(|_| true);
    assert!(show.metric("perigon_failed_tiles_total") > 0 && server.requests().is_empty());

    let _daemon = Running::start_at(
        &mut tiles(&format!("serve --dir {} {source}", scratch.path("store"))),
        &address,
    );
    eventually("the finest tiles have come", || {
        server.requests().iter().any(|request| request.starts_with("/8/")).then_some(())
    });
    assert_mentions(&show.log(), &["answers again"]);
    // A command reaches the store of a running show too.
    eventually("the show has stored them", || {
        let stats = tiles(&format!("stats --json --dir {}", scratch.path("state/tiles"))).json();
        (stats["tiles"].as_u64() > Some(8)).then_some(())
    });
    show.stop();
}

#[test]
fn no_frame_waits_for_a_slow_source() {
    let server = TileServer::new(|tile| {
        std::thread::sleep(Duration::from_millis(300));
        Some(picture(tile))
    });
    let scratch = Scratch::new();
    let flags = format!(
        "--site {} --state-dir {} --tiles {}",
        scratch.write("site.toml", SMALL_RIG),
        scratch.path("state"),
        server.template()
    );
    let began = Instant::now();
    let show = Running::start(&mut perigon(&format!("run --headless --near 500 {flags}")));
    // If frames waited, each would end with no tile awaited.
    let mut frames_while_loading = std::collections::BTreeSet::new();
    eventually("the view is sharp", || {
        let state = show.state();
        frames_while_loading.extend(
            state["frame"]
                .as_u64()
                .filter(|_| state["gpus"][0]["tiles_awaited"].as_u64() > Some(0)),
        );
        (state["sharp"] == true).then_some(())
    });
    println!("sharp after {:.1?} and {} tiles", began.elapsed(), server.requests().len());
    assert!(frames_while_loading.len() > 3);
    assert_eq!(show.stop(), NO_WARNINGS);
}
