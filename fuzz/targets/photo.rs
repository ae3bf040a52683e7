//! A panorama's EXIF and XMP tags. The input's two parts are put into a JPEG as those.
#![no_main]

use image::codecs::jpeg::JpegEncoder;
use perigon_config::Photo;
use perigon_fuzz::{check_place, file, parts, read_list};

const SEGMENT_NAMES: [&[u8]; 2] = [b"Exif\0\0", b"http://ns.adobe.com/xap/1.0/\0"];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut plain = Vec::new();
    JpegEncoder::new(&mut plain).encode_image(&image::GrayImage::new(8, 4)).unwrap();
    let mut jpeg = plain[..2].to_vec();
    for (name, tags) in SEGMENT_NAMES.iter().zip(parts(input)) {
        let Ok(length) = u16::try_from(2 + name.len() + tags.len()) else { return };
        jpeg.extend([&[0xff, 0xe1], &length.to_be_bytes(), *name, tags].concat());
    }
    jpeg.extend(&plain[2..]);
    file("a.jpg", &jpeg);
    let list = file("list.csv", b"name,lat,lon,kind,source\nA,1,2,pano,a.jpg\n");
    for listed in read_list(&list).hotspots() {
        let photo: Photo = listed.hotspot.kind.settings().unwrap();
        assert!((0.0..=360.0).contains(&photo.heading_deg()), "{photo:?}");
        assert!(photo.width_deg() > 0.0 && photo.width_deg() <= 360.0, "{photo:?}");
        assert!((photo.row_at(0.3) as f32).is_finite(), "{photo:?}");
        if let (Some(place), _) = photo.media.examine().unwrap() {
            check_place(place);
        }
    }
});
