//! A list in any format, read as hotspots, as names and as marks, and then edited. The first byte
//! chooses how the file is named and packed.
#![no_main]

use perigon_config::{Draft, Edit, Joined, read_marks, read_names};
use perigon_fuzz::{check_place, file, read_list, zipped};

const WORKBOOK: [&str; 5] = [
    "xl/worksheets/sheet1.xml",
    "xl/sharedStrings.xml",
    "xl/workbook.xml",
    "xl/_rels/workbook.xml.rels",
    "_rels/.rels",
];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let list = match input {
        [b'T', bytes @ ..] => file("list.toml", bytes),
        [b'K', bytes @ ..] => file("list.kmz", &zipped(&["doc.kml", "a.png"], bytes)),
        [b'X', bytes @ ..] => file("list.xlsx", &zipped(&WORKBOOK, bytes)),
        [b'J', bytes @ ..] => file("list.json", bytes),
        [_, bytes @ ..] => file("list.csv", bytes),
        [] => return,
    };
    let read = read_list(&list);
    let (Joined { content, .. }, unknown) = Joined::of([&read]);
    for hotspot in &content.hotspots {
        check_place(hotspot.place);
        assert!(hotspot.near_m.is_finite());
    }
    for problem in [read.mistakes(), read.doubts(), &unknown].concat() {
        assert!(!problem.to_string().is_empty());
    }
    for name in read_names(&list, "de", None).unwrap_or_default() {
        check_place(name.place);
        assert!(
            [name.reach_m, name.width_m].iter().all(|m| m.is_finite() && *m >= 0.0),
            "{name:?}"
        );
    }
    for mark in read_marks(&list).unwrap_or_default() {
        assert!(mark.pixel.iter().all(|px| px.is_finite()));
    }
    if let Ok(draft) = Draft::open(&list)
        && let Some(line) = read.hotspots().last().map(|listed| listed.line)
    {
        let change = r#"{"name": "N", "lat": 1.5, "lon": 2, "caption": "a\nb"}"#;
        let change = || serde_json::from_str(change).unwrap();
        for edit in [Edit::Remove(line), Edit::Change(line, change()), Edit::Add(change())] {
            let _ = draft.edited(&edit, read_list);
        }
    }
});
