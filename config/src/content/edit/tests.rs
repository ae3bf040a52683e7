use perigon_geometry::LatLon;
use serde_json::{Value, json};

use super::*;
use crate::content::test_kinds::kinds;
use crate::{Hotspot, HotspotList};

fn change(fields: Value) -> Change {
    serde_json::from_value(fields).unwrap()
}

/// The file after the edits, and its hotspots.
fn after(name: &str, bytes: &[u8], edits: &[Edit]) -> Result<(Vec<u8>, Vec<Hotspot>), String> {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join(name);
    std::fs::write(&file, bytes).unwrap();
    for edit in edits {
        std::fs::write(
            &file,
            Draft::open(&file)?.edited(edit, |file| HotspotList::read(file, None, &kinds()))?,
        )
        .unwrap();
    }
    Ok((
        std::fs::read(&file).unwrap(),
        HotspotList::read(&file, None, &kinds())
            .hotspots()
            .iter()
            .map(|listed| (*listed.hotspot).clone())
            .collect(),
    ))
}

#[test]
fn toml_keeps_its_comments_its_order_and_its_spelling() {
    let text = "# Ours\n[[hotspot]]\nTitle = 'Pier'  # by the sea\nlatitude = 1\nlon = 2\n\n# Soon closed\n[[hotspot]]\nname = 'Oslo' # ask first\n\n[[hotspot]]\nname = 'Rome'";
    let edits = [
        Edit::Change(11, change(json!({ "lat": 41.9, "lon": 12.5 }))),
        Edit::Remove(8),
        Edit::Change(2, change(json!({ "name": "Quay", "lat": -3.25, "caption": "" }))),
        Edit::Add(change(json!({ "name": "New", "lat": 5, "lon": 6, "kind": "place" }))),
    ];
    assert_eq!(
        String::from_utf8(after("a.toml", text.as_bytes(), &edits).unwrap().0).unwrap(),
        "# Ours\n[[hotspot]]\nTitle = \"Quay\"  # by the sea\nlatitude = -3.25\nlon = 2\n\n# Soon closed\n# ask first\n\n\
         [[hotspot]]\nname = 'Rome'\nlat = 41.9\nlon = 12.5\n\n[[hotspot]]\nname = \"New\"\nlat = 5\nlon = 6\n"
    );
}

#[test]
fn a_table_keeps_its_title_its_columns_and_its_encoding() {
    let text = "Unsere Orte\r\nTitel;Notiz\r\nMünchen;\"zwei\r\nZeilen\"\r\n# später\r\nKöln;schön\r\nZürich;\r\n";
    let expected = "Unsere Orte\r\nTitel;Notiz;lat;lon\r\nMünchen;\"zwei\r\nZeilen\";48,1;-11,5\r\n# später\r\nZürich;\r\n'=1+1;;1;2\r\n";
    let edits = [
        Edit::Change(3, change(json!({ "lat": 48.1, "lon": -11.5 }))),
        Edit::Remove(6),
        Edit::Add(change(json!({ "name": "=1+1", "lat": 1, "lon": 2 }))),
    ];
    let encodings: [fn(&str) -> Vec<u8>; 3] = [
        |text| encoding_rs::WINDOWS_1252.encode(text).0.into_owned(),
        |text| format!("\u{feff}{text}").into_bytes(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    for encode in encodings {
        let (bytes, hotspots) = after("a.csv", &encode(text), &edits).unwrap();
        assert_eq!((bytes, hotspots[2].name.as_str()), (encode(expected), "=1+1"));
    }
}

#[test]
fn a_header_may_wrap_its_cells_over_several_lines() {
    let header = "name,\"Our\nnotes\",\"Latitude\n(deg)\",lon,credit";
    let edit = Edit::Change(4, change(json!({ "caption": "New" })));
    let (bytes, hotspots) =
        after("a.csv", format!("{header}\nA,kept,1,2,Us\n").as_bytes(), &[edit]).unwrap();
    assert_eq!(String::from_utf8(bytes).unwrap(), format!("{header},caption\nA,kept,1,2,Us,New\n"));
    assert_eq!((hotspots[0].name.as_str(), hotspots[0].place), ("A", LatLon::new(1.0, 2.0)));
}

#[test]
fn any_text_comes_back_as_it_was_given() {
    let mut rng = fastrand::Rng::with_seed(7);
    let letters = ["\"", "'", "\\", ",", ";", "=", "#", "[[hotspot]]", "长", "é", "a b", "<"];
    for (name, start) in
        [("a.toml", &b""[..]), ("a.csv", b""), ("a.csv", b"lat\tlon\tname\n1\t2\tNeuch\xe2tel")]
            .repeat(20)
    {
        let [title, one, two] =
            [(); 3].map(|()| (0..4).map(|_| rng.choice(letters).unwrap()).collect::<String>());
        let title = format!("x{title}");
        let caption = format!("{one}\n{two}");
        let edit =
            Edit::Add(change(json!({ "name": title, "caption": caption, "lat": 3, "lon": 4 })));
        let added = after(name, start, &[edit]).unwrap().1.pop().unwrap();
        assert_eq!((added.name, added.caption), (title, caption));
    }
}

#[test]
fn an_edit_that_would_spoil_the_list_is_refused_with_its_cause() {
    const DISGUISED: &str =
        "<kml><Placemark><name>Rome</name></Placemark><!--\nname,lat\n--></kml>";
    for (name, text, edit, cause) in [
        (
            "a.csv",
            "name\nRome\n",
            Edit::Change(2, change(json!({ "lat": 95, "lon": 5 }))),
            "latitude 95",
        ),
        (
            "a.csv",
            "name\nRome\n",
            Edit::Change(2, change(json!({ "source": "../../etc/hostname" }))),
            "in the list's folder",
        ),
        (
            "a.csv",
            "name\nRome\n",
            Edit::Add(change(json!({ "name": "# Rome", "lat": 1, "lon": 1 }))),
            "one hotspot",
        ),
        ("a.csv", "name\nRome\n", Edit::Remove(1), "line 1"),
        ("a.toml", "hotspot = [{ name = 'Rome' }]", Edit::Remove(1), "[[hotspot]] tables"),
        ("a.kml", "", Edit::Remove(1), "only TOML and CSV"),
        ("a.csv", DISGUISED, Edit::Change(1, change(json!({ "lat": 5 }))), "only TOML and CSV"),
        ("a.txt", "[{\"name\": \"Rome\"}]", Edit::Remove(1), "only TOML and CSV"),
    ] {
        let message = after(name, text.as_bytes(), &[edit]).unwrap_err();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_kinds_own_fields_are_edited_by_name_and_checked_by_their_types() {
    const LIST: &[u8] = b"name,kind,source\nRome,webcam,http://127.0.0.1/\n";
    let set = |fields: Value| {
        after("a.csv", LIST, &[Edit::Change(2, change(json!({ "fields": fields })))])
    };
    let (bytes, _) = set(json!({ "side": "Right" })).unwrap();
    assert_eq!(bytes, b"name,kind,source,side\nRome,webcam,http://127.0.0.1/,Right\n");
    assert!(set(json!({ "side": "up" })).unwrap_err().contains("`up` is none of left, right"));
    assert!(
        set(json!({ "fov": "90" })).unwrap_err().contains("no field `fov`, only: source, side")
    );
}
