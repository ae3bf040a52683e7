//! A close look at a few blocks: where the middle of their light is, and what colour it has.

use std::ops::Range;

use super::Picture;

/// Around the blocks, for the dot's skirt and a sample of the wall behind it.
const MARGIN_PX: usize = 6;

pub(super) struct Spot {
    pub pixel: [f64; 2],
    /// Its brightest value, and how far that is above the wall behind it.
    pub peak: f64,
    pub contrast: f64,
    /// How much more red than green it adds to the wall.
    pub tint: f64,
    /// Of its light, across its narrowest way: a streak is as slim as a dot.
    pub sigma_px: f64,
}

pub(super) fn examine(picture: &Picture<'_>, [columns, rows]: [Range<usize>; 2]) -> Option<Spot> {
    let widen = |range: Range<usize>, side: usize| {
        range.start.saturating_sub(MARGIN_PX)..(range.end + MARGIN_PX).min(side)
    };
    let (columns, rows) = (widen(columns, picture.width), widen(rows, picture.height()));
    let at =
        |x: usize, y: usize| picture.bgr.as_chunks::<3>().0[y * picture.width + x].map(f64::from);
    let window = || rows.clone().flat_map(|y| columns.clone().map(move |x| (x, y)));
    let is_rim = |&(x, y): &(usize, usize)| {
        x == columns.start || x + 1 == columns.end || y == rows.start || y + 1 == rows.end
    };
    let rim: Vec<_> = window().filter(is_rim).map(|(x, y)| at(x, y)).collect();
    let quantile = |part: f64, value: &dyn Fn([f64; 3]) -> f64| {
        let mut values: Vec<_> = rim.iter().copied().map(value).collect();
        *values.select_nth_unstable_by(((rim.len() - 1) as f64 * part) as usize, f64::total_cmp).1
    };

    let brightness = |[b, g, r]: [f64; 3]| b.max(g).max(r);
    let redness = |[_, g, r]: [f64; 3]| r - g;
    let (peak, behind) = (
        window().map(|(x, y)| brightness(at(x, y))).fold(0.0, f64::max),
        quantile(0.5, &brightness),
    );
    let usual_redness = quantile(0.5, &redness);
    let tints = window().map(|(x, y)| redness(at(x, y)) - usual_redness);
    let tint = tints.max_by(|a, b| a.abs().total_cmp(&b.abs()))?;

    // Only what stands clear of the imagery around has weight, so a coast behind the dot does not
    // pull it aside. On a wall as bright as the dot, its colour is all there is to go by.
    let brightest_around = quantile(0.9, &brightness);
    let by_colour = peak - brightest_around < 0.4 * tint.abs();
    let weight = |pixel| {
        if by_colour {
            (redness(pixel) - usual_redness) / tint - 0.4
        } else {
            brightness(pixel) - (0.7 * brightest_around + 0.3 * peak)
        }
    };
    let mut sums = [0.0; 6];
    for (x, y) in window() {
        let (weight, dx, dy) =
            (weight(at(x, y)).max(0.0), (x - columns.start) as f64, (y - rows.start) as f64);
        let terms = [1.0, dx, dy, dx * dx, dy * dy, dx * dy];
        sums = std::array::from_fn(|i| sums[i] + weight * terms[i]);
    }
    let [_, x, y, xx, yy, xy] = sums.map(|sum| sum / sums[0]);
    let (xx, yy, xy) = (xx - x * x, yy - y * y, xy - x * y);
    let sigma_px = ((xx + yy) / 2.0 - ((xx - yy) / 2.0).hypot(xy)).max(0.0).sqrt();
    (sums[0] > 0.0).then_some(Spot {
        pixel: [x + columns.start as f64, y + rows.start as f64],
        peak,
        contrast: peak - behind,
        tint,
        sigma_px,
    })
}
