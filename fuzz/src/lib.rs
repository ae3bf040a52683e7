//! What the targets share. Most parsers are reached as the programs reach them: through a file.

mod mutator;

use std::io::{Cursor, Write};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use perigon_calibration::{InverseWarp, Record, Rig};
use perigon_config::{HotspotList, Site};
use perigon_exhibits::ExhibitTable;
use perigon_geometry::{LatLon, WallPoint};
use zip::write::SimpleFileOptions;

/// Divides an input into the members of an archive, or into packets.
const DIVIDER: &[u8] = b"\n====\n";

/// Where this process keeps the files that it has parsed.
pub fn folder() -> &'static Path {
    static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
        let folder = format!("{}/target/inputs/{}", env!("CARGO_MANIFEST_DIR"), std::process::id());
        std::fs::create_dir_all(&folder).unwrap();
        folder.into()
    });
    &FOLDER
}

/// Writes a file into [`folder`], and gives its path.
pub fn file(name: &str, bytes: &[u8]) -> PathBuf {
    let path = folder().join(name);
    // Some file systems flush a file that is overwritten.
    let _ = std::fs::remove_file(&path);
    std::fs::write(&path, bytes).unwrap();
    path
}

/// Splits an input at each [`DIVIDER`].
pub fn parts(mut bytes: &[u8]) -> Vec<&[u8]> {
    let mut parts = Vec::new();
    while let Some(end) = bytes.windows(DIVIDER.len()).position(|window| window == DIVIDER) {
        parts.push(&bytes[..end]);
        bytes = &bytes[end + DIVIDER.len()..];
    }
    parts.push(bytes);
    parts
}

/// An archive of the parts. A fuzzer that changed the archive itself would only break checksums.
pub fn zipped(names: &[&str], bytes: &[u8]) -> Vec<u8> {
    let options = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, part) in names.iter().zip(parts(bytes)) {
        archive.start_file(*name, options).unwrap();
        archive.write_all(part).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// A site with one small projector, `p1`, which has these keys too.
pub fn site(keys: &str) -> Site {
    let text = format!("[[projector]]\npixels = [16, 16]\n{keys}");
    Site::from_text(&folder().join("site.toml"), &text).unwrap()
}

/// Reads a list of hotspots on the Earth, with the kinds that the show has.
pub fn read_list(list: &Path) -> HotspotList {
    HotspotList::read(list, None, &ExhibitTable::built_in().kinds())
}

/// Imports a warp. `switch` chooses one of the site's switches, or none.
pub fn import_warp(switch: u8, bytes: &[u8]) {
    const SWITCHES: [&str; 7] = [
        "warp_rows = 'top'",
        "warp_rows = 'bottom'",
        "warp_v = 'up'",
        "warp_v = 'down'",
        "warp_span = 'region'",
        "warp_span = 'wall'",
        "warp_offsets = true",
    ];
    file("warp", bytes);
    let switch = SWITCHES.get(usize::from(switch)).unwrap_or(&"");
    check_rig(&site(&format!("warp = 'warp'\n{switch}")), &Record::default());
}

/// Checks a site's rig. Whatever is accepted must be fit to draw and to export.
pub fn check_rig(site: &Site, record: &Record) {
    let Ok(rig) = Rig::new(site) else { return };
    for calibration in rig.calibrations(record) {
        for node in calibration.warp.nodes() {
            let numbers = [node.picture[0], node.picture[1], node.wall.u, node.wall.v];
            assert!(numbers.iter().all(|&number| (number as f32).is_finite()), "{node:?}");
        }
        for light in calibration.light.cells() {
            let numbers = [light.blend, light.gain, light.lift];
            assert!(numbers.iter().all(|number| number.is_finite()), "{light:?}");
        }
        assert!(calibration.tone.gain.iter().all(|gain| (0.0..=1.0).contains(gain)));
        let corners = [WallPoint::new(0.9, 0.4), WallPoint::new(1.2, 0.6)];
        InverseWarp::from(&calibration.warp).cut(corners, |_, within| assert!(within.is_finite()));
    }
    for mesh in rig.to_bourke(record) {
        assert!(!mesh.contains("NaN") && !mesh.contains("inf"));
    }
}

/// A place that was accepted must be on the Earth.
pub fn check_place(place: LatLon) {
    assert!(place.lat_deg.abs() <= 90.0 && place.lon_deg.abs() <= 180.0, "{place:?}");
}
