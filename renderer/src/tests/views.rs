//! Several views on one GPU, which share their tiles.

use perigon_calibration::Light;
use perigon_frame::{Layer, linear_from_srgb};
use perigon_geometry::{Panorama, Quality, Sector, cover};
use rustc_hash::FxHashSet;

use super::fixtures::*;
use crate::still::Subject;

fn on_right_half(panorama: Panorama) -> Layer {
    clipped_globe(panorama, rectangle([0.5, 1.0], [0.0, 1.0]))
}

#[test]
fn two_globes_in_one_frame_each_look_as_they_do_alone() {
    let gpu = open_gpu();
    let opened = Panorama { opening_deg: 120.0, ..sydney() };
    for second in [sydney(), opened, panorama(38.7, -9.1, 5e3)] {
        let [left, right] = [lisbon(), second].map(|view| Image::of(&gpu, &[globe(view)]));
        assert!(left != right);
        Image::of(&gpu, &[globe(lisbon()), on_right_half(second)])
            .assert_is(1, |x, y| if x < 0.5 { left.at(x, y) } else { right.at(x, y) });
    }
}

#[test]
fn two_line_layers_in_one_frame_each_look_as_they_do_alone() {
    let gpu = open_gpu();
    let [first, second] = [lisbon(), sydney()].map(|view| Image::of(&gpu, &[lines(view)]));
    assert!(first != second && first.0.contains(&[255; 3]) && second.0.contains(&[255; 3]));
    Image::of(&gpu, &[lines(lisbon()), lines(sydney())])
        .assert_is(2, |x, y| mixed(first.at(x, y), [255; 3], linear_from_srgb(second.at(x, y)[0])));
}

#[test]
fn a_tile_that_two_views_need_is_uploaded_once() {
    let views = [lisbon(), panorama(38.7, -9.1, 5e3)];
    let [first, second] = views.map(|view| {
        FxHashSet::from_iter(
            cover(&view, &[Sector::whole_wall(WALL_PX)], Quality::Fast).iter().map(|tile| tile.id),
        )
    });
    assert!(!first.is_disjoint(&second) && !second.is_subset(&first));
    let progress = Show::new(&open_gpu()).draw_until_sharp(&views.map(globe));
    assert_eq!(progress.tiles_uploaded as usize, first.union(&second).count());
    assert_eq!(progress.tiles_needed, first.union(&second).count());
}

#[test]
fn a_view_keeps_its_tiles_while_another_comes_and_goes() {
    let gpu = open_gpu();
    let mut show = Show::new(&gpu);
    let alone = show.draw_until_sharp(&[globe(lisbon())]);
    let picture = show.image();

    // The newcomer is first in the list, so the first view also moves to another page table.
    let both = [globe(sydney()), globe(lisbon())];
    let mut together = show.draw(&both);
    assert!(together.memory_bytes > alone.memory_bytes * 3 / 2, "the pool did not grow");
    while !together.is_sharp {
        assert!(show.image() == picture);
        together = show.draw(&both);
    }
    assert!(together.tiles_uploaded > alone.tiles_uploaded);

    for view in [lisbon(), sydney()] {
        let progress = show.draw(&[globe(view)]);
        assert!(progress.is_sharp && progress.tiles_uploaded == together.tiles_uploaded);
        assert!(show.image() == Image::of(&gpu, &[globe(view)]));
    }
}

#[test]
fn a_finer_calibration_gets_a_larger_page_table_and_keeps_the_tiles() {
    let gpu = open_gpu();
    let layers = [globe(lisbon())];
    let mut show = Show::new(&gpu);
    let before = show.draw_until_sharp(&layers);

    let narrow = projector([0.25, 0.3125], |_| Light::FULL);
    show.calibrations = vec![narrow.clone()];
    let after = show.draw_until_sharp(&layers);
    assert!(after.memory_bytes > before.memory_bytes + (1 << 20), "the page table did not grow");
    assert!(after.tiles_uploaded - before.tiles_uploaded < after.tiles_needed as u64 / 2);
    assert!(show.image() == Image::still(&gpu, Subject::Projector(narrow), &layers).unwrap());
}

#[test]
fn a_clipped_globe_needs_only_the_tiles_under_its_rectangle() {
    let mut show = Show::new(&open_gpu());
    let whole = show.draw(&[globe(lisbon())]).tiles_needed;
    let corner = clipped_globe(lisbon(), rectangle([0.0, 0.125], [0.0, 0.125]));
    assert!(show.draw(&[corner]).tiles_needed < whole);
}
