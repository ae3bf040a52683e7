//! Labels and markers on the wall, and pointing at them.

use std::io::{BufRead, BufReader};
use std::net::UdpSocket;
use std::process::Stdio;

use image::RgbImage;
use image::imageops::crop_imm;
use serde_json::{Value, json};

use crate::projectors::SMALL_RIG;
use crate::support::*;

/// A picture without the corner that holds the credits.
fn upper_part(picture: &RgbImage) -> RgbImage {
    crop_imm(picture, 0, 0, picture.width(), picture.height() * 3 / 4).to_image()
}

#[test]
fn a_label_and_a_marker_are_whole_across_u_0_and_legible_on_ice_and_ocean() {
    let scratch = Scratch::new();
    scratch.write("names.csv", "name,lat,lon\nMeridian,-3.3,0\n");
    let site = scratch.write("site.toml", "[labels]\nembedded = false\nfiles = 'names.csv'\n[[hotspot]]\nname = 'A'\nlat = -2.6\nlon = 0");
    for ground in [[250; 3], [5, 15, 40]] {
        let server = TileServer::new(move |_| Some(plain_png(ground)));
        let view = format!(
            "--site {site} --at 0,0 --near 200km --size 2400x400 --tiles {}#levels=0-1",
            server.template()
        );
        let [cut, turned] =
            [0, 180].map(|heading| upper_part(&render(&format!("{view} --heading {heading}"))));
        assert_alike("across u = 0", &shifted(&cut, 1200, 0), &turned, (0.002, 6));
        // By the mapping, the town lies in row 168, and the hotspot in row 259.
        for rows in [148..172, 249..269] {
            let reds: Vec<u8> = rows
                .flat_map(|y| (1170..1230).map(move |x| (x, y)))
                .map(|at| turned[at][0])
                .filter(|&red| red != ground[0])
                .collect();
            let [dark, light] =
                [reds.iter().min(), reds.iter().max()].map(|red| linear(*red.unwrap()) + 0.05);
            assert!(light / dark > 7.0, "a contrast of {} on {ground:?}", light / dark);
        }
    }
}

#[test]
fn pointing_at_a_marker_vibrates_that_pointer_and_a_click_opens_it() {
    let scratch = Scratch::new();
    let [motor, other_motor, venue] = [(); 3].map(|()| UdpSocket::bind("127.0.0.1:0").unwrap());
    let [motor_at, other_at, venue_at] =
        [&motor, &other_motor, &venue].map(|socket| socket.local_addr().unwrap());
    drop((motor, venue));
    // liblo reads what the show sends.
    let [(_motor, mut vibrations), (_venue, mut announced)] = [motor_at, venue_at].map(|address| {
        let mut dump =
            tool(&format!("oscdump -L {}", address.port())).stdout(Stdio::piped()).spawn().unwrap();
        let lines = BufReader::new(dump.stdout.take().unwrap()).lines().map(Result::unwrap);
        (Killed(dump), lines)
    });
    scratch.write("a.png", plain_png([200; 3]));
    let site = format!(
        "{SMALL_RIG}[output]\nosc = '{venue_at}'\n[[pointer]]\nnumber = 7\nmotor = '{motor_at}'\n[[pointer]]\nnumber = 8\nmotor = '{other_at}'\n\
         [[hotspot]]\nname = 'East'\nlat = 0\nlon = 3\nkind = 'panorama'\nsource = 'a.png'"
    );
    let show = Running::start(&mut perigon(&format!(
        "run --headless --at 0,0 --near 200km --site {} --record {}",
        scratch.write("site.toml", site),
        scratch.path("visit")
    )));
    let mut hears = |wanted: &str| {
        assert!(announced.by_ref().take(300).any(|line| line.contains(wanted)), "{wanted}")
    };
    hears("/perigon/view ffff 0.000000 0.000000 200000.000000 0.000000");

    let marker =
        serde_json::from_str::<Value>(&show.text("/api/hotspots")).unwrap()["markers"][0].take();
    assert!(
        (marker["u"].as_f64().unwrap() - 0.75).abs() < 1e-9
            && (marker["v"].as_f64().unwrap() - 0.5647).abs() < 1e-3,
        "{marker}"
    );
    let point = || show.osc("/tuio/2Dcur siff set 7 0.754 0.55");
    eventually("the marker is pointed at", || {
        (point(), show.state()["pointers"][0]["hover"] == "East").1.then_some(())
    });
    assert!(vibrations.next().unwrap().ends_with("/perigon/vibrate ii 7 80"));
    other_motor.set_nonblocking(true).unwrap();
    assert!(other_motor.recv(&mut [0; 99]).is_err());
    hears("/perigon/event/hover s \"East\"");

    point();
    show.osc("/perigon/button/fly");
    hears("/perigon/event/open ss \"East\" \"panorama\"");
    let state = show.settled(|state| state["mode"] == "exhibit");
    assert_eq!(state["open"], json!({ "name": "East", "kind": "panorama" }));
    assert_eq!(show.stop(), NO_WARNINGS);

    // The recording holds the hotspots, so it replays without the site.
    let replay = Running::start(&mut perigon(&format!(
        "run --headless --site {} --replay {}",
        scratch.write("plain.toml", SMALL_RIG),
        scratch.path("visit")
    )));
    replay.settled(|replayed| replayed["open"] == state["open"]);
    replay.osc("/perigon/button/map");
    replay.settled(|state| state["mode"] == "explore");
}

#[test]
fn a_tour_becomes_a_film() {
    let scratch = Scratch::new();
    scratch.write(
        "red.png",
        encode(RgbImage::from_pixel(64, 32, [200, 30, 30].into()), image::ImageFormat::Png),
    );
    let list = scratch.write("list.csv", "name,lat,lon,kind,source,near,tour,pause\nA,47,10,,,1600km,T,1\nB,47,11,panorama,red.png,1600km,T,2\n");
    let film = scratch.path("tour.mp4");
    perigon(&format!("record --hotspots {list} --tour t --size 320x80 --fps 5 --out {film}"))
        .succeeds();
    tool(&format!("ffmpeg -v error -i {film} {}", scratch.path("%03d.png"))).succeeds();
    let frames: Vec<_> = (1..)
        .map_while(|number| image::open(scratch.path(&format!("{number:03}.png"))).ok())
        .map(|frame| frame.into_rgb8())
        .collect();
    assert_alike(
        "the first frame",
        &frames[0],
        &render(&format!("--hotspots {list} --size 320x80")),
        (7.0, 255),
    );
    let is_photo = |frame: &&RgbImage| {
        frame[(20, 20)]
            .0
            .iter()
            .zip([200, 30, 30])
            .all(|(value, expected)| value.abs_diff(expected) < 6)
    };
    assert!(
        (8..=10).contains(&frames.iter().filter(is_photo).count())
            && !is_photo(&frames.last().unwrap())
    );
    assert_mentions(
        &perigon(&format!("record --hotspots {list} --tour X --out {film}")).fails(),
        &["no tour `X`", "`T`"],
    );
}
