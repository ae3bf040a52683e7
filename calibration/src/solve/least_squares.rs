//! Least squares with many rows and few unknowns, each row touching only a few of them.
//!
//! The rows are summed into their normal equations. Levenberg–Marquardt is then handed the square
//! system that has the same cost, gradient and curvature: R, with RᵀR = JᵀJ, in place of J.

use levenberg_marquardt::{LeastSquaresProblem, LevenbergMarquardt};
use nalgebra::{Cholesky, DMatrix, DVector, Dyn, Owned};

/// A sum of squares, and its slope and curvature at one point.
pub(crate) struct NormalEquations {
    /// Only the lower triangle is kept.
    curvature: DMatrix<f64>,
    slope: DVector<f64>,
    cost: f64,
}

impl NormalEquations {
    pub(crate) fn new(unknowns: usize) -> Self {
        Self {
            curvature: DMatrix::zeros(unknowns, unknowns),
            slope: DVector::zeros(unknowns),
            cost: 0.0,
        }
    }

    /// Adds N rows that share their unknowns. Errors are in standard deviations, and one of more than
    /// `outlier_scale` counts ever less (Cauchy's loss).
    pub(crate) fn add<const N: usize>(
        &mut self,
        slopes: &[(usize, [f64; N])],
        errors: [f64; N],
        outlier_scale: f64,
    ) {
        let dot = |a: &[f64; N], b: &[f64; N]| (0..N).map(|row| a[row] * b[row]).sum::<f64>();
        let square = dot(&errors, &errors);
        let unknowns = self.slope.len();
        let (cost, weight) = if outlier_scale.is_finite() {
            (
                outlier_scale * outlier_scale * (square / (outlier_scale * outlier_scale)).ln_1p(),
                1.0 / (1.0 + square / (outlier_scale * outlier_scale)),
            )
        } else {
            (square, 1.0)
        };
        self.cost += cost;
        for (column, own) in slopes {
            let weighted = own.map(|slope| slope * weight);
            let values = &mut self.curvature.as_mut_slice()[column * unknowns..][..unknowns];
            slopes
                .iter()
                .filter(|other| other.0 >= *column)
                .for_each(|(row, other)| values[*row] += dot(&weighted, other));
            self.slope[*column] += dot(&weighted, &errors);
        }
    }

    /// Adds one row: a weighted sum of unknowns, which is off by `error`, give or take `sigma`.
    pub(crate) fn add_row(&mut self, terms: &[(usize, f64)], error: f64, sigma: f64) {
        self.add(
            &terms.iter().map(|&(index, weight)| (index, [weight / sigma])).collect::<Vec<_>>(),
            [error / sigma],
            f64::INFINITY,
        );
    }

    /// The factor of the curvature in some of the unknowns, and the slope in them.
    fn factored(&self, free: &[usize]) -> Option<(Cholesky<f64, Dyn>, DVector<f64>)> {
        let mut curvature = self.curvature.select_rows(free).select_columns(free);
        curvature.set_diagonal(&curvature.diagonal().map(|own| own * (1.0 + 1e-12) + 1e-12));
        Some((Cholesky::new(curvature)?, self.slope.select_rows(free)))
    }

    /// The answer to a linear problem, whose errors were given with every unknown at 0.
    pub(crate) fn solution(&self) -> Vec<f64> {
        let solved = self
            .factored(&(0..self.slope.len()).collect::<Vec<_>>())
            .map(|(factor, slope)| -factor.solve(&slope));
        solved.map_or_else(|| vec![0.0; self.slope.len()], |values| values.as_slice().to_vec())
    }
}

/// Improves the `free` ones among `values`, whose indices rise, and gives the cost that is left.
pub(crate) fn minimise(
    values: &mut [f64],
    free: &[usize],
    max_steps: usize,
    tolerance: f64,
    equations_at: impl Fn(&[f64]) -> NormalEquations,
) -> f64 {
    let mut problem = Problem {
        values,
        free,
        equations_at,
        steps_left: max_steps,
        here: None,
        best: (f64::INFINITY, Vec::new()),
    };
    problem.evaluate();
    let (Problem { values, best: (cost, best), .. }, _) =
        LevenbergMarquardt::new().with_ftol(tolerance).minimize(problem);
    values.iter_mut().zip(best).for_each(|(value, best)| *value = best);
    cost
}

struct Problem<'a, F> {
    values: &'a mut [f64],
    free: &'a [usize],
    equations_at: F,
    steps_left: usize,
    /// The square system, with one more row for the cost that no step can remove.
    here: Option<(DMatrix<f64>, DVector<f64>)>,
    best: (f64, Vec<f64>),
}

impl<F: Fn(&[f64]) -> NormalEquations> Problem<'_, F> {
    fn evaluate(&mut self) {
        let equations = (self.equations_at)(self.values);
        let count = self.free.len();
        if equations.cost < self.best.0 {
            self.best = (equations.cost, self.values.to_vec());
        }
        let system = equations.factored(self.free).filter(|_| equations.cost.is_finite()).and_then(
            |(factor, slope)| {
                let lower = factor.l();
                let errors = factor.l().solve_lower_triangular(&slope)?;
                let rest = (equations.cost - errors.norm_squared()).max(0.0).sqrt();
                Some((lower.transpose().insert_row(count, 0.0), errors.push(rest)))
            },
        );
        // A step that has gone astray is simply a very bad one.
        self.here = Some(system.unwrap_or_else(|| {
            (DMatrix::identity(count + 1, count), DVector::from_element(count + 1, 1e30))
        }));
    }
}

impl<F: Fn(&[f64]) -> NormalEquations> LeastSquaresProblem<f64, Dyn, Dyn> for Problem<'_, F> {
    type ResidualStorage = Owned<f64, Dyn>;
    type JacobianStorage = Owned<f64, Dyn, Dyn>;
    type ParameterStorage = Owned<f64, Dyn>;

    fn set_params(&mut self, free_values: &DVector<f64>) {
        self.free.iter().zip(free_values).for_each(|(&index, &value)| self.values[index] = value);
        // With no answer, the solver stops.
        self.here = None;
        if let Some(steps_left) = self.steps_left.checked_sub(1) {
            self.steps_left = steps_left;
            self.evaluate();
        }
    }

    fn params(&self) -> DVector<f64> {
        DVector::from_iterator(self.free.len(), self.free.iter().map(|&index| self.values[index]))
    }

    fn residuals(&self) -> Option<DVector<f64>> {
        Some(self.here.as_ref()?.1.clone())
    }

    fn jacobian(&self) -> Option<DMatrix<f64>> {
        Some(self.here.as_ref()?.0.clone())
    }
}
