//! An MPCDI file's members. The first byte chooses a switch.
#![no_main]

use perigon_fuzz::{import_warp, zipped};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if let [switch, bytes @ ..] = input {
        import_warp(*switch, &zipped(&["mpcdi.xml", "w.pfm", "a.png", "b.png"], bytes));
    }
});
