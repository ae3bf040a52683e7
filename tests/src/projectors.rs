//! Warp, blend and black level, as `render --projector` gives them.

use image::{ImageBuffer, Rgb};

use crate::support::*;

/// Three GPUs at a size that costs nothing.
pub(crate) const SMALL_RIG: &str = "[wall]\npixels = [800, 150]\n\
    [[projector]]\ngpu = 0\npixels = [300, 150]\n[[projector]]\ngpu = 1\npixels = [300, 150]\n[[projector]]\ngpu = 2\npixels = [300, 150]\n";

/// Turns labels off. Which labels are up depends on the flight so far, so pictures after one are
/// compared without them.
pub(crate) const NO_LABELS: &str = "[labels]\nembedded = false\n";

/// A warp file with so many cells each way. `wall_at` gives u and v for a point of the picture.
pub(crate) fn warp_pfm(cells: u32, wall_at: impl Fn([f64; 2]) -> [f64; 2]) -> Vec<u8> {
    let mut pfm = format!("PF\n{0} {0}\n-1.0\n", cells + 1).into_bytes();
    for row in (0..=cells).rev() {
        for column in 0..=cells {
            let [u, v] = wall_at([column, row].map(|node| f64::from(node) / f64::from(cells)));
            pfm.extend([u as f32, v as f32, 0.0].map(f32::to_le_bytes).as_flattened());
        }
    }
    pfm
}

fn stmap(words: &str) -> ImageBuffer<Rgb<u16>, Vec<u16>> {
    rendered(&mut perigon(&format!("render --pattern stmap {words}")))
        .as_rgb16()
        .expect("16-bit RGB")
        .clone()
}

/// The blend weight that a projector's middle row gives to a column of the wall.
fn weight_at(stmap: &ImageBuffer<Rgb<u16>, Vec<u16>>, u: f64) -> f64 {
    let value = |x, channel: usize| f64::from(stmap[(x, stmap.height() / 2)][channel]) / 65535.0;
    let between = (1..stmap.width()).find_map(|x| {
        let [step, from_left] = [value(x, 0), u].map(|to| (to - value(x - 1, 0)).rem_euclid(1.0));
        (from_left < step)
            .then(|| value(x - 1, 2) + (value(x, 2) - value(x - 1, 2)) * from_left / step)
    });
    between.unwrap_or(0.0)
}

#[test]
fn blend_weights_sum_to_one_all_round_the_ring() {
    let scratch = Scratch::new();
    let mut worst: f64 = 0.0;
    for count in [1, 2, 3, 5, 6, 12] {
        let table = |i: usize| {
            format!(
                "[[projector]]\npixels = {:?}\n",
                if count == 5 && i.is_multiple_of(2) { [1920, 1080] } else { [1536, 928] }
            )
        };
        let site = scratch.write("site.toml", (0..count).map(table).collect::<String>());
        let stmaps: Vec<_> =
            (1..=count).map(|i| stmap(&format!("--site {site} --projector p{i}"))).collect();
        // The outer half of a lone projector's first and last pixel has no neighbour to interpolate to.
        for step in if count == 1 { 1..1999 } else { 0..1999 } {
            let sum: f64 =
                stmaps.iter().map(|stmap| weight_at(stmap, f64::from(step) / 1999.0)).sum();
            assert!((sum - 1.0).abs() <= 0.005, "{sum} with {count} projectors at step {step}");
            worst = worst.max((sum - 1.0).abs());
        }
    }
    println!("the sums are within {worst:.5} of one");
}

#[test]
fn the_stmap_holds_the_wall_position_of_each_pixel() {
    for (words, first_u, width_u) in [
        ("--size 3000x1100", 0.0, 1.0),
        ("--projector p1", -1.0 / 96.0, 0.1875),
        ("--projector p4", 0.5 - 1.0 / 96.0, 0.1875),
    ] {
        let stmap = stmap(words);
        let (width, height) = (f64::from(stmap.width()), f64::from(stmap.height()));
        for (x, y, pixel) in stmap.enumerate_pixels() {
            let expected = [
                (first_u + width_u * (f64::from(x) + 0.5) / width).rem_euclid(1.0),
                (f64::from(y) + 0.5) / height,
            ];
            assert!(
                (0..2).all(|c| (f64::from(pixel[c]) - expected[c] * 65535.0).abs() < 0.6),
                "{words}: {pixel:?} at {x}, {y}"
            );
        }
    }
}

#[test]
fn two_projectors_add_up_to_the_wall_in_linear_light_with_its_credits() {
    // With these sizes, the projectors' pixels fall on the wall's. The credits reach into the overlap.
    let scratch = Scratch::new();
    let site = scratch.write(
        "site.toml",
        format!(
            "[wall]\npixels = [1600, 300]\n{}",
            "[[projector]]\npixels = [1000, 300]\n".repeat(2)
        ),
    );
    let view = format!("--site {site} --at 25,10 --near 1000km");
    let [first, second] = ["p1", "p2"].map(|id| render(&format!("{view} --projector {id}")));
    let sum = ImageBuffer::from_fn(1600, 300, |x, y| {
        let light = |picture: &image::RgbImage, left: u32, c: usize| {
            picture
                .get_pixel_checked((x + 1600 - left) % 1600, y)
                .map_or(0.0, |pixel| linear(pixel[c]))
        };
        Rgb([0, 1, 2].map(|c| srgb(light(&first, 1500, c) + light(&second, 700, c))))
    });
    let wall = render(&view);
    assert_alike("the sum", &sum, &wall, (0.3, 3));
    assert!(difference(&wall, &render(&format!("{view} --bare"))).1 > 50);
}

#[test]
fn a_projector_on_its_side_shows_the_wall_and_its_labels_whatever_its_mesh() {
    // Its pixels fall on the wall's. It shows half of the wall, with u = 0 in the middle.
    let scratch = Scratch::new();
    let site = scratch.write(
        "site.toml",
        "[wall]\npixels = [1604, 301]\n[[projector]]\npixels = [301, 802]\nwarp = 'side.pfm'",
    );
    for cells in [3, 200] {
        scratch.write("side.pfm", warp_pfm(cells, |[x, y]| [0.75 + y / 2.0, 1.0 - x]));
        for quality in ["fast", "fine"] {
            let view = format!("--site {site} --at 45,10 --near 300km --quality {quality}");
            let turned = |wall: image::RgbImage| {
                ImageBuffer::from_fn(301, 802, |x, y| wall[((1203 + y) % 1604, 300 - x)])
            };
            let shown = render(&format!("{view} --projector p1"));
            assert_alike("on its side", &shown, &turned(render(&view)), (0.05, 3));
            assert!(difference(&shown, &turned(render(&format!("{view} --bare")))).1 > 50);
        }
    }
}

#[test]
fn black_is_lifted_outside_the_overlaps_only() {
    let server = TileServer::new(|[level, ..]| (level == 0).then(|| plain_png([0; 3])));
    let scratch = Scratch::new();
    let site = scratch.write("site.toml", "[wall]\nblack_level = 0.01");
    let picture = render(&format!("--site {site} --projector p2 --tiles {}", server.template()));
    assert_eq!(
        [0, 170, 171, 1364, 1365, 1535].map(|x| picture[(x, 400)][1].abs_diff(srgb(0.01)) <= 1),
        [false, false, true, true, false, false]
    );
    assert_eq!(picture[(100, 400)].0, [0; 3]);
}
