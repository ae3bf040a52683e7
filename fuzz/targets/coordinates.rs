//! Angles, positions, lengths and sizes, as people type them.
#![no_main]

use perigon_config::{
    parse_angle, parse_bytes, parse_lat_lon, parse_length_m, parse_pair, parse_size,
};
// The crate is linked for its mutator.
use perigon_fuzz as _;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut numbers = Vec::new();
    numbers.extend(parse_angle(text).map(|(degrees, _)| degrees));
    numbers.extend(parse_pair(text).into_iter().flatten());
    numbers.extend(parse_length_m(text));
    numbers.extend(parse_lat_lon(text).iter().flat_map(|at| [at.lat_deg, at.lon_deg]));
    assert!(numbers.iter().all(|number| number.is_finite()), "{numbers:?}");
    assert!(parse_size(text).iter().flatten().all(|&side| side > 0));
    assert_ne!(parse_bytes(text), Ok(0));
});
