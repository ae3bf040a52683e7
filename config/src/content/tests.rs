use std::io::Write;
use std::path::Path;

use perigon_geometry::LatLon;
use perigon_model::{Content, Hotspot};

use super::test_kinds::kinds;
use super::*;
use crate::Problem;

const CLEAN: &str = "name,lat,lon,kind,source\n\"Zürich, Hbf\",47.375,8.5,place,\nRio,-22.95,-43.25,webcam,http://127.0.0.1/a\n";

fn read(name: &str, bytes: impl AsRef<[u8]>) -> (Content, Vec<String>, Vec<String>) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), bytes).unwrap();
    std::fs::create_dir(folder.path().join("Fotos")).unwrap();
    image::RgbImage::new(8, 4).save(folder.path().join("Fotos/Über.png")).unwrap();
    let part = HotspotList::read(&folder.path().join(name), None, &kinds());
    let (Joined { content, .. }, unknown) = Joined::of([&part]);
    let texts = |problems: &[Problem]| {
        problems
            .iter()
            .map(|problem| {
                problem.to_string().replace(&format!("{}/", folder.path().display()), "")
            })
            .collect()
    };
    (content, texts(&[part.mistakes(), &unknown].concat()), texts(part.doubts()))
}

fn picture_of(hotspot: &Hotspot) -> Option<Media> {
    hotspot.kind.settings().unwrap()
}

fn zipped(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, bytes) in members {
        zip.start_file(*name, zip::write::SimpleFileOptions::default().compression_level(Some(1)))
            .unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

const KML: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>Mine</name><Folder>
  <Placemark><name>Z&#252;rich, Hbf</name><LookAt><longitude>1</longitude></LookAt><Point><coordinates>
    8.5, 47.375,0
  </coordinates></Point></Placemark></Folder>
  <Placemark><name><![CDATA[Rio]]></name><ExtendedData><Data name="Kind"><value>webcam</value></Data>
    <SchemaData><SimpleData name="URL">http://127.0.0.1/a</SimpleData></SchemaData></ExtendedData>
    <Point><coordinates>-43.25,-22.95</coordinates></Point></Placemark>
</Document></kml>"#;

const GEOJSON: &str = r#"{"type":"FeatureCollection","crs":{"properties":{"name":"urn:ogc:def:crs:OGC:1.3:CRS84"}},"features":[
{"type":"Feature","properties":{"Name":"Zürich, Hbf","kind":null},"geometry":{"type":"Point","coordinates":[8.5,47.375,400]}},
{"type":"Feature","properties":{"title":"Rio","kind":"Webcam","url":"http://127.0.0.1/a","lat":1},"geometry":{"type":"MultiPoint","coordinates":[[-43.25,-22.95]]}}]}"#;

#[test]
fn every_form_gives_the_same_list() {
    let expected = read("a.csv", CLEAN);
    assert_eq!(
        (expected.0.hotspots[1].place, expected.0.hotspots[1].kind.name()),
        (LatLon::new(-22.95, -43.25), "webcam")
    );
    let german = "sep=;\r\nUnsere Orte;;;\r\n;;;\r\nNr;Titel;Breite (°);LÄNGE;Art;Link;\r\n1;Zürich, Hbf;47,375;8,5;Bahnhof;;x\r\n;;;\r\n2;Rio;–22,95;-43,25;webcam;http://127.0.0.1/a;\r\nSumme;;24,425;-34,75;;;\r\n";
    let utf16: Vec<u8> = "\u{feff}Y\tX\tNAME\tKIND\tSOURCE\r\n47°22′30″N\t8°30'E\tZürich, Hbf\r\n22 57 S\t\"43°15'0\"\"W\"\tRio\tcam\thttp://127.0.0.1/a"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let typed = "# Places\nname, coordinates, kind, source\n \"Zürich, Hbf\", \"47.375, 8.5\", ,\n\
        # a, b\nname, coordinates, kind, source\n\
        Rio, POINT (-43.25 -22.95), webcam, http://127.0.0.1/a";
    let toml = "[[hotspot]]\nname = 'Zürich, Hbf'\nlat = 47.375\nlon = '8,5'\n\
        [[hotspot]]\nName = 'Rio'\nlatitude = '22°57′S'\nlng = 316.75\n\
        kind = 'webcam'\nsource = 'http://127.0.0.1/a'";
    let latin = KML.replace("&#252;", "ü").replace("UTF-8", "ISO-8859-1");
    let forms: [(&str, Vec<u8>); 9] = [
        ("a.csv", encoding_rs::WINDOWS_1252.encode(german).0.into()),
        ("a.txt", utf16),
        ("a.csv", typed.into()),
        ("a.toml", toml.into()),
        ("a.geojson", GEOJSON.into()),
        ("a.json", format!("\u{feff}{GEOJSON}").into()),
        ("a.kml", KML.into()),
        ("a.kml", encoding_rs::WINDOWS_1252.encode(&latin).0.into()),
        ("a.kmz", zipped(&[("files/other.kml", b"<kml/>"), ("doc.kml", KML.as_bytes())])),
    ];
    for (index, (name, bytes)) in forms.into_iter().enumerate() {
        assert_eq!(read(name, bytes), expected, "form {index}");
    }
}

#[test]
fn every_mistake_is_found_with_its_line_and_its_cure() {
    let rows = [
        ("Sydney,151.2,-33.9,,,", "swapped|exchange"),
        ("Paris,2.35E,48.85N,,,", "swapped"),
        ("A,1,2,panorma,,", "did you mean `panorama`?"),
        ("B,,,panorama,fotos/Ubr.png,", "is missing|did you mean `Über.png`?"),
        ("C,1,2,panorama,a.csv,", "not a JPEG"),
        ("D,1,,,,", "no `lon`"),
        (
            "E,,,,,Springfield",
            "`Springfield, Illinois, United States of America`|write one of these",
        ),
        ("F,,,,,Hambrug", "did you mean `Hamburg, Germany`?"),
        ("G,4885840,229450,,,", "WGS 84"),
        ("H,48,85,2,29,,,x", "quotation marks"),
        ("I,1,2,webcam,ftp://me:hunter2@127.0.0.1/,", "rtsp://"),
        (",1,2,,,", "no `name`"),
    ];
    let (content, mistakes, doubts) = read(
        "a.csv",
        format!(
            "name,lat,lon,kind,source,place\n\n{}\nRome,12.5,41.9,,,\n",
            rows.map(|row| row.0).join("\n")
        ),
    );
    assert_eq!(mistakes.len(), rows.len(), "{mistakes:#?}");
    for ((line, (_, parts)), mistake) in (3..).zip(rows).zip(&mistakes) {
        assert!(
            mistake.starts_with(&format!("a.csv, line {line}: "))
                && parts.split('|').all(|part| mistake.contains(part))
                && !mistake.contains("hunter2"),
            "{mistake}"
        );
    }
    assert!(
        content.hotspots.len() == 1
            && doubts[0].contains("line 15: latitude and longitude seem to be swapped"),
        "{doubts:?}"
    );
}

#[test]
fn a_file_that_is_cut_short_or_past_a_limit_is_refused() {
    let bomb = zipped(&[("doc.kml", &vec![b' '; (512 << 20) + 1])]);
    for (name, bytes, cause) in [
        ("a.csv", &CLEAN.as_bytes()[..30], "line 2: a quotation mark opens here"),
        ("a.csv", b"name,lat,lon\nA,1,2\nRom", "line 3: the file ends in the middle"),
        ("a.csv", b"", "is empty"),
        ("a.csv", b"A,1,2\n", "no row names the columns"),
        (
            "a.csv",
            format!("name,lat,lon\n{}", ",1,\n".repeat(100_001)).as_bytes(),
            "limit of 100000",
        ),
        ("a.kml", &KML.as_bytes()[..KML.len() - 6], "line 9: this is not whole KML"),
        ("a.kml", "<a>".repeat(100_000).as_bytes(), "limit of 128"),
        ("a.kmz", &bomb, "unpacks to more than the limit"),
        ("a.kmz", &bomb[..1000], "not a whole zip"),
        ("a.geojson", &GEOJSON.as_bytes()[..300], "line 3: this is not whole GeoJSON"),
        ("a.geojson", ["[".repeat(50_000), "]".repeat(50_000)].concat().as_bytes(), "limit of 128"),
        ("a.geojson", GEOJSON.replace("OGC:1.3:CRS84", "EPSG::3857").as_bytes(), "EPSG:4326"),
        ("a.toml", b"[[hotspot]]\npassword = hunter2\n", "line 2"),
        ("a.xls", b"\xd0\xcf\x11\xe0", ".xlsx"),
    ] {
        let mistakes = read(name, bytes).1.concat();
        assert!(mistakes.contains(cause) && !mistakes.contains("hunter2"), "{cause}: {mistakes}");
    }
}

#[test]
fn pictures_are_found_as_windows_and_google_earth_name_them() {
    let elsewhere = tempfile::tempdir().unwrap();
    std::fs::create_dir(elsewhere.path().join("Fotos")).unwrap();
    image::RgbImage::new(8, 4).save(elsewhere.path().join("Fotos/Über.png")).unwrap();
    for source in [
        r"fotos\uber.PNG",
        r"C:\Users\x\Fotos\Über.png",
        "Fotos/U\u{308}ber.png",
        "Fotos/%C3%9Cber.png",
        "file:///C:/My%20files/Fotos/%C3%9Cber.png",
        &format!("file://{}/Fotos/Über.png", elsewhere.path().display()),
    ] {
        let (content, mistakes, _) = read("a.csv", format!("place,photo\nKonstanz,{source}\n"));
        assert!(mistakes.is_empty(), "{mistakes:?}");
        assert!(picture_of(&content.hotspots[0]).unwrap().file().ends_with("Fotos/Über.png"));
    }
    let mut png = std::io::Cursor::new(Vec::new());
    image::RgbImage::new(8, 4).write_to(&mut png, image::ImageFormat::Png).unwrap();
    let described = KML.replace(
        "<LookAt>",
        "<description><![CDATA[<img src=\"files/a.png\"/>\
         1 < 2<br>A &amp; <b>B</b> & Caf&eacute;&nbsp;C]]></description><LookAt>",
    );
    let hotspot =
        read("a.kmz", zipped(&[("doc.kml", described.as_bytes()), ("files/a.png", png.get_ref())]))
            .0
            .hotspots
            .remove(0);
    assert!(
        hotspot.caption == "1 < 2\nA & B & Café C" && picture_of(&hotspot).is_some(),
        "{hotspot:?}"
    );
}

#[test]
fn a_shape_stands_in_its_largest_part_even_across_the_date_line() {
    let polygon = |ring: &str| {
        format!(
            "<Polygon><outerBoundaryIs><LinearRing><coordinates>{ring}</coordinates></LinearRing></outerBoundaryIs></Polygon>"
        )
    };
    for large in ["176,-20 -174,-20 -174,-10 176,-10", "-174,-20 176,-20 176,-10 -174,-10"] {
        let parts = polygon("1,1 2,1 2,2 1,1") + &polygon(large);
        let kml =
            format!("<Placemark><name>A</name><MultiGeometry>{parts}</MultiGeometry></Placemark>");
        let place = read("a.kml", kml).0.hotspots[0].place;
        assert!(place.distance_rad(LatLon::new(-15.0, -179.0)) < 1e-3, "{place:?}");
    }
}

#[test]
fn a_photo_overlay_stands_at_its_camera_and_is_as_wide_as_its_view() {
    let kml = "<kml><PhotoOverlay><name>A</name><Icon><href>Fotos/Über.png</href></Icon>\
        <Camera><longitude>8.5</longitude><latitude>47</latitude><heading>350</heading></Camera>\
        <ViewVolume><leftFov>-40</leftFov><rightFov>80</rightFov></ViewVolume>\
        <shape>cylinder</shape></PhotoOverlay></kml>";
    let hotspot = read("a.kml", kml).0.hotspots.remove(0);
    let photo: Photo = hotspot.kind.settings().unwrap();
    assert_eq!(
        (hotspot.place, photo.heading_deg(), photo.width_deg()),
        (LatLon::new(47.0, 8.5), 10.0, 120.0)
    );
}

/// A panorama of 2:1 with these XMP attributes.
fn tagged_photo(attributes: &str) -> Photo {
    let mut plain = std::io::Cursor::new(Vec::new());
    image::RgbImage::new(8, 4).write_to(&mut plain, image::ImageFormat::Jpeg).unwrap();
    let (start, rest) = plain.get_ref().split_at(2);
    let xmp = format!("http://ns.adobe.com/xap/1.0/\0<Description {attributes}/>");
    let length = (xmp.len() as u16 + 2).to_be_bytes();
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, [start, b"\xff\xe1", &length, xmp.as_bytes(), rest].concat()).unwrap();
    let list = format!("name,kind,source\nOslo,panorama,{}\n", file.path().display());
    read("a.csv", list).0.hotspots[0].kind.settings().unwrap()
}

#[test]
fn a_crops_top_counts_from_the_zenith_of_a_sphere_and_from_the_horizon_of_a_cylinder() {
    for (projection, top, horizon) in [
        ("equirectangular", 800, 0.25),
        ("cylindrical", -100, 0.25),
        ("cylindrical", 0, 0.0),
        ("cylindrical", 100, -0.25),
    ] {
        let photo = tagged_photo(&format!(
            "ProjectionType='{projection}' FullPanoWidthPixels='3600' CroppedAreaTopPixels='{top}' \
             CroppedAreaImageWidthPixels='800' CroppedAreaImageHeightPixels='400'"
        ));
        assert_eq!(photo.row_at(0.0), horizon, "{projection} {top}");
    }
}

#[test]
fn a_tag_with_an_absurd_number_is_as_good_as_none() {
    let shape = |attributes: &str| {
        let photo = tagged_photo(attributes);
        [photo.heading_deg(), photo.width_deg(), photo.row_at(0.3)]
    };
    let sound = "PoseHeadingDegrees='10' FullPanoWidthPixels='8' CroppedAreaImageHeightPixels='4'";
    for tag in ["CroppedAreaImageWidthPixels", "CroppedAreaLeftPixels", "CroppedAreaTopPixels"] {
        assert_eq!(shape(&format!("{sound} {tag}='1.7e308'")), shape(sound), "{tag}");
    }
}

#[test]
fn a_tour_comes_from_a_column_or_from_tables() {
    let table =
        read("a.csv", "name,tour,pause,caption\nParis,Grand,3,\nOslo,,,\nRome,grand,,Old\n").0;
    let (toml, mistakes, _) = read(
        "a.toml",
        "[[hotspot]]\nname = 'Rome'\n[[tour]]\nname = 'Grand'\n[[tour.stop]]\nplace = 'Paris'\npause_s = 3\n\
         [[tour.stop]]\nhotspot = 'rome'\ncaption = 'Old'\n[[tour.stop]]\nhotspot = 'Roma'\n",
    );
    assert_eq!(
        (&table.tours, table.hotspots.len(), toml.hotspots.len(), table.tours[0].stops.len()),
        (&toml.tours, 3, 1, 2)
    );
    assert!(
        mistakes
            .concat()
            .contains("line 12: no hotspot is called `Roma`\n      = did you mean `Rome`?"),
        "{mistakes:?}"
    );
}

#[test]
fn a_webcams_password_is_neither_printed_nor_stored() {
    let webcam =
        Webcam::new("rtsp://127.0.0.1/?pwd=hunter2", Some("me"), Some("hunter2/#%41"), 5.0)
            .unwrap();
    assert_eq!(webcam.login().unwrap(), ["me", "hunter2/#%41"]);
    let kind = perigon_model::HotspotKind::new("webcam", webcam);
    assert!(!format!("{kind:?} {}", serde_json::to_string(&kind).unwrap()).contains("hunter2"));
}

#[test]
fn no_damage_to_a_list_causes_a_panic() {
    let mut rng = fastrand::Rng::with_seed(8);
    let file = tempfile::NamedTempFile::new().unwrap();
    let mut refused = 0;
    let samples =
        [CLEAN.into(), KML.into(), GEOJSON.into(), zipped(&[("doc.kml", KML.as_bytes())])];
    for _ in 0..1500 {
        let mut bytes: Vec<u8> = rng.choice(&samples).unwrap().clone();
        for _ in 0..3 {
            let at = rng.usize(..bytes.len());
            bytes[at] = rng.choice(*b"\",;\n<>[]{}&9e-\0\xff\xc3").unwrap();
        }
        std::fs::write(&file, bytes).unwrap();
        let part = HotspotList::read(Path::new(file.path()), None, &kinds());
        assert!(
            part.hotspots()
                .iter()
                .all(|ListedHotspot { hotspot, .. }| hotspot.place.lat_deg.abs() <= 90.0
                    && hotspot.place.lon_deg.abs() <= 180.0)
        );
        refused += usize::from(!part.mistakes().is_empty());
    }
    assert!(refused > 700, "{refused}");
}

#[test]
fn a_photo_in_a_folder_is_named_as_a_list_beside_that_folder_would_name_it() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/museum/photos");
    let list = HotspotList::read(&folder, None, &kinds());
    assert_eq!(list.hotspots()[0].fields, [("source", "photos/Highlands_at_dusk.jpg".to_owned())]);
}
