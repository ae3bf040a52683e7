//! Other tools' files. The tests read the nodes themselves, and look them up in what the GPU draws.

use std::f64::consts::TAU;

use super::*;

/// A point of the picture, and where on the wall it belongs.
type Node = ([f64; 2], [f64; 2]);

fn numbers(text: &str, separator: char) -> Vec<Vec<f64>> {
    text.lines()
        .filter_map(|line| line.trim().split(separator).map(|word| word.parse().ok()).collect())
        .collect()
}

/// Red and green of a little-endian PFM, each with its place in the grid, from 0 to 1.
fn floats(bytes: &[u8], [columns, rows]: [usize; 2]) -> Vec<Node> {
    let nodes = bytes[bytes.len() - 12 * columns * rows..].as_chunks::<12>().0.iter().enumerate();
    let node = |(index, node): (usize, &[u8; 12])| {
        let value = [0, 1].map(|colour| f64::from(f32::from_le_bytes(node.as_chunks().0[colour])));
        (
            [
                (index % columns) as f64 / (columns - 1) as f64,
                (index / columns) as f64 / (rows - 1) as f64,
            ],
            value,
        )
    };
    nodes.map(node).collect()
}

fn stmap_with(keys: &str) -> Stmap {
    let scratch = Scratch::new();
    stmap(&scratch.write("site.toml", format!("[wall]\ndiameter_m = 10\nheight_m = 40\n[[projector]]\npixels = [1920, 1200]\n{keys}")), "p1")
}

/// A mesh has a kink at each node, which the four pixels round it smooth a little. Errors are in
/// the projector's pixels.
fn assert_nodes_land(name: &str, nodes: impl Iterator<Item = Node>, least: usize) {
    let map = stmap_with(&format!("warp = '{}'", reference(&format!("calibration/{name}"))));
    let error = |([x, y], [u, v]): Node| {
        let found = wall_at(&map, [x, y])?;
        let beside = wall_at(&map, [x + 1.0 / 1920.0, y + 1.0 / 1200.0])?;
        let pixel = (found[0] - beside[0]).hypot(found[1] - beside[1]) / 2f64.sqrt();
        Some((found[0] - u).hypot(found[1] - v) / pixel.max(1e-4))
    };
    let errors: Vec<_> = nodes.filter_map(error).collect();
    let worst_px = errors.iter().copied().fold(0.0, f64::max);
    println!("{name}: {} nodes, the worst {worst_px:.3} pixels off", errors.len());
    assert!(errors.len() >= least && worst_px < 0.5, "{name}: {} nodes, {worst_px}", errors.len());
}

#[test]
#[cfg_attr(not(has_reference), ignore = "needs the reference data")]
fn the_nodes_of_every_reference_file_land_where_it_says() {
    let read = |name: &str| std::fs::read(reference(&format!("calibration/{name}"))).unwrap();
    let text = |name| String::from_utf8(read(name)).unwrap();
    let table = numbers(&text("dome_channel1_warp_mesh.csv"), ';');
    assert_nodes_land(
        "dome_channel1_warp_mesh.csv",
        table.iter().map(|row| ([row[0], row[1]], [row[2], row[3]])),
        150,
    );
    let mesh = numbers(&text("standard_16x9.data"), '\t')
        .into_iter()
        .filter(|row| row.len() == 5 && row[4] >= 0.0)
        // The file's top left node is a stray, which makes that cell too steep to be read between pixels.
        .filter(|row| row[0] > -1.73 || row[1] < 0.95);
    assert_nodes_land(
        "standard_16x9.data",
        mesh.map(|row| ([0.5 + row[0] * 9.0 / 32.0, 0.5 - row[1] / 2.0], [row[2], 1.0 - row[3]])),
        3000,
    );
    let map = floats(&read("dome_channel1_warp_256x128.pfm"), [256, 128]).into_iter();
    assert_nodes_land(
        "dome_channel1_warp_256x128.pfm",
        // It holds two pictures side by side, and the cell between them is as steep.
        map.filter(|([x, _], _)| (x - 0.5).abs() > 0.003)
            .map(|([x, y], wall)| ([x, 1.0 - y], wall)),
        20_000,
    );

    // These hold how far each point of a flat view is moved in the picture, with y up.
    for name in ["sgct_correction_mesh.mpcdi", "sgct_zero_distortion_mesh.mpcdi"] {
        let unzip = "import sys, zipfile; z = zipfile.ZipFile(sys.argv[1]); sys.stdout.buffer.write(z.read(next(n for n in z.namelist() if n.endswith('pfm'))))";
        let pfm = tool("python3 -c")
            .args([unzip, &reference(&format!("calibration/{name}"))])
            .output()
            .unwrap()
            .stdout;
        let [yaw, pitch, roll, across, up] =
            [326.675_157, 27.327_616, -14.611_227, 33.231_552, 34.644_394].map(f64::to_radians);
        let turned = |[a, b]: [f64; 2], angle: f64| {
            [a * angle.cos() - b * angle.sin(), a * angle.sin() + b * angle.cos()]
        };
        let node = |([x, y], [right, upwards]): Node| {
            let [east, down] =
                turned([(2.0 * x - 1.0) * across.tan(), (2.0 * y - 1.0) * up.tan()], roll);
            let [down, ahead] = turned([down, 1.0], pitch);
            (
                [x + right, y - upwards],
                [
                    (0.5 + (east.atan2(ahead) + yaw) / TAU).rem_euclid(1.0),
                    0.5 + down / east.hypot(ahead) / 8.0,
                ],
            )
        };
        assert_nodes_land(name, floats(&pfm, [32, 32]).into_iter().map(node), 500);
    }

    let file = reference("calibration/dome_sciss_channel1.png");
    let mask = image::open(&file).unwrap().into_rgb8();
    let map = stmap_with(&format!("blend = '{file}'"));
    let error = |(mask, shown): (&Rgb<u8>, &Rgb<u16>)| {
        ((f64::from(mask[1]) / 255.0).powf(2.2) - f64::from(shown[2]) / 65_535.0).abs()
    };
    let worst = mask.pixels().zip(map.pixels()).map(error).fold(0.0, f64::max);
    assert!(worst < 0.001, "{worst}");
}

#[test]
fn an_asymmetric_warp_is_the_same_picture_after_export_and_import() {
    let scratch = Scratch::new();
    let site = |name: &str, keys: [&str; 3]| {
        let projectors = keys.map(|keys| format!("[[projector]]\npixels = [480, 300]\n{keys}\n"));
        scratch.write(name, format!("[wall]\npixels = [1200, 280]\n{}", projectors.concat()))
    };
    // It is sheared, bent, and upside down, and crosses u = 0.
    let nodes = (0..81).map(|index| {
        let (column, row) = (index % 9, index / 9);
        let (x, y) = (f64::from(column) / 8.0, f64::from(row) / 8.0);
        format!(
            "{x};{y};{};{};{column};{row}\n",
            (0.38 - 0.42 * x + 0.02 * y * y).rem_euclid(1.0),
            1.03 - 1.1 * y + 0.05 * x * x
        )
    });
    scratch.write("p1.csv", format!("x;y;u;v;column;row\n{}", nodes.collect::<String>()));
    let original = site("original.toml", ["warp = 'p1.csv'", "", ""]);
    perigon(&format!(
        "calibration export --site {original} --mpcdi {} --bourke {}",
        scratch.path("all.mpcdi"),
        scratch.path("meshes")
    ))
    .succeeds();
    let picture = |site: &str| {
        render(&format!("--site {site} --projector p1 --bare --at 20,30 --near 3000km"))
    };
    let expected = picture(&original);
    for (name, keys, max_mean) in [
        ("mpcdi.toml", ["warp = 'all.mpcdi'"; 3], 0.1),
        (
            "bourke.toml",
            ["warp = 'meshes/p1.data'", "warp = 'meshes/p2.data'", "warp = 'meshes/p3.data'"],
            0.5,
        ),
    ] {
        let actual = picture(&site(name, keys));
        // A pixel on the wall's very edge may fall on either side of it.
        let unlike =
            actual.pixels().zip(expected.pixels()).filter(|(a, b)| a[1].abs_diff(b[1]) > 8).count();
        println!(
            "{name}: mean difference {:.3}, {unlike} pixels unlike",
            difference(&actual, &expected).0
        );
        assert_alike(name, &actual, &expected, (max_mean, u8::MAX));
        assert!(unlike < 480 * 300 / 200, "{name}: {unlike}");
    }
}
