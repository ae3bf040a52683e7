//! Smooth functions on the unit square, as uniform cubic B-splines.

use std::iter::Sum;
use std::ops::Mul;

use glam::DVec2;
use serde::{Deserialize, Serialize};

/// Where a spline's coefficients stand. The coefficients are kept row by row.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Knots {
    pub spans: [usize; 2],
    /// Whether x wraps round.
    pub is_closed: bool,
}

impl Knots {
    pub(crate) const fn open(spans: [usize; 2]) -> Self {
        Self { spans, is_closed: false }
    }

    pub(crate) const fn columns(&self) -> usize {
        self.spans[0] + if self.is_closed { 0 } else { 3 }
    }

    pub(crate) const fn count(&self) -> usize {
        self.columns() * (self.spans[1] + 3)
    }

    /// The coefficients that count at a point, with their weights. Beyond an edge, they are those
    /// of the edge.
    pub(crate) fn taps(&self, at: DVec2) -> [(usize, f64); 16] {
        let along = |t: f64, spans: usize| {
            let span = ((t * spans as f64) as usize).min(spans - 1);
            let (t, s) = (t * spans as f64 - span as f64, (span + 1) as f64 - t * spans as f64);
            (
                span,
                [
                    s * s * s,
                    4.0 + t * t * (3.0 * t - 6.0),
                    4.0 + s * s * (3.0 * s - 6.0),
                    t * t * t,
                ]
                .map(|weight| weight / 6.0),
            )
        };
        let (left, across) = along(
            if self.is_closed { at.x - at.x.floor() } else { at.x.clamp(0.0, 1.0) },
            self.spans[0],
        );
        let (top, down) = along(at.y.clamp(0.0, 1.0), self.spans[1]);
        let columns = self.columns();
        std::array::from_fn(|tap| {
            (
                (top + tap / 4) * columns + (left + tap % 4) % columns,
                across[tap % 4] * down[tap / 4],
            )
        })
    }

    pub(crate) fn value<T: Copy + Mul<f64, Output = T> + Sum>(
        &self,
        coefficients: &[T],
        at: DVec2,
    ) -> T {
        self.taps(at).into_iter().map(|(index, weight)| coefficients[index] * weight).sum()
    }

    /// The second differences along both axes, each as three coefficients with their weights.
    #[cfg(feature = "solver")]
    pub(crate) fn bends(&self) -> impl Iterator<Item = [(usize, f64); 3]> + use<> {
        let columns = self.columns();
        let count = self.count();
        let is_closed = self.is_closed;
        (0..count).flat_map(move |index| {
            let (row, column) = (index - index % columns, index % columns);
            let across = (is_closed || column + 2 < columns)
                .then(|| [0, 1, 2].map(|step| row + (column + step) % columns));
            let down =
                (index + 2 * columns < count).then(|| [0, 1, 2].map(|step| index + step * columns));
            across.into_iter().chain(down).map(|[a, b, c]| [(a, 1.0), (b, -2.0), (c, 1.0)])
        })
    }
}

/// The natural spline through a grid of values, whose corners are those of the square. That of a
/// grid with points added in between, at this spline's own values, is the very same function.
pub(crate) fn through(size: [usize; 2], values: &[DVec2]) -> impl Fn(DVec2) -> DVec2 + use<> {
    let line = |values: &[DVec2]| {
        let mut inner = values.to_vec();
        let last = values.len() - 1;
        // Each sweep at least halves the error.
        for index in (0..60).flat_map(|_| 1..last) {
            inner[index] = (6.0 * values[index] - inner[index - 1] - inner[index + 1]) / 4.0;
        }
        [&[2.0 * inner[0] - inner[1]], &inner[..], &[2.0 * inner[last] - inner[last - 1]]].concat()
    };
    let knots = Knots::open(size.map(|points| points - 1));
    let rows: Vec<_> = values.chunks(size[0]).map(line).collect();
    let columns: Vec<_> = (0..knots.columns())
        .map(|x| line(&rows.iter().map(|row| row[x]).collect::<Vec<_>>()))
        .collect();
    let coefficients: Vec<_> = (0..knots.count())
        .map(|index| columns[index % columns.len()][index / columns.len()])
        .collect();
    move |at| knots.value(&coefficients, at)
}

/// The points of a grid over the unit square, row by row.
pub(crate) fn lattice([columns, rows]: [usize; 2]) -> impl Iterator<Item = DVec2> + Clone {
    (0..columns * rows).map(move |index| {
        DVec2::new(
            (index % columns) as f64 / (columns - 1) as f64,
            (index / columns) as f64 / (rows - 1) as f64,
        )
    })
}

/// The four points of a grid over the unit square that lie round a point, with their bilinear
/// weights.
pub(crate) fn bilinear_taps([columns, rows]: [usize; 2], at: DVec2) -> [(usize, f64); 4] {
    let last = DVec2::new((columns - 1) as f64, (rows - 1) as f64);
    let at = at.clamp(DVec2::ZERO, DVec2::ONE) * last;
    let first = at.floor();
    let part = at - at.floor();
    [DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::ONE].map(|step| {
        let point = (first + step).min(last);
        (
            point.y as usize * columns + point.x as usize,
            (1.0 - (step - part).abs()).element_product(),
        )
    })
}
