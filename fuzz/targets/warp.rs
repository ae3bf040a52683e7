//! Bourke meshes, tables and PFM. The first byte chooses a switch.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if let [switch, bytes @ ..] = input {
        perigon_fuzz::import_warp(*switch, bytes);
    }
});
