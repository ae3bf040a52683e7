//! A stored tile's file: as it is, and again with its checksum put right.
#![no_main]

use perigon_geometry::TileId;
use perigon_tile_cache::TileRecord;

fn check(file: &[u8]) {
    let tile = TileId::new(9, 5, 262).unwrap();
    if let Some(record) = TileRecord::decode(file.to_vec().into(), tile) {
        assert_eq!(record.encode(tile), file);
    }
}

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    check(file);
    if let Some(body) = file.get(8..) {
        check(&[&file[..4], &crc32fast::hash(body).to_le_bytes(), body].concat());
    }
});
