//! A stored calibration.
#![no_main]

use perigon_calibration::Store;
use perigon_fuzz::{check_rig, file, folder, site};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    file("0001.jsonl", bytes);
    let store = Store::new(folder().to_owned());
    assert!(store.history().len() <= 1);
    let Ok(record) = store.current() else { return };
    check_rig(&site(""), &record);
    assert!(record.measured_levels("p1").iter().flatten().all(|level| level.is_finite()));
    let camera = record.room.and_then(|room| room.camera("c1", [640, 480]));
    if let Some(wall) = camera.and_then(|camera| camera.wall_from_pixel([100.0, 200.0])) {
        assert!(wall.u.is_finite() && wall.v.is_finite(), "{wall:?}");
    }
});
