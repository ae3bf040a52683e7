//! A picture in place of the Earth, and a wall that is only an arc.

use image::Rgb;

use super::*;

/// The picture's size. Neither side is a multiple of any tile's, nor even.
const PICTURE: [u32; 2] = [1501, 1103];

/// The picture's colour. It is smooth, so that it is the same at every level, and steep, so that a
/// slip of a pixel shows.
fn colour_at([x, y]: [f64; 2]) -> [f64; 3] {
    [x / 14.0, y / 14.0, (x + y) / 300.0].map(|phase| 128.0 + 100.0 * phase.sin())
}

#[test]
fn pyramids_of_libvips_and_a_plain_picture_have_no_seam_and_lie_where_the_mapping_says() {
    let scratch = Scratch::new();
    let source = RgbImage::from_fn(PICTURE[0], PICTURE[1], |x, y| {
        Rgb(colour_at([x, y].map(|px| f64::from(px) + 0.5)).map(|value| value.round() as u8))
    });
    source.save(scratch.path("whole.png")).unwrap();
    for (name, flags) in [
        ("a", "--overlap 1"),
        ("b", "--overlap 5 --tile-size 100 --depth onetile"),
        ("c", "--layout iiif"),
        ("d", "--layout iiif3 --tile-size 200"),
    ] {
        tool(&format!(
            "vips dzsave {} {} --suffix .png {flags}",
            scratch.path("whole.png"),
            scratch.path(name)
        ))
        .succeeds();
    }
    for (picture, opening_deg) in [
        ("a.dzi", 0.0),
        ("a.dzi", 360.0),
        ("b.dzi", 0.0),
        ("c", 0.0),
        ("d/info.json", 72.0),
        ("whole.png", 0.0),
    ] {
        let site = scratch.write("site.toml", format!("[plane]\npicture = '{picture}'\nbackground = '#000'\n[view]\nx = 1000\ny = 700\nnear = 150"));
        let wall = Wall { size: [2400.0, 700.0], at: [0.0; 2], near_m: 0.0, opening_deg };
        let shown = render(&format!("--site {site} --size 2400x700 --opening {opening_deg}"));
        let error = |(x, y, pixel): (u32, u32, &Rgb<u8>)| {
            let [rise, bearing] = wall.stripe([x, y].map(|px| f64::from(px) + 0.5))?;
            let at = [
                1000.0 + 150.0 * rise.exp() * bearing.sin(),
                700.0 - 150.0 * rise.exp() * bearing.cos(),
            ];
            let depth = [0, 1]
                .map(|axis| at[axis].min(f64::from(PICTURE[axis]) - at[axis]))
                .into_iter()
                .fold(f64::MAX, f64::min);
            let expected = if depth > 0.0 { colour_at(at) } else { [0.0; 3] };
            (depth.abs() > 12.0 && bearing.abs() < 3.13)
                .then(|| worst((0..3).map(|colour| f64::from(pixel[colour]) - expected[colour])))
        };
        let errors: Vec<_> = shown.enumerate_pixels().filter_map(error).collect();
        let mean = errors.iter().sum::<f64>() / errors.len() as f64;
        let worst = worst(errors);
        println!(
            "{picture} at {opening_deg}: off by {mean:.2} on average and {worst:.1} at worst, where a pixel's slip would be 7"
        );
        assert!(mean < 1.5 && worst < 7.0);
    }
    std::fs::remove_file(scratch.path("a_files/11/3_2.png")).unwrap();
    let site = scratch.write("site.toml", "[plane]\npicture = 'a.dzi'");
    assert_mentions(
        &perigon(&format!("render --site {site} --out {}", scratch.path("out.png"))).fails(),
        &["3_2.png"],
    );
}

#[test]
fn the_example_has_its_labels_and_hotspots_and_flight_stays_on_it() {
    let scratch = Scratch::new();
    let example = concat!(env!("CARGO_MANIFEST_DIR"), "/../config/examples/source");
    tool(&format!("cp -r {example} {}", scratch.path("source"))).succeeds();
    let site = std::fs::read_to_string(scratch.path("source/site.toml")).unwrap()
        + "[wall]\npixels = [3000, 340]\n[flight]\npace = 3\n[[projector]]\npixels = [200, 30]";
    let show = Running::start(&mut perigon(&format!(
        "run --headless --site {}",
        scratch.write("source/site.toml", site)
    )));
    eventually("files are named", || show.text("/api/labels").contains(".rs").then_some(()));
    show.osc("/perigon/goto ff 50 -20");
    show.settled(|state| state["view"]["lat"] == 0.0 && state["view"]["lon"] == 0.0);
    show.osc("/perigon/hotspot s renderer");
    show.osc("/perigon/button/map");
    show.settled(|state| state["open"]["name"] == "renderer" && state["opening_deg"] == 360.0);
    assert_eq!(show.stop(), NO_WARNINGS);
}

#[test]
fn an_arc_is_the_middle_of_the_ring_and_its_ends_are_not_blended() {
    let scratch = Scratch::new();
    let site = scratch.write(
        "site.toml",
        format!(
            "[wall]\npixels = [600, 200]\narc_deg = 120\n{}",
            "[[projector]]\npixels = [330, 200]\n".repeat(2)
        ),
    );
    let ring = render("--bare --size 1800x200");
    let part = |left, width| image::imageops::crop_imm(&ring, left, 0, width, 200).to_image();
    assert_alike("arc", &render(&format!("--bare --site {site}")), &part(600, 600), (0.05, 3));
    for (id, left, unblended) in [("p1", 600, 0), ("p2", 870, 60)] {
        let picture = render(&format!("--bare --site {site} --projector {id}"));
        assert_alike(
            id,
            &image::imageops::crop_imm(&picture, unblended, 0, 270, 200).to_image(),
            &part(left + unblended, 270),
            (0.05, 3),
        );
    }
}
