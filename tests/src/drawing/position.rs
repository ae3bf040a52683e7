//! Where vectors appear, how wide they are, and that the opening keeps circles round.

use super::*;

const RING: [f64; 2] = [8192.0, 928.0];

#[test]
fn small_circles_stay_round_and_in_place_at_every_opening() {
    for opening_deg in [360.0, 180.0, 72.0, 10.0, 0.01] {
        let wall = Wall { size: [2048.0, 1024.0], at: [-74.0, 40.8], near_m: 3000.0, opening_deg };
        let lattice =
            (0..45).map(|n| [100.3 + f64::from(n % 9) * 230.0, 90.6 + f64::from(n / 9) * 210.0]);
        let is_clear = |&[x, y]: &[f64; 2]| {
            [-30.0, 30.0].iter().all(|by| {
                wall.stripe([x + by, y + 30.0]).is_some_and(|[rise, _]| rise * opening_deg > -500.0)
            })
        };
        let pixels: Vec<_> = lattice.filter(is_clear).collect();
        let middles = wall.ground(&pixels);
        let rims = wall.ground(&pixels.iter().map(|[x, y]| [*x, y - 14.0]).collect::<Vec<_>>());
        let radius_m = |a: [f64; 2], b: [f64; 2]| {
            ((a[0] - b[0]) * a[1].to_radians().cos()).hypot(a[1] - b[1]).to_radians() * RADIUS_M
        };
        let rings = travel(middles.iter().zip(&rims).flat_map(|(&middle, &rim)| {
            (0..72).map(move |step| (middle, 5.0 * f64::from(step), radius_m(middle, rim)))
        }));
        // Areas go the way of the imagery, and lines their own.
        for paint in [
            json!({ "fill": "#fff", "fill-opacity": 1, "stroke-width": 0 }),
            json!({ "fill-opacity": 0, "stroke": "#fff", "stroke-width": 3 }),
        ] {
            let picture = wall.render(
                &rings
                    .chunks(72)
                    .map(|ring| feature("Polygon", json!([ring]), paint.clone()))
                    .collect::<Vec<_>>(),
                "",
            );
            let blots =
                || pixels.iter().map(|&pixel| (pixel, Blot::around(&picture, 0, pixel, [22, 22])));
            let flatness = worst(blots().map(|(_, blot)| 1.0 - blot.roundness));
            let off_px = worst(blots().map(|(pixel, blot)| blot.off_px(pixel)));
            println!(
                "opening {opening_deg}, {paint}: {} circles, out of round by {:.2}%, {off_px:.2} px off",
                pixels.len(),
                100.0 * flatness
            );
            assert!(pixels.len() > 20 && flatness < 0.01 && off_px < 0.5);
        }
    }
}

#[test]
fn dots_lines_and_edges_lie_where_proj_says_from_a_roof_to_the_far_side() {
    for (at, near_m) in [
        ([-122.44, 37.74], 20.0),
        ([180.0, -16.8], 20.0),
        ([179.9, 65.0], 30_000.0),
        ([10.0, 46.0], 900_000.0),
        ([100.0, 25.0], 9_000_000.0),
        // In the polar caps, where no imagery has tiles.
        ([40.0, -88.0], 20.0),
        ([0.0, 90.0], 5000.0),
        ([-170.0, 86.0], 200_000.0),
    ] {
        let wall = Wall { size: RING, at, near_m, opening_deg: 0.0 };
        let columns = || (0..32).map(|column| f64::from(column) * 256.02);
        let row = |y: f64| {
            wall.ground(
                &(0..2048)
                    .map(|step| [f64::from(step) * 4.0, y])
                    .chain([[0.0, y]])
                    .collect::<Vec<_>>(),
            )
        };
        let dots: Vec<_> = columns().map(|x| [x, 700.7]).collect();
        let picture = wall.render(
            &[
                feature("MultiPoint", json!(wall.ground(&dots)), json!({ "marker-color": "#f00" })),
                feature(
                    "LineString",
                    json!(row(800.3)),
                    json!({ "stroke": "#f00", "stroke-width": 3, "stroke-opacity": 0.4 }),
                ),
                feature(
                    "Polygon",
                    json!(vec![[row(850.2), row(870.2).into_iter().rev().collect()].concat()]),
                    json!({ "fill": "#f00", "fill-opacity": 1, "stroke-width": 0 }),
                ),
            ],
            "",
        );
        let across = |y: f64, reach: i32| {
            (0..8192)
                .step_by(3)
                .map(f64::from)
                .map(|x| Blot::around(&picture, 0, [x, y], [0, reach]))
                .collect::<Vec<_>>()
        };
        let line = across(800.3, 8);
        let band = across(860.2, 20);
        let errors = [
            worst(dots.iter().map(|&dot| Blot::around(&picture, 0, dot, [12, 12]).off_px(dot))),
            worst(line.iter().map(|blot| blot.middle[1] - 800.3)),
            worst(
                band.iter()
                    .map(|blot| (blot.middle[1] - 860.2).abs() + (blot.total - 20.0).abs() / 2.0),
            ),
        ];
        // Strokes that end at a tile's edge overlap there, in a few columns.
        let wide = line.iter().filter(|blot| (blot.total / 0.4 - 3.0).abs() > 0.15).count();
        println!(
            "{at:?}, near {near_m}: dots, lines and edges are off by {errors:.3?} px; {wide} of {} columns differ in width",
            line.len()
        );
        assert!(
            worst(errors) <= 0.5
                && wide * 50 < line.len()
                && line.iter().all(|blot| blot.total > 1.0)
        );
    }
}

#[test]
fn a_line_of_two_points_curves_as_its_parallel_does_also_through_a_bent_warp() {
    let wall = Wall { size: RING, at: [10.0, 50.0], near_m: 100.0, opening_deg: 0.0 };
    let scratch = Scratch::new();
    let nodes = (0..81).map(|index| {
        let (x, y) = (f64::from(index % 9) / 8.0, f64::from(index / 9) / 8.0);
        format!(
            "{x};{y};{};{};{};{}\n",
            (0.08 - 0.17 * x + 0.01 * y * y).rem_euclid(1.0),
            1.03 - 1.1 * y + 0.05 * x * x,
            index % 9,
            index / 9
        )
    });
    scratch.write("p1.csv", format!("x;y;u;v;column;row\n{}", nodes.collect::<String>()));
    let flags = format!(
        "--site {} --projector p1",
        scratch.write("site.toml", "[[projector]]\nwarp = 'p1.csv'")
    );
    // It passes 120 m south of the centre, and so across u = 0.
    let lat = 50.0 - (120.0 / RADIUS_M).to_degrees();
    let picture = wall.render(
        &[feature(
            "LineString",
            json!([[-60, lat], [100, lat]]),
            json!({ "stroke": "#fff", "stroke-width": 2 }),
        )],
        &flags,
    );
    let map = rendered(&mut perigon(&format!("render {flags} --pattern stmap"))).into_rgb16();
    let on_wall = |x: u32| {
        let brightest = (8..920).max_by_key(|&y| picture[(x, y)][0]).unwrap();
        let y = Blot::around(&picture, 0, [x, brightest].map(f64::from), [0, 6]).middle[1] - 0.5;
        let [above, below] = [0, 1].map(|down| map[(x, y as u32 + down)].0.map(f64::from));
        [0, 1].map(|axis| {
            (above[axis] + (below[axis] - above[axis]) * if axis == 1 { y.fract() } else { 0.0 })
                / 65_535.0
                * RING[axis]
        })
    };
    let places = wall.ground(&(5..1536).step_by(17).map(on_wall).collect::<Vec<_>>());
    let off_px = worst(
        places
            .iter()
            .map(|place| (place[1] - lat).to_radians() * RADIUS_M / (120.0 * TAU / RING[0])),
    );
    println!("off by {off_px:.3} px");
    assert!(off_px < 0.5);
}
