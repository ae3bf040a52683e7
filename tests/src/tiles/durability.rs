//! Crashes, damage, and full disks.

use std::sync::atomic::{AtomicU32, Ordering::SeqCst};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::*;

#[test]
fn two_hundred_kills_under_writes_lose_and_damage_nothing() {
    let server = upstream();
    let scratch = Scratch::new();
    let next = Arc::new(AtomicU32::new(0));
    let served = Arc::new(Mutex::new(Vec::new()));
    let mut rng = fastrand::Rng::with_seed(8);
    let tile = |n: u32| [14, n % 64, n / 64];
    for _ in 0..200 {
        let daemon = serve(&scratch, &format!("--source a={}", server.template()));
        let writers = [(); 4].map(|()| {
            let url = daemon.url.clone();
            let next = next.clone();
            let served = served.clone();
            std::thread::spawn(move || {
                for tile in std::iter::repeat_with(|| tile(next.fetch_add(1, SeqCst))) {
                    let Some(answer) = try_get(&format!("{url}{}", path(tile))) else { return };
                    assert_eq!(answer, (200, picture(tile)));
                    served.lock().unwrap().push(tile);
                }
            })
        });
        std::thread::sleep(Duration::from_micros(rng.u64(..30_000)));
        drop(daemon);
        for writer in writers {
            writer.join().unwrap();
        }
    }

    let daemon = serve(&scratch, "--cache-only");
    let served = served.lock().unwrap();
    assert!(
        served.len() > 200
            && served.iter().all(|&tile| daemon.get(&path(tile)) == (200, picture(tile)))
    );
    let verified = tiles(&format!("verify --json --dir {}", scratch.path("store"))).json();
    println!("{} tiles were served before a kill, and all are there; {verified}", served.len());
    assert_eq!(daemon.stop(), NO_WARNINGS);
}

#[test]
fn a_deleted_or_damaged_index_is_rebuilt_with_every_tile() {
    let server = upstream();
    let scratch = Scratch::new();
    let all = (0..300).map(|n| [8 + n % 3, n / 2, n % 50]);
    let index = scratch.path("store/index");
    let daemon = serve(&scratch, &format!("--source a={}", server.template()));
    assert!(all.clone().all(|tile| daemon.get(&path(tile)).0 == 200));
    let stats = || {
        tiles(&format!("stats --json --dir {}", scratch.path("store"))).json()["sources"]["a"]["levels"].clone()
    };
    let before = stats();
    assert_eq!((&before["9"]["tiles"], daemon.stop().len()), (&100.into(), 0));
    assert!(!serve(&scratch, "").log().contains("rebuilt"));

    let mut rng = fastrand::Rng::with_seed(9);
    for harm in 0..16 {
        for file in files_in(&index) {
            let mut bytes = std::fs::read(&file).unwrap();
            match harm % 4 {
                0 => bytes.truncate(rng.usize(..=bytes.len())),
                1 => rng.fill(&mut bytes),
                _ => bytes
                    .iter_mut()
                    .for_each(|byte| *byte ^= if rng.u16(..500) == 0 { rng.u8(..) } else { 0 }),
            }
            std::fs::write(file, bytes).unwrap();
        }
        if harm == 3 {
            std::fs::remove_dir_all(&index).unwrap();
        }
        let daemon = serve(&scratch, "--cache-only");
        assert_eq!(stats(), before, "harm {harm}");
        assert!(all.clone().all(|tile| daemon.get(&path(tile)) == (200, picture(tile))));
        daemon.stop();
    }
}

#[test]
fn a_damaged_tile_is_never_served_and_is_fetched_again() {
    let server = upstream();
    let scratch = Scratch::new();
    let daemon = serve(&scratch, &format!("--source a={}", server.template()));
    for x in 0..2 {
        drop(daemon.get(&path([9, x, 0])));
    }
    for file in files_in(&scratch.path("store/tiles/a/9")) {
        let mut bytes = std::fs::read(&file).unwrap();
        bytes[500] ^= 1;
        std::fs::write(file, bytes).unwrap();
    }
    assert_eq!(
        (daemon.get("/tiles/a/9/0/0"), server.requests().len()),
        ((200, picture([9, 0, 0])), 3)
    );
    let mut verify = tiles(&format!("verify --dir {}", scratch.path("store")));
    assert_mentions(&verify.fails(), &["a/9/1/0"]);
    assert_mentions(&verify.succeeds(), &["1 tiles checked, 0 damaged"]);
}

#[test]
fn a_second_daemon_on_the_same_folder_is_refused() {
    let scratch = Scratch::new();
    let _first = serve(&scratch, "");
    assert_mentions(
        &tiles(&format!("serve --listen 0 --dir {}", scratch.path("store"))).fails(),
        &["another process", &scratch.path("store")],
    );
}

#[test]
fn on_a_full_disk_it_keeps_serving_and_says_so() {
    // The disk is a real one of 400 kB, which only the daemon sees.
    let server = upstream();
    let scratch = Scratch::new();
    let daemon =
        tiles(&format!("serve --dir {} --source a={}", scratch.path("store"), server.template()));
    let mut confined = tool("unshare --map-root-user --mount sh -c");
    confined
        .args(["mount -t tmpfs -o size=400k tmpfs \"$0\" && exec \"$@\"", &scratch.path("")])
        .arg(daemon.get_program())
        .args(daemon.get_args());
    let daemon = Running::start(&mut confined);
    assert!(
        (0..200).chain(0..200).all(|x| daemon.get(&path([9, x, 0])) == (200, picture([9, x, 0])))
    );
    assert!((201..400).contains(&server.requests().len()));
    assert_eq!(
        (daemon.get("/healthz"), daemon.metric("perigon_tiles_disk_full")),
        ((200, b"ok, but the disk is full\n".to_vec()), 1)
    );
    let warnings = daemon.stop();
    assert!(matches!(&warnings[..], [only] if only.contains("the disk is full")), "{warnings:?}");
}
