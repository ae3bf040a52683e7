//! `perigon-tracker bench`: the detector beside the usual way, on one core.

use std::time::Instant;

use anyhow::{Result, ensure};
use opencv::core::Mat;
use opencv::imgproc;
use perigon_config::DotColour;

use crate::detect::{Detector, Picture};
use crate::simulation::{add_dot, imagery, to_mat};

const SIZE: [usize; 2] = [1280, 720];
const ROUNDS: usize = 500;

pub(super) fn bench() -> Result<()> {
    let mut bgr = imagery(SIZE);
    [[200.3, 100.6], [900.0, 500.5]].into_iter().for_each(|at| add_dot(&mut bgr, SIZE[0], at));
    // OpenCV is given the red channel ready made, and is not charged for it.
    let [mut red, mut bright, mut labels, mut stats, mut middles] =
        [(); 5].map(|()| Mat::default());
    opencv::core::extract_channel(&to_mat(&bgr, SIZE[1])?, &mut red, 2)?;

    let mut detector = Detector::new(DotColour::Any, Vec::new());
    let mut times_ms = [Vec::new(), Vec::new()];
    for _ in 0..ROUNDS {
        let began = Instant::now();
        let ours = detector.find(&Picture { bgr: &bgr, width: SIZE[0] }).len();
        let between = Instant::now();
        imgproc::threshold(&red, &mut bright, 200.0, 255.0, imgproc::THRESH_BINARY)?;
        let theirs = imgproc::connected_components_with_stats_def(
            &bright,
            &mut labels,
            &mut stats,
            &mut middles,
        )? - 1;
        times_ms[1].push(between.elapsed().as_secs_f64() * 1e3);
        times_ms[0].push((between - began).as_secs_f64() * 1e3);
        ensure!((ours, theirs) == (2, 2), "there are two dots, but {ours} and {theirs} were found");
    }
    let [ours, theirs] =
        times_ms.map(|mut times| *times.select_nth_unstable_by(ROUNDS / 2, f64::total_cmp).1);
    perigon_service::print(format_args!(
        "1280x720, one core, medians of {ROUNDS}\n  the detector                        {ours:.2} ms\n  threshold and connected components  {theirs:.2} ms, {:.1} times as long",
        theirs / ours
    ))
}
