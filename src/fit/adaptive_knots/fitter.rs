//! The least-squares spline on each set of knots in turn, and how its residual is spread over them.

use super::Problem;
use super::summaries::Summaries;
use crate::error::{Result, representable};
use crate::fit::least_squares::conditioning::RESULT_CONDITION;
use crate::fit::least_squares::residual;
use crate::fit::penalised::{Ends, Unpenalised};
use crate::fit::points::Partition;
use crate::memory;
use crate::spline::{basis, local};

/// Residuals with a bound on their relative error below this choose the same knots as exact ones.
const DECISIVE: f64 = 1e-7;

pub(super) struct Fitter<'a> {
    problem: &'a Problem<'a>,
    /// Residuals of about this size are accurate.
    target: f64,
    summaries: Summaries,
    /// Each interval's residual, if the latest fit had to be measured against the data.
    measured: Option<Vec<f64>>,
}

impl<'a> Fitter<'a> {
    pub(super) fn new(problem: &'a Problem<'a>, target: f64) -> Self {
        Self { problem, target, summaries: Summaries::default(), measured: None }
    }

    /// Its residual includes the scatter.
    pub(super) fn fit(&mut self, partition: &Partition) -> Result<Unpenalised> {
        let (problem, target) = (self.problem, self.target);
        let attempt = match self.summaries.equations(problem, partition)? {
            Some(equations) => {
                Unpenalised::from_equations(problem.layout(partition)?, equations, problem.x.len(), target)?
            }
            None => None,
        };
        let is_usable = |fit: &Unpenalised| {
            let may_be_last = fit.may_reach(target) || partition.knots.len() >= problem.most_knots;
            !may_be_last || fit.condition().is_some_and(|condition| condition < RESULT_CONDITION)
        };
        let mut fit = attempt.filter(is_usable).map_or_else(|| problem.by_reduction(partition), Ok)?;
        self.measured = None;
        if fit.needs_measuring(target) || fit.cancellation > DECISIVE * fit.residual {
            let parts = self.measure(partition, &fit.borrowed_coefficients()?)?;
            (fit.residual, self.measured) = (parts.iter().sum(), Some(parts));
        }
        fit.residual += problem.scatter;
        representable(&[fit.residual])?;
        Ok(fit)
    }

    fn measure(&self, partition: &Partition, coefficients: &[f64]) -> Result<Vec<f64>> {
        let (Problem { x, y, weights, .. }, mut parts) = (self.problem, memory::zeros(partition.starts.len() - 1)?);
        for (column, y) in coefficients.chunks(partition.coefficient_count()).zip(*y) {
            residual::measure_intervals(partition, *x, weights, y, column, &mut parts);
        }
        Ok(parts)
    }

    /// Of each interval, for the latest fit. A point on a knot gives half of its own to each side, and
    /// one on the seam of a period gives all of it to both.
    pub(super) fn residuals(&mut self, partition: &Partition, fit: &Unpenalised) -> Result<Vec<f64>> {
        let (Problem { x, y, weights, ends, .. }, Partition { knots, order, starts }) = (self.problem, partition);
        let (coefficients, intervals) = (fit.borrowed_coefficients()?, starts.len() - 1);
        let from_sums = fit.condition().is_some() && self.measured.is_none();
        let mut residuals = match self.measured.take() {
            Some(parts) => parts,
            None if from_sums => memory::zeros(intervals)?,
            None => self.measure(partition, &coefficients)?,
        };
        let mut values = memory::zeros(intervals)?;
        for (column, (own, y)) in coefficients.chunks(partition.coefficient_count()).zip(*y).enumerate() {
            if from_sums {
                self.summaries.add_residuals((column, fit.columns), own, &mut residuals, &mut values);
            } else {
                for (first, value) in values.iter_mut().enumerate() {
                    let window = basis::window(knots, first, *order);
                    *value = local::derivative(window, &own[first..][..*order], 0, window[order - 1], 1.0);
                }
            }
            for (first, points) in
                partition.intervals().filter(|(first, points)| x.at(points.start) == knots[first + order - 1])
            {
                let miss = y.scaling.apply(y.values.at(points.start)) - values[first];
                let square = weights.on_square(points.start) * miss * miss;
                if first > 0 {
                    residuals[first - 1] += 0.5 * square;
                    residuals[first] -= 0.5 * square;
                } else if *ends == Ends::Periodic {
                    residuals[intervals - 1] += square;
                }
            }
        }
        Ok(residuals)
    }
}
