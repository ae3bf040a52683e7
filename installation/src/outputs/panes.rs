//! Where the projectors' pictures lie in the preview's window.

use std::sync::Arc;

use perigon_calibration::Calibration;
use perigon_renderer::Pane;

const GAP_PX: u32 = 12;

/// A point of the window, as a point of a pane's picture.
pub(super) fn in_pane(pane: &Pane, at: [f64; 2]) -> [f64; 2] {
    [0, 1].map(|axis| (at[axis] - f64::from(pane.rect[axis])) / f64::from(pane.rect[axis + 2]))
}

/// Pictures in rows, in the middle of a window, with as many columns as makes them largest.
pub(super) fn grid(pictures: &[Arc<Calibration>], window_px: [u32; 2]) -> Vec<Pane> {
    let count = pictures.len() as u32;
    let largest = [0, 1].map(|axis| {
        f64::from(pictures.iter().map(|picture| picture.pixels[axis]).max().unwrap_or(1))
    });
    let shape = |columns: u32| [columns, count.div_ceil(columns)];
    let scale = |columns| {
        let fit = |axis: usize| {
            f64::from(
                (window_px[axis].saturating_sub(GAP_PX) / shape(columns)[axis])
                    .saturating_sub(GAP_PX),
            ) / largest[axis]
        };
        fit(0).min(fit(1))
    };
    let Some(columns) = (1..=count).rev().max_by(|&a, &b| scale(a).total_cmp(&scale(b))) else {
        return Vec::new();
    };
    let pitch = largest.map(|side| (side * scale(columns)) as u32 + GAP_PX);
    let margin = [0, 1].map(|axis| {
        (window_px[axis] + GAP_PX).saturating_sub(pitch[axis] * shape(columns)[axis]) / 2
    });
    let pane = |(index, calibration): (u32, &Arc<Calibration>)| {
        let [width, height] =
            calibration.pixels.map(|side| (f64::from(side) * scale(columns)) as u32);
        let rect = [
            margin[0] + index % columns * pitch[0],
            margin[1] + index / columns * pitch[1],
            width,
            height,
        ];
        (width > 0 && height > 0).then(|| Pane { calibration: calibration.clone(), rect })
    };
    (0..).zip(pictures).map_while(pane).collect()
}

#[cfg(test)]
mod tests {
    use perigon_config::Site;

    use super::*;

    #[test]
    fn the_outputs_fit_into_a_window_of_any_size() {
        let pictures = perigon_rig::load_calibrations(&Site::default()).unwrap();
        assert_eq!(grid(&pictures, [1600, 700])[4].rect, [541, 356, 517, 312]);
        for window_px in [[1, 1], [30, 900], [100, 60], [5000, 200], [700, 1600]] {
            for Pane { rect, .. } in grid(&pictures, window_px) {
                assert!(rect[0] + rect[2] <= window_px[0] && rect[1] + rect[3] <= window_px[1]);
            }
        }
    }
}
