//! OSC packets, one after another, and the TUIO cursors in them.
#![no_main]

#[path = "../../installation/src/input/packet.rs"]
mod packet;
#[path = "../../installation/src/input/tuio.rs"]
mod tuio;

/// As much of the show as `tuio` knows.
mod show {
    pub enum PointerId {
        Dot(u32, i32),
    }

    pub enum Event {
        Point(PointerId, perigon_geometry::WallPoint),
        Leave(PointerId),
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let (mut cursors, mut events) = (tuio::Tuio::default(), Vec::new());
    for (now_ms, bytes) in (0..).step_by(400).zip(perigon_fuzz::parts(input)) {
        let Ok(messages) = packet::messages(bytes) else { continue };
        let mut bundle = tuio::Bundle::default();
        if messages.iter().all(|message| bundle.add(&message.args).is_ok()) {
            let _ = cursors.take([127, 0, 0, 1].into(), bundle, now_ms, &mut events);
        }
    }
    for event in events {
        if let show::Event::Point(_, at) = event {
            assert!((0.0..=1.0).contains(&at.u) && at.v.is_finite(), "{at:?}");
        }
    }
});
