//! Angles, positions, lengths and sizes, as people type them.
#![no_main]

#[path = "../../config/src/coordinates.rs"]
mod coordinates;
#[path = "../../config/src/values.rs"]
mod values;

// For its mutator.
use perigon_fuzz as _;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut numbers = Vec::new();
    numbers.extend(coordinates::parse_angle(text).map(|(degrees, _)| degrees));
    numbers.extend(coordinates::parse_pair(text).into_iter().flatten());
    numbers.extend(values::parse_length_m(text));
    numbers.extend(values::parse_lat_lon(text).iter().flat_map(|at| [at.lat_deg, at.lon_deg]));
    assert!(numbers.iter().all(|number| number.is_finite()), "{numbers:?}");
    assert!(values::parse_size(text).iter().flatten().all(|&side| side > 0));
    assert_ne!(values::parse_bytes(text), Ok(0));
});
