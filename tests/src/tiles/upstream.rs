//! How servers are treated, and what of theirs is kept.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use axum::http::StatusCode;
use axum::response::IntoResponse;
use image::GrayImage;

use super::*;

/// A server that answers only while its gate is open.
fn gated() -> (TileServer, Arc<AtomicBool>) {
    let gate = Arc::new(AtomicBool::new(false));
    let is_open = gate.clone();
    (
        TileServer::new(move |tile| {
            Some(eventually("the gate opens", || is_open.load(SeqCst).then(|| picture(tile))))
        }),
        gate,
    )
}

#[test]
fn a_hundred_callers_cause_one_request() {
    let (server, gate) = gated();
    let scratch = Scratch::new();
    let daemon = serve(&scratch, &format!("--source a={}", server.template()));
    let callers: Vec<_> = (0..100).map(|_| request(&daemon, [9, 1, 2], "")).collect();
    eventually("all wait", || {
        (daemon.metric("perigon_tiles_misses_total{source=\"a\"}") == 100).then_some(())
    });
    gate.store(true, SeqCst);
    assert!(
        callers
            .into_iter()
            .all(|caller| RUNTIME.block_on(caller).unwrap() == (200, picture([9, 1, 2])))
    );
    assert_eq!(daemon.get("/tiles/a/9/1/2.png").0, 200);
    assert_eq!(server.requests(), ["/9/1/2"]);
    assert_eq!(daemon.stop(), NO_WARNINGS);
}

#[test]
fn tiles_in_view_overtake_prefetch_within_the_limit_of_connections() {
    let (server, gate) = gated();
    let scratch = Scratch::new();
    let daemon = serve(&scratch, &format!("--source a={}#connections=1", server.template()));
    let callers =
        [(1, "prefetch"), (2, "prefetch"), (3, "prefetch"), (4, "")].map(|(x, purpose)| {
            let caller = request(&daemon, [9, x, 0], purpose);
            eventually("it waits", || {
                (daemon.metric("perigon_tiles_misses_total{source=\"a\"}") == u64::from(x)
                    && !server.requests().is_empty())
                .then_some(())
            });
            caller
        });
    assert_eq!(server.requests().len(), 1);
    gate.store(true, SeqCst);
    assert!(callers.into_iter().all(|caller| RUNTIME.block_on(caller).unwrap().0 == 200));
    assert_eq!(server.requests(), ["/9/1/0", "/9/4/0", "/9/2/0", "/9/3/0"]);
}

#[test]
fn nothing_bad_is_kept_and_plain_ice_is() {
    let is_mended = Arc::new(AtomicBool::new(false));
    let scratch = Scratch::new();
    let mended = is_mended.clone();
    let sample = scratch.write("no-data.png", picture([0, 0, 0]));
    let server = TileServer::raw(move |request| match tile_of(request) {
        tile if mended.load(SeqCst) => picture(tile).into_response(),
        [_, 0, _] => "<ServiceExceptionReport/>".into_response(),
        [_, 1, _] => picture([1, 1, 1])[..2000].to_vec().into_response(),
        [_, 2, _] => Vec::new().into_response(),
        [_, 3, _] => vec![0; 9 << 20].into_response(),
        [_, 4, _] => encode(GrayImage::new(3000, 3000), ImageFormat::Png).into_response(),
        [_, 5, _] => StatusCode::INTERNAL_SERVER_ERROR.into_response(),
        [_, 6, _] => (StatusCode::TOO_MANY_REQUESTS, [("retry-after", "0")]).into_response(),
        [_, 7, _] => (StatusCode::FOUND, [("location", "http://localhost:1/")]).into_response(),
        [_, 8, _] => picture([0, 0, 0]).into_response(),
        [_, 9, _] => ([("etag", "\"blank\"")], picture([1, 1, 1])).into_response(),
        [_, 10, _] => plain_png([255, 0, 255]).into_response(),
        [_, 11, _] => ([("x-ve-tile-info", "no-tile")], picture([1, 1, 1])).into_response(),
        [_, 12, _] => StatusCode::NOT_FOUND.into_response(),
        _ => plain_png([255; 3]).into_response(),
    });
    let daemon = serve(
        &scratch,
        &format!("--source a={}#placeholder={sample},etag:blank,colour:ff00ff", server.template()),
    );
    let statuses = || (0..14).map(|x| daemon.get(&path([9, x, 0])).0).collect::<Vec<_>>();
    assert_eq!(statuses(), [502, 502, 502, 502, 502, 502, 502, 502, 404, 404, 404, 404, 404, 200]);
    is_mended.store(true, SeqCst);
    assert_eq!(statuses(), [200, 200, 200, 200, 200, 200, 200, 200, 200, 200, 200, 404, 404, 200]);
    assert_eq!(daemon.get(&path([9, 13, 0])).1, plain_png([255; 3]));
}

#[test]
fn a_server_that_asks_for_a_pause_or_keeps_silent_is_not_pressed() {
    let server = TileServer::raw(|_| {
        (StatusCode::SERVICE_UNAVAILABLE, [("retry-after", "Fri, 31 Dec 2100 23:59:59 GMT")])
            .into_response()
    });
    let silent = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let scratch = Scratch::new();
    let daemon = serve(
        &scratch,
        &format!(
            "--source a={} --source b=http://{}/{{q}}#timeout_s=0.2",
            server.template(),
            silent.local_addr().unwrap()
        ),
    );
    assert!((0..20).all(|x| daemon.get(&path([9, x, 0])).0 == 502));
    assert_eq!(
        (server.requests().len(), daemon.metric("perigon_tiles_source_down{source=\"a\"}")),
        (1, 1)
    );
    assert_mentions(&daemon.text("/tiles/b/3/1/1"), &["did not answer in time"]);
}

#[test]
fn a_stale_tile_is_served_until_a_conditional_refetch_succeeds() {
    let stage = Arc::new(AtomicUsize::new(0));
    let conditions = Arc::new(Mutex::new(Vec::new()));
    let scratch = Scratch::new();
    let now = stage.clone();
    let seen = conditions.clone();
    let server = TileServer::raw(move |request| {
        seen.lock().unwrap().push(["if-none-match", "if-modified-since", "user-agent"].map(
            |name| request.headers().get(name).map(|value| value.to_str().unwrap().to_owned()),
        ));
        let headers = [
            ("etag", "\"one\""),
            ("last-modified", "Mon, 01 Jan 2024 00:00:00 GMT"),
            ("cache-control", "public, max-age=1"),
        ];
        match now.load(SeqCst) {
            0 => (headers, picture([0, 0, 0])).into_response(),
            1 => (StatusCode::NOT_MODIFIED, headers).into_response(),
            2 => "<html/>".into_response(),
            3 => StatusCode::BAD_GATEWAY.into_response(),
            _ => picture([1, 0, 0]).into_response(),
        }
    });
    let daemon = serve(&scratch, &format!("--source a={}#user_agent=Museum", server.template()));
    for next in 0..4 {
        stage.store(next, SeqCst);
        let asked = server.requests().len();
        eventually("it is asked again", || {
            assert_eq!(daemon.get("/tiles/a/9/0/0"), (200, picture([0, 0, 0])));
            (server.requests().len() > asked).then_some(())
        });
    }
    stage.store(4, SeqCst);
    eventually("the new tile is served", || {
        (daemon.get("/tiles/a/9/0/0").1 == picture([1, 0, 0])).then_some(())
    });
    let second = conditions.lock().unwrap()[1].clone().map(Option::unwrap);
    assert_eq!(
        second,
        [
            "\"one\"",
            "Mon, 01 Jan 2024 00:00:00 GMT",
            concat!("Perigon/", env!("CARGO_PKG_VERSION"), " (Museum)")
        ]
    );
}

#[test]
fn keys_reach_the_server_and_nobody_else() {
    let scratch = Scratch::new();
    let server = TileServer::raw(|request| match tile_of(request) {
        [_, 0, _] => picture([0, 0, 0]).into_response(),
        [_, 1, _] => (StatusCode::FORBIDDEN, request.uri().to_string()).into_response(),
        _ => request.uri().to_string().into_response(),
    });
    let template = server.template();
    let key_file = scratch.write("key", "\u{feff}hunter2\r\n");
    let sources = format!(
        "--source a={template}?k={{key}}#key_env=KEY --source b={template}?k={{key}}#key_file={key_file} --source c=http://me:hunter2@127.0.0.1:1/{{q}}?k=hunter2"
    );
    assert_mentions(
        &tiles(&format!("serve --listen 0 --dir {} {sources}", scratch.path("store"))).fails(),
        &["KEY, which is not set"],
    );
    let daemon = Running::start(
        tiles(&format!("serve --dir {} {sources}", scratch.path("store")))
            .env("KEY", "hunter2")
            .env("RUST_LOG", "trace"),
    );
    let routes = ["a", "b", "c"].into_iter().flat_map(|name| {
        ["/9/0/0", "/9/1/0", "/9/2/0", "/9/3/0", "/9/4/0", ""]
            .map(|tile| format!("/tiles/{name}{tile}"))
    });
    let mut seen: Vec<u8> = routes
        .chain(["/".to_owned(), "/metrics".to_owned()])
        .flat_map(|route| daemon.get(&route).1)
        .collect();
    seen.extend(
        daemon.log().bytes().chain(
            files_in(&scratch.path("store"))
                .into_iter()
                .flat_map(|file| std::fs::read(file).unwrap_or_default()),
        ),
    );
    assert!(!String::from_utf8_lossy(&seen).contains("hunter2"));
    assert!(
        server.requests().len() == 10
            && server.requests().iter().all(|request| request.ends_with("?k=hunter2"))
    );
}

#[test]
fn only_configured_sources_and_real_tiles_are_fetched_through_the_proxy() {
    let proxy = upstream();
    let scratch = Scratch::new();
    let daemon = serve(
        &scratch,
        &format!("--source a=http://127.0.0.1:1/{{z}}/{{x}}/{{y}}#levels=0-9&proxy={}", proxy.url),
    );
    for route in [
        "/tiles/b/1/0/0",
        "/tiles/..%2F..%2Ftoken/1/0/0",
        "/tiles/a/1/2/0",
        "/tiles/a/10/0/0",
        "/tiles/a/99/0/0",
        "/tiles/a/1/-1/0",
        "/tiles/a/1/0/x%3Fy",
    ] {
        assert_eq!(daemon.get(route).0, 404, "{route}");
    }
    assert_eq!(daemon.get("/tiles/a/1/0/1"), (200, picture([1, 0, 1])));
    assert_eq!(proxy.requests(), ["http://127.0.0.1:1/1/0/1"]);
}

#[test]
fn a_slow_rate_holds_requests_back() {
    let server = upstream();
    let scratch = Scratch::new();
    let daemon = serve(&scratch, &format!("--source a={}#rate=0.01", server.template()));
    assert_eq!(daemon.get("/tiles/a/9/0/0").0, 200);
    let second = request(&daemon, [9, 1, 0], "");
    std::thread::sleep(Duration::from_millis(300));
    assert_eq!((second.is_finished(), server.requests().len()), (false, 1));
    second.abort();
}

#[test]
fn clients_get_tile_json_and_etags_and_need_the_token_to_change_anything() {
    let server = upstream();
    let scratch = Scratch::new();
    let daemon = serve(
        &scratch,
        &format!("--source a={}#levels=2-9&bounds=0,0,90,60&credit=Survey", server.template()),
    );
    let about: serde_json::Value = serde_json::from_str(&daemon.text("/tiles/a.json")).unwrap();
    let tiles = [format!("{}/tiles/a/{{z}}/{{x}}/{{y}}", daemon.url)];
    assert_eq!(
        about,
        serde_json::json!({ "tilejson": "3.0.0", "name": "a", "tiles": tiles, "minzoom": 2, "maxzoom": 9, "bounds": [0.0, 0.0, 90.0, 60.0], "attribution": "Survey" })
    );

    let send = |request: reqwest::RequestBuilder| {
        RUNTIME.block_on(async { request.send().await }).unwrap()
    };
    let tile = || CLIENT.get(format!("{}/tiles/a/2/2/1", daemon.url));
    let first = send(tile());
    assert_eq!(first.headers()["content-type"], "image/png");
    assert_eq!(send(tile().header("if-none-match", &first.headers()["etag"])).status(), 304);

    for route in [
        "POST verify",
        "POST sync",
        "PUT sources/b",
        "POST sources/a/purge",
        "POST sources/a/pins",
        "DELETE sources/a/pins",
        "POST tiles/a/2/2/1",
        "PUT tiles/a/2/2/1",
    ] {
        let (method, route) = route.split_once(' ').unwrap();
        let request =
            || CLIENT.request(method.parse().unwrap(), format!("{}/admin/{route}", daemon.url));
        assert_eq!(
            [send(request()).status(), send(request().bearer_auth("guess")).status()],
            [401, 401],
            "{route}"
        );
    }
    assert_eq!(tool(&format!("stat -c %a {}", scratch.path("store/token"))).succeeds(), "600\n");
}
