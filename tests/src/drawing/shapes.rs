//! What is inside a polygon, and what real files hold.

use super::*;

const SIZE: [f64; 2] = [720.0, 900.0];

/// Every sixth pixel, but for those that the wall does not show, with its ground.
fn probes(wall: &Wall) -> Vec<([f64; 2], [f64; 2])> {
    let lattice =
        (0..120 * 150).map(|n| [f64::from(n % 120) * 6.0 + 0.5, f64::from(n / 120) * 6.0 + 0.5]);
    let pixels: Vec<_> = lattice
        .filter(|&[x, y]| {
            [-2.0, 2.0]
                .iter()
                .all(|by| wall.opening_deg == 0.0 || wall.stripe([x + by, y + 2.0]).is_some())
        })
        .collect();
    wall.ground(&pixels).into_iter().zip(pixels).collect()
}

/// The probes that are of one kind with all their neighbours must be wholly lit, or wholly dark.
fn assert_fills(wall: &Wall, picture: &RgbImage, is_inside: impl Fn([f64; 2]) -> Option<bool>) {
    let probes = probes(wall);
    let kinds: std::collections::HashMap<_, _> = probes
        .iter()
        .map(|&(place, pixel)| (pixel.map(|px| px as i32), is_inside(place)))
        .collect();
    let mut counts = [0; 2];
    for (place, pixel) in probes {
        let [x, y] = pixel.map(|px| px as i32);
        let is_plain = |kind| {
            (0..9).all(|n| {
                kinds
                    .get(&[(x + 6 * (n % 3 - 1)).rem_euclid(720), y + 6 * (n / 3 - 1)])
                    .is_none_or(|other| *other == Some(kind))
            })
        };
        if let Some(kind) = is_inside(place).filter(|&kind| is_plain(kind)) {
            let value = picture[(x as u32, y as u32)][0];
            counts[usize::from(kind)] += 1;
            if (kind && value < 250) || (!kind && value > 30) {
                picture.save(format!("{}/fill.png", env!("CARGO_TARGET_TMPDIR"))).unwrap();
                panic!("{place:?} at {pixel:?} of {wall:?} is {value}; see target/tmp/fill.png");
            }
        }
    }
    assert!(counts.iter().all(|&count| count > 300), "{counts:?} of {wall:?}");
}

#[test]
fn polygons_hold_the_centre_its_antipode_the_poles_and_the_date_line() {
    let paint = json!({ "fill": "white", "fill-opacity": "1", "stroke-width": 0 });
    let features = [
        // Unclosed, with a hole that winds the same way.
        feature(
            "Polygon",
            json!([[[0, 0], [40, 0], [40, 40], [0, 40]], [[21, 15], [30, 15], [30, 25], [21, 25]]]),
            paint.clone(),
        ),
        feature(
            "Polygon",
            json!([[[170, -30], [170, -10], [-150, -10], [-150, -30], [170, -30]]]),
            paint.clone(),
        ),
        feature("Polygon", json!([[[0, 70], [120, 70], [-120, 70], [0, 70]]]), paint.clone()),
        feature(
            "Polygon",
            json!([[[-180, -90], [180, -90], [180, -60], [-180, -60], [-180, -90]]]),
            paint.clone(),
        ),
        // A bow tie.
        feature(
            "MultiPolygon",
            json!([[[[-80, -20], [-40, 20], [-40, -20], [-80, 20]]], []]),
            paint,
        ),
        json!({ "type": "Feature", "geometry": null, "properties": null }),
    ];
    let is_inside = |[lon, lat]: [f64; 2]| {
        let within = |west: f64, east: f64, south: f64, north: f64| {
            (lon - west).rem_euclid(360.0) < east - west && south < lat && lat < north
        };
        let in_tie = lat.abs() < (lon + 60.0).abs() && (lon + 60.0).abs() < 20.0;
        Some(
            (within(0.0, 40.0, 0.0, 40.0) && !within(21.0, 30.0, 15.0, 25.0))
                || within(170.0, 210.0, -30.0, -10.0)
                || !(-60.0..70.0).contains(&lat)
                || in_tie,
        )
    };
    for (at, near_m, opening_deg) in [
        ([20.0, 20.0], 50_000.0, 0.0),
        ([0.0, 90.0], 100_000.0, 0.0),
        ([180.0, -20.0], 700_000.0, 100.0),
        ([-60.0, 5.0], 9e6, 360.0),
    ] {
        let wall = Wall { size: SIZE, at, near_m, opening_deg };
        assert_fills(&wall, &wall.render(&features, ""), is_inside);
    }
}

#[test]
fn sectors_meet_at_a_pole_and_a_ring_round_it_keeps_its_hole() {
    let paint = json!({ "fill": "white", "fill-opacity": 1, "stroke-width": 0 });
    let parallel = |lat: f64| json!([[0, lat], [120, lat], [-120, lat]]);
    let features = [
        feature("Polygon", json!([[[45, -90], [160, -90], [160, -60], [45, -60]]]), paint.clone()),
        feature("Polygon", json!([parallel(87.0), parallel(89.5)]), paint.clone()),
        feature("Polygon", json!([parallel(89.99)]), paint),
    ];
    let is_inside = |[lon, lat]: [f64; 2]| {
        let in_sector = lat < -60.0 && (45.0..160.0).contains(&lon);
        Some(in_sector || (87.0..89.5).contains(&lat) || lat > 89.99)
    };
    for (at, near_m, opening_deg) in [
        ([0.0, -90.0], 3.0, 0.0),
        ([100.0, -88.0], 5000.0, 0.0),
        ([0.0, 90.0], 1.0, 0.0),
        ([30.0, 90.0], 500.0, 0.0),
        ([30.0, 88.0], 600_000.0, 360.0),
    ] {
        let wall = Wall { size: SIZE, at, near_m, opening_deg };
        assert_fills(&wall, &wall.render(&features, ""), is_inside);
    }
}

#[test]
#[cfg_attr(not(has_reference), ignore = "needs the reference data")]
fn the_countries_fill_what_gdal_fills_with_no_gap_between_them() {
    let scratch = Scratch::new();
    let countries = reference("vector/ne_50m_admin_0_countries.geojson");
    let land = scratch.path("land.tif");
    tool(&format!(
        "gdal_rasterize -q -at -burn 128 -ot Byte -te -180 -90 180 90 -ts 3600 1800 {countries} {land}"
    ))
    .succeeds();
    tool(&format!("gdal_rasterize -q -burn 255 {countries} {land}")).succeeds();
    tool(&format!("gdal_translate -q {land} {land}.png")).succeeds();
    let land = image::open(land + ".png").unwrap().into_luma8();
    // Only where the raster is of one kind for a good way round, since an island may lie between probes.
    let is_inside = |[lon, lat]: [f64; 2]| {
        let at = |n: i32| {
            land[(
                (((lon + 180.0) * 10.0) as i32 + n % 21 - 10).rem_euclid(3600) as u32,
                (((90.0 - lat) * 10.0) as i32 + n / 21 - 10).clamp(0, 1795) as u32,
            )][0]
        };
        (0..441).all(|n| at(n) == at(0)).then_some(at(0) > 0)
    };
    let site = scratch.write("site.toml", format!("[[vector]]\nfile = '{countries}'\ncolour_by = 'pop_est'\ncolours = ['#ff0000', '#ffff00']\nfill_opacity = 1\nstroke_width = 0"));
    for (at, near_m) in [([10.0, 51.0], 20_000.0), ([0.0, -90.0], 100_000.0)] {
        let wall = Wall { size: SIZE, at, near_m, opening_deg: 0.0 };
        let picture = wall.render_on_black(&format!("--site {site}"));
        assert_fills(&wall, &picture, is_inside);
        let classes: std::collections::HashSet<_> = picture
            .pixels()
            .filter(|pixel| pixel[0] == 255 && pixel[1] % 51 == 0)
            .map(|pixel| pixel[1])
            .collect();
        assert_eq!(classes.len(), 6);
    }
}

#[test]
fn a_translucent_line_is_even_from_tile_to_tile() {
    let wall = Wall { size: [2048.0, 400.0], at: [0.0, 90.0], near_m: 3e6, opening_deg: 0.0 };
    let parallel = json!([[-180, 50], [-60, 50], [100, 50], [180, 50]]);
    let style = json!({ "stroke": "#fff", "stroke-width": 8, "stroke-opacity": 0.3 });
    let picture = wall.render(&[feature("LineString", parallel, style)], "");
    for x in 0..picture.width() {
        let brightest = (0..picture.height()).map(|y| picture[(x, y)][0]).max().unwrap();
        assert!(brightest.abs_diff(149) <= 4, "{brightest} in column {x}");
    }
}

#[test]
fn a_file_that_cannot_be_drawn_is_refused_with_its_cause() {
    let scratch = Scratch::new();
    for (text, cause) in [
        (r#"{"type":"Point","coordinates":[933000,6275000]}"#, "another reference system"),
        (
            r#"{"type":"FeatureCollection","crs":{"properties":{"name":"EPSG:3857"}},"features":[]}"#,
            "another reference system, EPSG:3857",
        ),
        (r#"{"type":"Point","coordinates":[35,139]}"#, "the longitude comes first"),
        (r#"{"type":"Polygon","coordinates":[[1,2],[3,4]]}"#, "is a bracket missing"),
        (r#"{"type":"Topology"}"#, "no GeoJSON"),
        (r#"{"type":"FeatureCollection","features":[{"#, "not whole GeoJSON"),
    ] {
        assert_mentions(
            &perigon(&format!("check --vector {}", scratch.write("a.json", text))).fails(),
            &["a.json", cause],
        );
    }
}

#[test]
fn saving_a_layer_changes_the_wall_and_a_broken_one_does_not() {
    let x = Xvfb::start(&["600x200"]);
    let scratch = Scratch::new();
    let save = |north: i32| {
        scratch.write(
            "a.geojson",
            feature(
                "Polygon",
                json!([[[-9, 20], [30, 20], [30, north], [-9, north]]]),
                json!({ "kind": "x" }),
            )
            .to_string(),
        )
    };
    let site = |keys: &str| {
        scratch.write("site.toml", format!("[wall]\npixels = [600, 200]\n[[projector]]\npixels = [600, 200]\n{}[[vector]]\nfile = 'a.geojson'\n{keys}", crate::projectors::NO_LABELS))
    };
    let file = save(60);
    let flags = format!("--site {}", site(""));
    let show = Running::start(&mut x.perigon(&format!("run {flags}")));
    let follows = || {
        let expected = render(&format!("{flags} --projector p1"));
        x.comes_to_show(&x.windows()[0], &expected);
        expected
    };
    let first = follows();
    save(70);
    let second = follows();
    site("colour_by = 'kind'");
    let third = follows();
    assert!(first != second && second != third);
    std::fs::write(file, "{").unwrap();
    eventually("it complains", || (show.state()["well"] == false).then_some(()));
    assert!(x.screenshot(&x.windows()[0]) == third);
}
