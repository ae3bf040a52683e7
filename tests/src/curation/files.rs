//! Lists as other programs write them, and saving one under a running show.

use serde_json::{Value, json};

use super::EXAMPLE;
use crate::projectors::SMALL_RIG;
use crate::support::*;

#[test]
fn what_gdal_makes_of_a_table_is_the_same_list() {
    let scratch = Scratch::new();
    let table = scratch.write(
        "list.csv",
        "name,lat,lon,kind,source,caption\n\"Zürich, <Hbf> & \"\"See\"\"\",47.378,8.54,place,,Grüezi\n北京,39.9,116.4,place,,\nRio,-22.952,-43.21,webcam,http://127.0.0.1/a?b=1&c=2,\n",
    );
    let list = |file: &str| perigon(&format!("check --json --hotspots {file}")).json();
    let expected = list(&table);
    assert_eq!(
        expected["hotspots"][0],
        json!({ "name": "Zürich, <Hbf> & \"See\"", "lat": 47.378, "lon": 8.54, "kind": "place" })
    );
    assert_eq!(expected["details"][0]["caption"], "Grüezi");
    for (name, options) in [
        ("a.xlsx", "-oo AUTODETECT_TYPE=YES"),
        ("a.geojson", "-oo KEEP_GEOM_COLUMNS=NO"),
        ("a.kml", "-oo KEEP_GEOM_COLUMNS=NO -f KML"),
        ("a.kmz", "-oo KEEP_GEOM_COLUMNS=NO -f LIBKML"),
        (
            "xy.csv",
            "-oo KEEP_GEOM_COLUMNS=NO -lco GEOMETRY=AS_XY -lco SEPARATOR=SEMICOLON -lco WRITE_BOM=YES -lco LINEFORMAT=CRLF",
        ),
        ("wkt.csv", "-oo KEEP_GEOM_COLUMNS=NO -lco GEOMETRY=AS_WKT -lco SEPARATOR=TAB"),
    ] {
        tool(&format!("ogr2ogr -a_srs EPSG:4326 -oo X_POSSIBLE_NAMES=lon -oo Y_POSSIBLE_NAMES=lat {options} {} {table}", scratch.path(name))).succeeds();
        assert_eq!(list(&scratch.path(name)), expected, "{name}");
    }
}

#[test]
fn the_example_has_every_kind_of_content_and_no_mistake() {
    let found = perigon(&format!("check --json --site {EXAMPLE}")).json();
    let kinds: std::collections::BTreeSet<_> = found["hotspots"]
        .as_array()
        .unwrap()
        .iter()
        .map(|hotspot| hotspot["kind"].as_str())
        .collect();
    assert_eq!(
        (kinds.len(), found["tours"].as_array().unwrap().len(), &found["warnings"]),
        (3, 2, &json!([]))
    );
}

#[test]
#[cfg_attr(not(has_reference), ignore = "needs the reference data")]
fn natural_earths_seas_and_peaks_become_labels_and_its_towns_are_not_doubled() {
    let scratch = Scratch::new();
    let files = [
        "50m_geography_marine_polys",
        "10m_geography_regions_elevation_points",
        "10m_populated_places_simple",
    ]
    .map(|name| reference(&format!("vector/ne_{name}.geojson")));
    let site = scratch.write("site.toml", format!("[labels]\nfiles = {files:?}\n[wall]\npixels = [3000, 900]\n[[projector]]\npixels = [100, 30]"));
    let show = Running::start(&mut perigon(&format!(
        "run --headless --site {site} --at 25,20 --near 400km"
    )));
    let names = eventually("the labels are up", || {
        let labels: Value = serde_json::from_str(&show.text("/api/labels")).unwrap();
        let names: Vec<_> = labels["labels"]
            .as_array()
            .unwrap()
            .iter()
            .map(|label| label["name"].as_str().unwrap().to_owned())
            .collect();
        ["Red Sea", "Emi Koussi", "Tripoli"]
            .iter()
            .all(|name| names.iter().any(|other| other == name))
            .then_some(names)
    });
    assert_eq!(names.iter().filter(|name| *name == "Tripoli").count(), 1);
    let count = perigon(&format!("check --json --site {site}")).json()["names"].as_u64().unwrap();
    assert!(
        (25_000..29_000).contains(&count),
        "23,079 are embedded, and half of the files' 8,100 among them: {count}"
    );
    assert_eq!(show.stop(), NO_WARNINGS);
}

#[test]
fn saving_changes_the_wall_and_a_broken_file_does_not() {
    let scratch = Scratch::new();
    let site = |more: &str| {
        scratch.write("site.toml", format!("[content]\nhotspots = 'list.csv'\n{more}\n{SMALL_RIG}"))
    };
    let list = scratch.write("list.csv", "name,lat,lon\nOne,1,1\nBad,95,200\n");
    let show = Running::start(&mut perigon(&format!("run --headless --site {}", site(""))));
    let becomes = |names: &str, problem: &str| {
        eventually(&format!("it shows {names:?} and reports {problem:?}"), || {
            let problems = show.state()["problems"].to_string();
            let hotspots: Value = serde_json::from_str(&show.text("/api/hotspots")).unwrap();
            let shown: Vec<_> = hotspots["hotspots"]
                .as_array()
                .unwrap()
                .iter()
                .map(|hotspot| hotspot["name"].as_str().unwrap())
                .collect();
            (shown.join(" ") == names
                && if problem.is_empty() { problems == "[]" } else { problems.contains(problem) })
            .then_some(())
        })
    };
    becomes("One", "line 3");
    scratch.write("list.csv", "name,lat,lon\nTwo,2,2\n");
    becomes("Two", "");
    let whole = "name,lat,lon\nThree,3,3.125\nFour,4,4\n";
    std::fs::rename(scratch.write("~list.tmp", whole), &list).unwrap();
    becomes("Three Four", "");
    for (broken, problem) in [
        (&whole[..24], "breaks off"),
        ("", "is empty"),
        ("name,lat,lon\nFive,5,5\nSix,6", "middle of this row"),
    ] {
        scratch.write("list.csv", broken);
        becomes("Three Four", problem);
    }
    std::fs::remove_file(&list).unwrap();
    becomes("Three Four", "cannot be read");
    scratch.write("list.csv", "name,lat,lon,photo\nSeven,7,7,late.png\n");
    becomes("Three Four", "`late.png` is missing");
    scratch.write("late.png", plain_png([9; 3]));
    becomes("Seven", "");

    site("[[hotspot]]\nname = 'Oslo'");
    becomes("Oslo Seven", "");
    site("[[hotspot]]\nname = 'Rom");
    becomes("Oslo Seven", "site.toml, line 4");
    site("language = 'de'");
    becomes("Seven", "");
    eventually("the labels are in German", || {
        show.text("/api/labels").contains("Moskau").then_some(())
    });
}
