//! The simulated room at half size, from photos to the GPU. `tests/bench/rooms.sh` does ten whole ones.

use serde_json::Value;

use super::*;

#[test]
fn photos_give_one_picture_and_bad_ones_leave_it_alone() {
    let scratch = Scratch::new();
    let projectors = ["[768, 464]", "[768, 464]", "[800, 500]"]
        .repeat(2)
        .into_iter()
        .map(|pixels| format!("[[projector]]\npixels = {pixels}\n"));
    let site = scratch.write(
        "site.toml",
        format!("[wall]\npixels = [4096, 464]\n{}", projectors.collect::<String>()),
    );
    let room = |words: &str| {
        tracker(&format!("room --site {site} --seed 11 --camera-size 800x450 {words}"))
    };
    let calibrate = |folder: &str, words: &str| {
        tracker(&format!("calibrate --site {site} --photos {} {words}", scratch.path(folder)))
    };
    let assert_seamless = |found: Value| {
        println!("{found}");
        let limits = [
            ("overlap_rms_px", 0.1),
            ("overlap_worst_px", 0.5),
            ("position_rms_px", 1.0),
            ("white_unevenness", 0.02),
            ("black_unevenness", 0.05),
        ];
        assert!(
            limits.iter().all(|(name, most)| found[name].as_f64().unwrap() <= *most),
            "{found}"
        );
    };

    room(&format!("photos --out {}", scratch.path("all"))).succeeds();
    let report = calibrate("all", "--json").json();
    assert_eq!(
        ["projectors", "overlaps"].map(|list| report["report"][list].as_array().unwrap().len()),
        [6, 6]
    );
    assert!(image::open(report["picture"].as_str().unwrap()).unwrap().width() > 1000);

    // One projector is knocked, and measured again by itself. The other five are judged with it.
    room(&format!("--bump p3 photos --projector p3 --out {}", scratch.path("p3"))).succeeds();
    calibrate("p3", "--projector p3").succeeds();
    assert_seamless(room("--bump p3 assess").json());

    let refuses = |mut command: std::process::Command, cause: &[&str]| {
        assert_mentions(&command.fails(), &[cause, &["unchanged"]].concat());
    };
    room(&format!("photos --projector p3 --bump-camera 2 --out {}", scratch.path("moved")))
        .succeeds();
    refuses(calibrate("moved", "--projector p3"), &["camera c2 seems to have moved"]);
    for camera in ["c3", "c4"] {
        std::fs::remove_dir_all(scratch.path(&format!("p3/{camera}"))).unwrap();
    }
    refuses(calibrate("p3", "--projector p3"), &["too little coverage", "p3"]);
    let marks = std::fs::read_to_string(scratch.path("all/marks.csv")).unwrap();
    let line = marks.lines().nth(8).unwrap();
    scratch.write(
        "all/marks.csv",
        marks.replace(line, &format!("{},0.5", line.rsplit_once(',').unwrap().0)),
    );
    refuses(calibrate("all", ""), &["the mark on line 9 is wrong"]);
    assert_eq!(
        perigon(&format!("calibration history --site {site}")).succeeds().lines().count(),
        2
    );
}

#[test]
fn a_projector_has_at_most_sixty_patterns_of_its_own_size() {
    let scratch = Scratch::new();
    let site = scratch.write("site.toml", "[[projector]]\nid = 'left'\npixels = [1280, 90]");
    tracker(&format!("patterns --site {site} --out {}", scratch.path("out"))).succeeds();
    let sizes: Vec<_> = std::fs::read_dir(scratch.path("out/left"))
        .unwrap()
        .map(|file| image::image_dimensions(file.unwrap().path()).unwrap())
        .collect();
    assert!(
        (30..=60).contains(&sizes.len()) && sizes.iter().all(|&size| size == (1280, 90)),
        "{sizes:?}"
    );
}
