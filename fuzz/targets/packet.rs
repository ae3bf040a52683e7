//! OSC packets, one after another, and the TUIO cursors in them.
#![no_main]

use perigon_config::Input;
use perigon_osc::PacketReader;
use perigon_show::Event;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut reader = PacketReader::new(Input::default());
    let sender = ([127, 0, 0, 1], 3333).into();
    for (now_ms, packet) in (0..).step_by(400).zip(perigon_fuzz::parts(input)) {
        for event in reader.read(sender, packet, now_ms).unwrap_or_default() {
            if let Event::Point(_, at) = event {
                assert!((0.0..=1.0).contains(&at.u) && at.v.is_finite(), "{at:?}");
            }
        }
    }
});
