//! Who may do what, from where, and how much.

use std::os::unix::fs::PermissionsExt;

use image::{ImageFormat, RgbImage};

use super::*;

#[test]
fn every_route_that_changes_anything_is_refused_without_its_role() {
    let museum = Museum::new(ONE_PROJECTOR);
    let show = Running::start(&mut museum.headless(""));
    let description = serde_json::from_str::<Value>(&show.text("/api/openapi.json")).unwrap();
    let mut refusals = 0;
    for (path, methods) in description["paths"].as_object().unwrap() {
        let path = path
            .split('/')
            .skip(2)
            .map(|part| if part.starts_with('{') { "1" } else { part })
            .collect::<Vec<_>>()
            .join("/");
        for (method, operation) in methods.as_object().unwrap() {
            let line = format!("{} {path}", method.to_uppercase());
            let needed = ROLES.iter().position(|role| operation["x-role"] == *role);
            let Some(needed) = needed else {
                assert_eq!(method, "get", "{line}");
                continue;
            };
            let statuses = ["nobody"]
                .iter()
                .chain(&ROLES[..=needed])
                .map(|role| museum.send(&show, role, &line, "{}").0)
                .collect::<Vec<_>>();
            let [401, between @ .., last] = &statuses[..] else { panic!("{line}: {statuses:?}") };
            assert!(
                between.iter().all(|&status| status == 403)
                    && ![0, 401, 403, 405, 500].contains(last),
                "{line}: {statuses:?}"
            );
            refusals += statuses.len() - 1;
        }
    }
    println!("{refusals} refusals");
    assert!(refusals > 40);

    let bearer = format!("Bearer {}", museum.tokens[2]);
    for (name, value, status) in [
        ("Host", "elsewhere.example", 403),
        ("Origin", "http://elsewhere.example", 403),
        ("Origin", &show.url, 204),
    ] {
        assert_eq!(
            request(
                "POST",
                &format!("{}/api/home", show.url),
                &[("Authorization", &bearer), (name, value)],
                ""
            )
            .0,
            status
        );
    }
    assert_eq!(
        museum.send(&show, "attendant", "POST tour", format!("\"{}\"", "a".repeat(300_000))).0,
        413
    );
    for name in ["token", "token-curator", "token-attendant"] {
        assert_eq!(
            std::fs::metadata(museum.scratch.path(&format!("state/{name}")))
                .unwrap()
                .permissions()
                .mode()
                & 0o777,
            0o600
        );
    }

    let first_event = RUNTIME.block_on(async {
        CLIENT.get(format!("{}/api/events", show.url)).send().await?.chunk().await
    });
    assert_mentions(
        str::from_utf8(&first_event.unwrap().unwrap()).unwrap(),
        &["data: {", "\"near_m\""],
    );
    assert_eq!(show.stop(), NO_WARNINGS);
}

#[test]
fn a_curator_reaches_nothing_outside_the_folder_and_overwrites_nobody() {
    let museum = Museum::new(&format!(
        "{ONE_PROJECTOR}[[hotspot]]\nname = 'Rome'\nkind = 'webcam'\nsource = 'http://me:secret@127.0.0.1:9/'\n"
    ));
    let photo = encode(RgbImage::new(64, 32), ImageFormat::Png);
    let private = museum.scratch.write("private.png", &photo);
    std::os::unix::fs::symlink(&private, museum.scratch.path("site/link.png")).unwrap();
    let show = Running::start(&mut museum.headless(""));
    let send = |line: &str, body: Vec<u8>| museum.send(&show, "curator", line, body);
    let lists = send("GET lists", Vec::new()).1;
    assert!(lists.contains("Rome") && !lists.contains("secret"));
    let version = serde_json::from_str::<Value>(&lists).unwrap()["lists"][0]["version"].take();
    let add = |source: &str| {
        send(
            &format!("POST lists/0/hotspots?version={}", version.as_str().unwrap()),
            json!({ "name": "Oslo", "source": source }).to_string().into(),
        )
    };

    for path in ["../private.png", "..\\private.png", &private, "link.png"] {
        assert_eq!(
            (add(path).0, send(&format!("GET lists/0/photos?name={path}"), Vec::new()).0),
            (422, 404),
            "{path}"
        );
    }
    let uploaded = [(); 2].map(|()| {
        serde_json::from_str::<Value>(
            &send("POST lists/0/photos?name=../../a b.toml", photo.clone()).1,
        )
        .unwrap()["source"]
            .take()
    });
    assert_eq!(uploaded, ["uploads/a_b.png", "uploads/a_b_2.png"]);
    for bytes in [&b"<svg onload=alert(1)>"[..], &photo[..60]] {
        assert_eq!(send("POST lists/0/photos?name=c.png", bytes.to_vec()).0, 422);
    }
    assert_eq!(std::fs::read_dir(museum.scratch.path("site/uploads")).unwrap().count(), 2);

    // Of many who save over the same version at once, one does.
    let mut statuses = std::thread::scope(|scope| {
        [(); 6]
            .map(|()| scope.spawn(|| add("uploads/a_b.png").0))
            .map(|saver| saver.join().unwrap())
    });
    statuses.sort_unstable();
    assert_eq!(
        (statuses, museum.read("site/site.toml").matches("Oslo").count()),
        ([200, 409, 409, 409, 409, 409], 1)
    );
    assert_eq!(show.stop(), NO_WARNINGS);
}
