//! A blend mask.
#![no_main]

use perigon_calibration::Record;
use perigon_fuzz::{check_rig, file, site};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    file("mask.png", bytes);
    check_rig(&site("blend = 'mask.png'"), &Record::default());
});
