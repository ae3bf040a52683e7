//! How a live show starts, and when it draws.

use super::fixtures::*;

const RED: Rgb = [255, 0, 0];

#[test]
fn the_first_picture_is_the_earth_alone() {
    let mut show = Show::new(&open_gpu());
    let layers = [globe(lisbon()), sprite(RED, WHOLE_WALL)];
    assert!(!show.draw(&layers).is_sharp);
    assert!(show.image().0.iter().all(|pixel| ![BLACK, RED].contains(pixel)));
    show.draw(&layers);
    show.image().assert_is(0, |_, _| RED);
}

#[test]
fn a_show_without_a_globe_is_sharp_at_once_and_can_get_one_later() {
    let mut show = Show::new(&open_gpu());
    let progress = show.draw(&[sprite(RED, WHOLE_WALL)]);
    assert!(progress.is_sharp && progress.tiles_needed == 0);
    show.image().assert_is(0, |_, _| RED);

    assert!(!show.draw(&[globe(lisbon())]).is_sharp);
    assert!(!show.image().0.contains(&BLACK));

    assert!(show.draw(&[]).is_sharp);
    show.image().assert_is(0, |_, _| BLACK);
}

#[test]
fn a_frame_is_drawn_again_only_if_it_has_changed() {
    let mut show = Show::new(&open_gpu());
    let mut layers = [
        globe(lisbon()),
        lines(lisbon()),
        sprite(RED, WHOLE_WALL),
        shader("grey", "vec4f(0.5)", WHOLE_WALL, &[]),
    ];
    show.draw_until_sharp(&layers);
    assert!(!show.would_redraw(&layers));
    for index in 0..layers.len() {
        layers[index] = layers[index].clone().faded(0.5);
        assert!(show.would_redraw(&layers), "layer {index}");
        assert!(!show.would_redraw(&layers), "layer {index}");
    }
    layers.swap(2, 3);
    assert!(show.would_redraw(&layers));
}
