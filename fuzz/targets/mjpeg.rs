//! A webcam's stream. The first byte is the length of the pieces that it arrives in.
#![no_main]

use perigon_media::MjpegSplitter;

fn pictures(stream: &[u8], piece_length: usize) -> Option<Vec<Vec<u8>>> {
    let mut splitter = MjpegSplitter::default();
    let mut pictures = Vec::new();
    for piece in stream.chunks(piece_length) {
        splitter.push(piece).ok()?;
        pictures.extend(&mut splitter);
    }
    Some(pictures)
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [length, stream @ ..] = input else { return };
    let Some(at_once) = pictures(stream, usize::MAX) else { return };
    for picture in &at_once {
        assert!(picture.starts_with(b"\xff\xd8") && picture.ends_with(b"\xff\xd9"));
    }
    assert_eq!(pictures(stream, usize::from(*length) + 1), Some(at_once));
});
