//! A Deep Zoom or IIIF descriptor, taken for both.
#![no_main]

use perigon_config::{Pyramid, Site};
use perigon_fuzz::{file, folder};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    std::fs::create_dir_all(folder().join("a_files/12")).unwrap();
    for name in ["a.dzi", "info.json"] {
        file(name, bytes);
        let text = format!("[plane]\npicture = '{name}'");
        let Ok(site) = Site::from_text(&folder().join("site.toml"), &text) else { continue };
        assert!(site.home.near_m.is_normal(), "{:?}", site.home);
        match site.flat.unwrap().picture.unwrap() {
            Pyramid::DeepZoom { tile_px, ending, .. } => {
                assert!(tile_px > 0 && !ending.contains('/'))
            }
            Pyramid::Iiif { tile_px, reductions, .. } => {
                assert!(!tile_px.contains(&0) && reductions.contains(&1))
            }
            whole => panic!("{whole:?}"),
        }
    }
});
