use std::io::{Read, Write};

use perigon_config::Site;

use super::*;
use crate::mesh::Locator;

const TABLE: &str =
    "x;y;u;v;column;row\n0;0;0.1;0.2;0;0\n1;0;0.4;0.1;1;0\n0;1;0.2;0.9;0;1\n1;1;0.5;0.7;1;1\n";
const BOURKE: &str = "2\n2 2\n-2 -1 0.2 0.1 1\n2 -1 0.5 0.3 1\n-2 1 0.1 0.8 1\n2 1 0.4 0.9 1\n";
const XML: &str = "\u{feff}<MPCDI profile='2D'><display><buffer><region id='other'/><region id='P1' x='0.5' y='0' xSize='0.5' ySize='1'/></buffer></display>\
    <files><fileset region='P1'><geometryWarpFile><path>.\\W.pfm</path></geometryWarpFile><alphaMap/></fileset></files></MPCDI>";
const TOP_FIRST: [[f32; 2]; 4] = [[0.1, 0.2], [0.4, 0.1], [0.2, 0.9], [0.5, 0.7]];

fn pfm(header: &str, order: [usize; 4], to_bytes: fn(f32) -> [u8; 4]) -> Vec<u8> {
    header
        .bytes()
        .chain(
            order
                .iter()
                .flat_map(|&index| [TOP_FIRST[index][0], TOP_FIRST[index][1], f32::NAN])
                .flat_map(to_bytes),
        )
        .collect()
}

fn mpcdi(xml: &str) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, bytes) in [
        ("a/set.XML", xml.into()),
        ("a/spare/w.pfm", pfm("PF\n2 2\n-1\n", [3, 2, 1, 0], f32::to_le_bytes)),
        ("a/w.pfm", pfm("PF\n2 2\n-1\n", [0, 1, 2, 3], f32::to_le_bytes)),
    ] {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(&bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// Where the picture's top right corner lands, in thousandths.
fn top_right(bytes: &[u8], switches: &str) -> Result<[f64; 2], String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("warp"), bytes).unwrap();
    std::fs::write(
        folder.path().join("site.toml"),
        format!("[[projector]]\nwarp = 'warp'\n{switches}"),
    )
    .unwrap();
    let site = Site::load(&folder.path().join("site.toml")).unwrap();
    let imported = import(&site.projectors[0], [DVec2::ZERO, DVec2::new(0.1, 1.0)], 0.7)
        .map_err(|error| error.cause)?;
    Ok(Locator::new(&imported.mesh.unwrap())
        .at_picture(DVec2::X)
        .map_or([-1.0; 2], |found| (found.0.wall * 1000.0).round().into()))
}

#[test]
fn every_format_gives_the_same_asymmetric_warp_and_each_switch_changes_it() {
    let bottom_first = pfm("PF\n2 2\n-1.0\n", [2, 3, 0, 1], f32::to_le_bytes);
    let german: Vec<u8> = TABLE
        .replace('.', ",")
        .replace('\n', "\r\n")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for (bytes, switches, expected) in [
        (TABLE.as_bytes(), "", [400.0, 100.0]),
        (&german, "", [400.0, 100.0]),
        (BOURKE.as_bytes(), "", [400.0, 100.0]),
        (&bottom_first, "", [400.0, 100.0]),
        (&pfm("PF\r\n2 2\r\n1\r\n", [2, 3, 0, 1], f32::to_be_bytes), "", [400.0, 100.0]),
        (&mpcdi(XML), "", [400.0, 100.0]),
        (&bottom_first, "warp_rows = 'top'", [500.0, 700.0]),
        (&bottom_first, "warp_v = 'up'", [400.0, 900.0]),
        (BOURKE.as_bytes(), "warp_v = 'down'", [400.0, 900.0]),
        (TABLE.as_bytes(), "warp_span = 'region'", [40.0, 100.0]),
        (&mpcdi(XML), "warp_span = 'region'", [700.0, 100.0]),
    ] {
        assert_eq!(top_right(bytes, switches), Ok(expected), "{switches}");
    }
}

#[test]
fn a_damaged_oversized_or_unsupported_file_is_refused_with_its_cause() {
    for (bytes, cause) in [
        (&b"PF\n2 2\n-1\n1234"[..], "cut short"),
        (b"PF\n99999 99999\n-1\n", "16384"),
        (b"Pf\n2 2\n-1\n", "one channel"),
        (&BOURKE.as_bytes()[..30], "cut short"),
        (b"2\n100000 100000\n", "2 to 1025"),
        (BOURKE.replace("0.5", "x").as_bytes(), "line 4"),
        (BOURKE.replace("0.9 1", "0.9 -1").as_bytes(), "no part of the picture"),
        (TABLE.replace("0.4", "640").as_bytes(), "not pixels"),
        (TABLE.replace("1;1;0.5;0.7;1;1\n", "").as_bytes(), "column 1, row 1"),
        (b"hello", "is none of"),
        (&mpcdi(XML)[..200], "not a whole zip"),
        (&mpcdi(&XML.replace("2D", "a3")), "profile `a3`"),
        (&mpcdi(&XML.replace("2D", "3d")), "no <frustum>"),
        (&mpcdi(&XML.replace("W.pfm", "V.pfm")), "lacks"),
        (&mpcdi(&XML.replace("P1", "left")), "one of: other, left"),
    ] {
        let found = top_right(bytes, "");
        assert!(found.as_ref().is_err_and(|found| found.contains(cause)), "{cause}: {found:?}");
    }
}

#[test]
fn an_exported_mpcdi_has_a_date_and_a_linear_beta_map() {
    let text =
        format!("[wall]\nblack_level = 0.01\n{}", "[[projector]]\npixels = [64, 32]\n".repeat(3));
    let rig = crate::Rig::new(&Site::from_text("site.toml".as_ref(), &text).unwrap()).unwrap();
    let bytes = rig.to_mpcdi(&crate::Record::default()).unwrap();
    let mut archive = zip::ZipArchive::new(std::io::Cursor::new(bytes)).unwrap();
    let [xml, beta] = ["mpcdi.xml", "p2_beta.png"].map(|name| {
        let mut bytes = Vec::new();
        archive.by_name(name).unwrap().read_to_end(&mut bytes).unwrap();
        bytes
    });
    let document = perigon_config::Element::parse(str::from_utf8(&xml).unwrap()).unwrap();
    let date = document.descendants().find_map(|element| element.attribute("date")).unwrap();
    assert!(date.parse::<jiff::civil::DateTime>().is_ok(), "{date}");
    let middle = image::load_from_memory(&beta).unwrap().into_luma16()[(32, 16)][0];
    assert!(middle.abs_diff(655) < 10, "{middle}");
}

#[test]
fn no_damage_causes_a_panic() {
    let mut rng = fastrand::Rng::with_seed(5);
    let samples = [
        TABLE.into(),
        BOURKE.into(),
        pfm("PF\n2 2\n-1\n", [0, 1, 2, 3], f32::to_le_bytes),
        mpcdi(XML),
    ];
    let damaged = |_| {
        let mut bytes: Vec<u8> = rng.choice(&samples).unwrap().clone();
        (0..2).for_each(|_| {
            *rng.choice(bytes.iter_mut()).unwrap() = rng.choice(*b"0129e-. \n;\x7f\xff").unwrap()
        });
        top_right(&bytes, "")
    };
    assert!((100..590).contains(&(0..600).map(damaged).filter(Result::is_err).count()));
}
