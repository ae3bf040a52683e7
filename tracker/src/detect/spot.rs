//! A close look at a few blocks: where the middle of their light is, and what colour it has.
//!
//! A coast or a cloud behind a dot would pull a plain centroid towards its brighter side. So the
//! wall under the dot is first filled in from around it, along the edges that run through, and only
//! the light that the dot adds is weighed.

use std::ops::Range;

use super::Picture;

/// Around the blocks, for the dot's skirt and a sample of the wall behind it.
const MARGIN_PX: usize = 8;
/// How far a dot's faint skirt reaches beyond its bright part.
const SKIRT_PX: isize = 3;
/// The part of the dot's height below which its light counts as noise.
const FOOT: f64 = 0.3;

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

/// One value for each pixel of the window.
struct Plane {
    width: usize,
    values: Vec<f64>,
}

pub(super) fn examine(picture: &Picture<'_>, [columns, rows]: [Range<usize>; 2]) -> Option<Spot> {
    let widen = |range: Range<usize>, side: usize| {
        range.start.saturating_sub(MARGIN_PX)..(range.end + MARGIN_PX).min(side)
    };
    let (columns, rows) = (widen(columns, picture.width), widen(rows, picture.height()));
    let plane = |value: &dyn Fn([f64; 3]) -> f64| {
        let pixels = rows
            .clone()
            .flat_map(|y| &picture.bgr.as_chunks::<3>().0[y * picture.width..][columns.clone()]);
        Plane {
            width: columns.len(),
            values: pixels.map(|pixel| value(pixel.map(f64::from))).collect(),
        }
    };
    let (brightness, redness) = (plane(&|[b, g, r]| b.max(g).max(r)), plane(&|[_, g, r]| r - g));
    let (peak, usual_redness) = (brightness.peak(), redness.on_rim(0.5));
    let tint = redness
        .values
        .iter()
        .map(|redness| redness - usual_redness)
        .max_by(|a, b| a.abs().total_cmp(&b.abs()))?;

    // On a wall as bright as the dot, its colour is all there is to go by.
    let light = match tint.abs() {
        strength if peak - brightness.on_rim(0.9) < 0.4 * strength => {
            plane(&|[_, g, r]| (r - g) * tint.signum())
        }
        ..super::LEAST_TINT => plane(&|[b, g, r]| (b + g + r) / 3.0),
        _ => plane(&|[_, g, r]| if tint > 0.0 { r } else { g }),
    };
    let ([x, y], sigma_px) = light.added_by_dot().moments()?;
    Some(Spot {
        pixel: [x + columns.start as f64, y + rows.start as f64],
        peak,
        contrast: peak - brightness.on_rim(0.5),
        tint,
        sigma_px,
    })
}

impl Plane {
    fn peak(&self) -> f64 {
        self.values.iter().copied().fold(f64::MIN, f64::max)
    }

    /// A quantile of the window's outermost pixels.
    fn on_rim(&self, part: f64) -> f64 {
        let is_rim = |&index: &usize| {
            [(1, 0), (-1, 0), (0, 1), (0, -1)]
                .into_iter()
                .any(|step| self.moved(index, step).is_none())
        };
        let mut rim: Vec<_> =
            (0..self.values.len()).filter(is_rim).map(|index| self.values[index]).collect();
        let rank = ((rim.len() - 1) as f64 * part) as usize;
        *rim.select_nth_unstable_by(rank, f64::total_cmp).1
    }

    fn moved(&self, index: usize, (right, down): (isize, isize)) -> Option<usize> {
        let (x, y) = (
            (index % self.width).checked_add_signed(right)?,
            (index / self.width).checked_add_signed(down)?,
        );
        Some(y * self.width + x).filter(|&moved| x < self.width && moved < self.values.len())
    }

    fn added_by_dot(&self) -> Self {
        let (peak, mut is_dot) = (self.peak(), vec![false; self.values.len()]);
        let bright = peak.midpoint(self.on_rim(0.9));
        let skirt = (-SKIRT_PX..=SKIRT_PX)
            .flat_map(|x| (-SKIRT_PX..=SKIRT_PX).map(move |y| (x, y)))
            .filter(|(x, y)| x * x + y * y <= SKIRT_PX * SKIRT_PX + 1);
        for index in (0..is_dot.len()).filter(|&index| self.values[index] > bright) {
            skirt
                .clone()
                .filter_map(|step| self.moved(index, step))
                .for_each(|near| is_dot[near] = true);
        }
        let walls: Vec<_> = (0..is_dot.len())
            .map(|index| is_dot[index].then(|| self.wall_under(index, &is_dot)))
            .collect();
        // The camera saturates sooner on the brighter side, so both sides are cut off at that height.
        let under_core = walls
            .iter()
            .zip(&self.values)
            .filter_map(|(wall, &value)| wall.filter(|_| value > bright));
        let height = peak - under_core.fold(f64::MIN, f64::max);
        let added = |(wall, value): (&Option<f64>, &f64)| {
            wall.map_or(0.0, |wall| ((value - wall).min(height) - FOOT * height).max(0.0))
        };
        Self { width: self.width, values: walls.iter().zip(&self.values).map(added).collect() }
    }

    /// From four lines through the pixel. One whose two ends agree runs along an edge, and counts most.
    fn wall_under(&self, index: usize, is_dot: &[bool]) -> f64 {
        let end = |step| {
            (1..)
                .zip(std::iter::successors(self.moved(index, step), |&at| self.moved(at, step)))
                .find(|&(_, at)| !is_dot[at])
        };
        let (mut sum, mut total) = (0.0, 0.0);
        for (right, down) in [(1, 0), (0, 1), (1, 1), (1, -1)] {
            let (one, other) = (end((right, down)), end((-right, -down)));
            let Some(((a_px, a), (b_px, b))) = one.or(other).zip(other.or(one)) else { continue };
            let (a_px, b_px, a, b) =
                (f64::from(a_px), f64::from(b_px), self.values[a], self.values[b]);
            let weight = 1.0 / (((a - b).powi(2) + 200.0) * (a_px + b_px));
            (sum, total) = (sum + weight * (a * b_px + b * a_px) / (a_px + b_px), total + weight);
        }
        if total > 0.0 { sum / total } else { self.values[index] }
    }

    /// The centroid, and the standard deviation across the narrowest way.
    fn moments(&self) -> Option<([f64; 2], f64)> {
        let mut sums = [0.0; 6];
        for (index, weight) in self.values.iter().enumerate() {
            let (x, y) = ((index % self.width) as f64, (index / self.width) as f64);
            sums.iter_mut()
                .zip([1.0, x, y, x * x, y * y, x * y])
                .for_each(|(sum, term)| *sum += weight * term);
        }
        let [_, x, y, xx, yy, xy] = sums.map(|sum| sum / sums[0]);
        let (xx, yy, xy) = (xx - x * x, yy - y * y, xy - x * y);
        (sums[0] > 0.0)
            .then(|| ([x, y], ((xx + yy) / 2.0 - ((xx - yy) / 2.0).hypot(xy)).max(0.0).sqrt()))
    }
}
