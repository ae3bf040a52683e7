//! The order of layers, their clipping and their opacity.

use perigon_calibration::Light;
use perigon_frame::{Layer, srgb_from_linear};

use super::fixtures::*;
use crate::still::Subject;

const RED: Rgb = [255, 0, 0];
const GREEN: Rgb = [0, 255, 0];
const BLUE: Rgb = [0, 0, 255];
const WHITE: Rgb = [255; 3];

#[test]
fn each_layer_hides_those_before_it_whatever_their_kinds() {
    let gpu = open_gpu();
    let earth = Image::of(&gpu, &[globe(lisbon())]);
    // Each layer starts an eighth of the wall further to the right.
    let from = |eighths: u8| rectangle([f64::from(eighths) / 8.0, 1.0], [0.0, 1.0]);
    let layers = [
        sprite(RED, from(1)),
        clipped_globe(lisbon(), from(2)),
        shader("green", "parameter(0u)", from(3), &[[0.0, 1.0, 0.0, 1.0]]),
        Layer::Sprites(Vec::new()),
        sprite(BLUE, from(4)),
        sprite(WHITE, from(5)),
        shader("red", "parameter(0u)", from(6), &[[1.0, 0.0, 0.0, 1.0]]),
        clipped_globe(lisbon(), from(7)),
    ];
    Image::of(&gpu, &layers).assert_is(1, |x, y| {
        let earth = earth.at(x, y);
        [BLACK, RED, earth, GREEN, BLUE, WHITE, RED, earth][(x * 8.0) as usize]
    });
}

#[test]
fn lines_show_in_front_of_a_globe_and_not_behind_one() {
    let gpu = open_gpu();
    let earth = Image::of(&gpu, &[globe(lisbon())]);
    assert!(!earth.0.contains(&WHITE));
    assert!(Image::of(&gpu, &[globe(lisbon()), lines(lisbon())]).0.contains(&WHITE));
    assert!(Image::of(&gpu, &[lines(lisbon()), globe(lisbon())]) == earth);
}

#[test]
fn a_clipped_globe_shows_only_in_its_rectangle_which_may_reach_across_u_0() {
    let gpu = open_gpu();
    let whole = Image::of(&gpu, &[globe(sydney())]);
    for columns in [[0.875, 1.25], [-0.125, 0.25]] {
        let clipped = Image::of(&gpu, &[clipped_globe(sydney(), rectangle(columns, [0.25, 0.5]))]);
        clipped.assert_is(1, |x, y| {
            let is_inside = !(0.25..0.875).contains(&x) && (0.25..0.5).contains(&y);
            if is_inside { whole.at(x, y) } else { BLACK }
        });
    }
}

#[test]
fn a_translucent_globe_mixes_once_with_what_is_behind_it() {
    let gpu = open_gpu();
    let [behind, front] = [lisbon(), sydney()].map(|view| Image::of(&gpu, &[globe(view)]));
    let wider_than_the_wall = clipped_globe(sydney(), rectangle([0.0, 1.5], [0.0, 1.0]));
    for (layer, opacity) in
        [(globe(sydney()), 0.25), (wider_than_the_wall, 0.5), (globe(sydney()), 0.0)]
    {
        Image::of(&gpu, &[globe(lisbon()), layer.faded(opacity.into())])
            .assert_is(2, |x, y| mixed(behind.at(x, y), front.at(x, y), opacity));
    }
}

#[test]
fn lines_need_no_globe_and_fade_with_their_opacity() {
    let gpu = open_gpu();
    let opaque = Image::of(&gpu, &[lines(lisbon())]);
    assert!(opaque.0.contains(&WHITE) && opaque.0.contains(&BLACK));
    Image::of(&gpu, &[lines(lisbon()).faded(0.25)])
        .assert_is(2, |x, y| mixed(BLACK, opaque.at(x, y), 0.25));
}

#[test]
fn a_frame_without_layers_is_black_at_the_projectors_black_level() {
    let gpu = open_gpu();
    Image::of(&gpu, &[]).assert_is(0, |_, _| BLACK);
    let lift = |x| if x < 0.75 { 0.02 } else { 0.0 };
    let lifted = projector([0.0, 0.5], |x| Light { lift: lift(x), ..Light::FULL });
    let image = Image::still(&gpu, Subject::Projector(lifted), &[]).unwrap();
    image.assert_is(1, |x, _| [srgb_from_linear(lift(x as f32)); 3]);
}
