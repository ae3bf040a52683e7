use super::*;

const WIDTH: usize = 643;
const RED_LIGHT: [f64; 3] = [40.0, 60.0, 400.0];

/// Ice on the left and sea on the right, and lights that each run from one point to another.
fn scene(ice: f64, lights: &[([f64; 3], [f64; 2], [f64; 2])]) -> Vec<u8> {
    let pixel = |index: usize| {
        let at = glam::DVec2::new((index % WIDTH) as f64, (index / WIDTH) as f64);
        let glow = |from: [f64; 2], to: [f64; 2]| {
            let from = glam::DVec2::from(from);
            let way = glam::DVec2::from(to) - from;
            (-at.distance_squared(
                from + way
                    * ((at - from).dot(way) / way.length_squared().max(1e-9)).clamp(0.0, 1.0),
            ) / 8.0)
                .exp()
        };
        let wall = if at.x < 300.0 { [ice; 3] } else { [60.0, 30.0, 10.0] };
        [0, 1, 2].map(|c| {
            (wall[c]
                + lights.iter().map(|(colour, from, to)| colour[c] * glow(*from, *to)).sum::<f64>())
                as u8
        })
    };
    (0..WIDTH * 361).flat_map(pixel).collect()
}

fn assert_finds(mut detector: Detector, bgr: &[u8], expected: &[[f64; 2]], max_px: f64) {
    let found = detector.find(&Picture { bgr, width: WIDTH });
    assert!(
        found.len() == expected.len()
            && found.iter().zip(expected).all(|(a, b)| (a[0] - b[0]).hypot(a[1] - b[1]) < max_px),
        "{found:?}"
    );
}

#[test]
fn red_green_and_infrared_dots_and_a_streak_are_found_together_or_by_colour() {
    let red = [100.3, 40.6];
    let green = [400.8, 120.1];
    let white = [637.0, 200.5];
    let bgr = scene(
        160.0,
        &[
            (RED_LIGHT, red, red),
            ([60.0, 400.0, 40.0], green, green),
            ([300.0; 3], white, white),
            ([10.0, 15.0, 170.0], [350.0, 280.0], [550.0, 340.0]),
        ],
    );
    assert_finds(
        Detector::new(DotColour::Any, Vec::new()),
        &bgr,
        &[red, green, white, [450.0, 310.0]],
        0.15,
    );
    assert_finds(Detector::new(DotColour::Green, Vec::new()), &bgr, &[green], 0.15);
}

#[test]
fn an_exit_sign_is_masked() {
    let sign = [500.0, 20.0];
    let dot = [200.0, 200.0];
    let bgr = scene(120.0, &[([60.0, 400.0, 40.0], sign, sign), (RED_LIGHT, dot, dot)]);
    assert_finds(
        Detector::new(DotColour::Any, vec![[490.0, -5.0, 9999.0, 30.0]]),
        &bgr,
        &[dot],
        0.1,
    );
}

#[test]
fn the_threshold_follows_the_imagery() {
    for ice in [0.0, 100.0, 180.0, 215.0] {
        assert_finds(Detector::new(DotColour::Any, Vec::new()), &scene(ice, &[]), &[], 0.0);
        assert_finds(
            Detector::new(DotColour::Any, Vec::new()),
            &scene(ice, &[(RED_LIGHT, [90.5, 90.0], [90.5, 90.0])]),
            &[[90.5, 90.0]],
            0.15,
        );
    }
}
