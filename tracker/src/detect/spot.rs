//! A close look at a few blocks: where the middle of their light is, and what colour it has.
//!
//! A coast or a cloud behind a dot would pull a plain centroid towards its brighter side. So the
//! wall under the dot is first filled in from around it, along the edges that run through, and only
//! the light that the dot adds is weighed.

use std::ops::Range;

use super::Picture;

/// The margin around the blocks, for the dot's skirt and a sample of the wall behind it.
const MARGIN_PX: usize = 8;
/// How far a dot's faint skirt reaches beyond its bright part.
const SKIRT_PX: isize = 2;
/// The part of the dot's height below which its light counts as noise.
const FOOT: f64 = 0.3;
/// Less light than this is lost in noise.
pub(super) const MIN_GLOW: f64 = 22.0;
/// A spot whose red and green differ by less than this has no colour.
pub(super) const MIN_TINT: f64 = 30.0;
const MIN_HEADROOM: f64 = 40.0;

pub(super) struct Spot {
    pub pixel: [f64; 2],
    /// The spot's brightest value.
    pub peak: f64,
    /// How much light the spot adds to the wall behind it.
    pub glow: f64,
    /// How much more red than green the spot adds to the wall.
    pub tint: f64,
    /// How much more red than green the spot and the wall have together.
    pub redness: f64,
    /// The standard deviation of the spot's light, across its narrowest way: a streak is as slim as
    /// a dot.
    pub sigma_px: f64,
}

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Wall,
    Skirt,
    Core,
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
    let brightness = plane(&|[b, g, r]| b.max(g).max(r));
    let redness = plane(&|[_, g, r]| r - g);
    let peak = brightness.peak();
    let wall_redness = redness.on_rim(0.5);
    // A white cloud is redder than a green sea round it, so only pixels with a colour of their own count.
    let tint_of = |redness: &f64| {
        let tint = redness - wall_redness;
        if tint.signum() * redness >= MIN_TINT / 2.0 { tint } else { 0.0 }
    };
    let tint = redness.values.iter().map(tint_of).max_by(|a, b| a.abs().total_cmp(&b.abs()))?;

    // Colour shows best which pixels are the dot's. But cameras and codecs keep brightness far
    // sharper, so the middle is taken from that, unless the wall is nearly as bright as the dot.
    let hue = if tint.abs() < MIN_TINT { 0.0 } else { tint.signum() };
    let colour = |[_, g, r]: [f64; 3]| hue * (r - g);
    let strongest = |[b, g, r]: [f64; 3]| {
        if hue > 0.0 {
            r
        } else if hue < 0.0 {
            g
        } else {
            (b + g + r) / 3.0
        }
    };
    let parts = plane(&|pixel| strongest(pixel) + colour(pixel)).parts();
    let (light, glow) =
        plane(&|pixel @ [b, g, r]| strongest(pixel).midpoint(0.114 * b + 0.587 * g + 0.299 * r))
            .added_by_dot(&parts);
    let has_headroom = peak - brightness.on_rim(0.9) >= MIN_HEADROOM && glow >= MIN_GLOW;
    let ([x, y], sigma_px) =
        if has_headroom || hue == 0.0 { light } else { plane(&colour).added_by_dot(&parts).0 }
            .symmetric_part()?
            .moments()?;
    Some(Spot {
        pixel: [x + columns.start as f64, y + rows.start as f64],
        peak,
        glow,
        tint,
        redness: wall_redness + tint,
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

    fn parts(&self) -> Vec<Part> {
        let bright = self.peak().midpoint(self.on_rim(0.9));
        let mut parts = vec![Part::Wall; self.values.len()];
        let skirt = (-SKIRT_PX..=SKIRT_PX)
            .flat_map(|x| (-SKIRT_PX..=SKIRT_PX).map(move |y| (x, y)))
            .filter(|(x, y)| x * x + y * y <= SKIRT_PX * SKIRT_PX + 1);
        for index in (0..parts.len()).filter(|&index| self.values[index] > bright) {
            for near in skirt.clone().filter_map(|step| self.moved(index, step)) {
                parts[near] = if self.values[near] > bright { Part::Core } else { Part::Skirt };
            }
        }
        parts
    }

    /// What the dot adds to the wall, and how high that stands.
    fn added_by_dot(&self, parts: &[Part]) -> (Self, f64) {
        let walls: Vec<_> = (0..parts.len())
            .map(|index| (parts[index] != Part::Wall).then(|| self.wall_under(index, parts)))
            .collect();
        // The camera saturates sooner on the brighter side, so both sides are cut off at that height.
        let in_core = || (0..parts.len()).filter(|&index| parts[index] == Part::Core);
        let height = in_core().map(|index| self.values[index]).fold(0.0, f64::max)
            - in_core().filter_map(|index| walls[index]).fold(f64::MIN, f64::max);
        let added = |(wall, value): (&Option<f64>, &f64)| {
            wall.map_or(0.0, |wall| ((value - wall).min(height) - FOOT * height).max(0.0))
        };
        (
            Self { width: self.width, values: walls.iter().zip(&self.values).map(added).collect() },
            height,
        )
    }

    /// Estimates the wall behind a pixel of the dot, from four lines through the pixel. One whose
    /// two ends agree runs along an edge, and counts most.
    fn wall_under(&self, index: usize, parts: &[Part]) -> f64 {
        let end = |step| {
            (1..)
                .zip(std::iter::successors(self.moved(index, step), |&at| self.moved(at, step)))
                .find(|&(_, at)| parts[at] == Part::Wall)
        };
        let mut sum = 0.0;
        let mut total = 0.0;
        for (right, down) in [(1, 0), (0, 1), (1, 1), (1, -1)] {
            let (one, other) = (end((right, down)), end((-right, -down)));
            let Some(((a_px, a), (b_px, b))) = one.or(other).zip(other.or(one)) else { continue };
            let a_px = f64::from(a_px);
            let b_px = f64::from(b_px);
            let a = self.values[a];
            let b = self.values[b];
            let weight = 1.0 / (((a - b).powi(2) + 200.0) * (a_px + b_px));
            sum += weight * (a * b_px + b * a_px) / (a_px + b_px);
            total += weight;
        }
        if total > 0.0 { sum / total } else { self.values[index] }
    }

    /// The part of the light that is symmetric about its middle. A dot, and a streak too, is its
    /// own mirror image about its middle. Where the wall was filled in too dark, light is left over
    /// that has no such image, and is taken away here.
    fn symmetric_part(self) -> Option<Self> {
        let ([x, y], _) = self.moments()?;
        let lit: Vec<_> =
            (0..self.values.len()).filter(|&index| self.values[index] > 0.0).collect();
        // A middle is given doubled, since it may lie between two pixels.
        let image = |index: usize, (x, y): (isize, isize)| {
            let own = [index % self.width, index / self.width].map(|at| 2 * at as isize);
            self.moved(index, (x - own[0], y - own[1])).map_or(0.0, |image| self.values[image])
        };
        let around = |(x, y): (isize, isize), reach: isize| {
            (-reach..=reach)
                .flat_map(move |right| (-reach..=reach).map(move |down| (x + right, y + down)))
        };
        let likeness = |middle| {
            lit.iter().map(|&index| self.values[index] * image(index, middle)).sum::<f64>()
        };
        let tried = around(((2.0 * x).round() as isize, (2.0 * y).round() as isize), 2 * SKIRT_PX);
        let (_, middle) =
            tried.map(|middle| (likeness(middle), middle)).max_by(|a, b| a.0.total_cmp(&b.0))?;
        let mut values = self.values.clone();
        for &index in &lit {
            values[index] = values[index]
                .min(around(middle, 1).map(|middle| image(index, middle)).fold(0.0, f64::max));
        }
        Some(Self { values, ..self })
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
        let xx = xx - x * x;
        let yy = yy - y * y;
        let xy = xy - x * y;
        (sums[0] > 0.0)
            .then(|| ([x, y], ((xx + yy) / 2.0 - ((xx - yy) / 2.0).hypot(xy)).max(0.0).sqrt()))
    }
}
