//! Weighted least squares on given knots. Interpolation is the case with no points to spare.

pub(crate) mod collocation;
pub(crate) mod columns;
pub(crate) mod conditioning;
mod constraints;
mod coverage;
pub(crate) mod normal;
pub(crate) mod orthogonal;
pub(crate) mod periodic;
pub(crate) mod residual;
pub(crate) mod sums;

pub(crate) use constraints::Constraint;

use super::points::{Ordinates, Partition, Side, Weights};
use crate::column::Column;
use crate::error::{Cause, Result, representable};
use crate::linalg::{Band, Factor, Qr};
use crate::memory;
use constraints::Elimination;

/// The points are sorted, finite and within the knots, which are clamped unless the problem is periodic.
pub(crate) struct Problem<'a> {
    pub partition: &'a Partition,
    pub side: Side,
    pub x: Column<'a>,
    pub weights: &'a Weights<'a>,
    pub y: &'a [Ordinates<'a>],
    pub constraints: &'a [Constraint],
}

/// One factorisation that serves every column of y. All is in scaled units.
pub(crate) struct Solution {
    qr: Qr,
    elimination: Elimination,
    count: usize,
    order: usize,
}

impl Problem<'_> {
    pub(crate) fn solve(&self) -> Result<Solution> {
        self.solve_with(None)
    }

    /// There are no constraints.
    pub(crate) fn solve_periodic(&self) -> Result<Solution> {
        self.solve_with(Some(self.partition.starts.len() - 1))
    }

    /// The coefficients repeat after `cycle`.
    fn solve_with(&self, cycle: Option<usize>) -> Result<Solution> {
        let Self { partition, side, x, weights, y, constraints } = *self;
        representable(&[partition.knots[partition.knots.len() - 1] - partition.knots[0]])?;
        let elimination = Elimination::new(partition, constraints, y, cycle)?;
        if x.len() < elimination.unknowns() {
            return Err(Cause::TooFewPoints { found: x.len(), needed: elimination.unknowns() }.into());
        }
        let quick = if cycle.is_none() { conditioning::reduction(partition, x, weights, y)? } else { None };
        let qr = elimination.apply(match quick {
            Some(qr) => qr,
            None => {
                match cycle {
                    Some(_) => periodic::check_coverage(partition, x)?,
                    None => coverage::check(partition, x, side, &elimination)?,
                }
                orthogonal::factorise(partition, x, weights, y)?
            }
        })?;
        if !qr.has_full_rank()
            || (x.len() == elimination.unknowns() && !qr.residuals.iter().all(|&residual| is_exact(residual)))
        {
            return Err(Cause::Singular.into());
        }
        Ok(Solution { qr, elimination, count: partition.coefficient_count(), order: partition.order })
    }
}

/// The Schoenberg-Whitney condition, for clamped knots without end conditions.
pub(crate) fn check_coverage(partition: &Partition, x: Column) -> Result<()> {
    coverage::check(partition, x, Side::Right, &Elimination::new(partition, &[], &[], None)?)
}

/// Whether a scaled residual that should be zero is. If not, the equations are singular to rounding error.
pub(crate) fn is_exact(residual: f64) -> bool {
    residual <= 1e-12
}

/// Refuses scaled coefficients so large that rounding errors would move the curve off its data.
pub(crate) fn check_growth(coefficients: &[f64]) -> Result<()> {
    if coefficients.iter().all(|coefficient| coefficient.abs() <= 1e10) { Ok(()) } else { Err(Cause::Singular.into()) }
}

impl Solution {
    pub(crate) fn unknowns(&self) -> usize {
        self.elimination.unknowns()
    }

    pub(crate) fn residual(&self, column: usize) -> f64 {
        self.qr.residuals[column]
    }

    pub(crate) fn coefficients(&self, column: usize) -> Result<Vec<f64>> {
        let unknowns = self.qr.solution(column)?;
        if unknowns.len() == self.count {
            return Ok(unknowns);
        }
        memory::collect((0..self.count).map(|index| {
            let varying: f64 =
                self.elimination.expansion(index).map(|(unknown, factor)| factor * unknowns[unknown]).sum();
            varying + self.elimination.constant(index, column)
        }))
    }

    /// The band of the coefficients' covariance, for points of weight 1 and variance 1.
    pub(crate) fn covariance(&self) -> Result<Band> {
        let inverse = self.qr.factor.inverse_band()?;
        if self.unknowns() == self.count {
            return Ok(inverse);
        }
        let mut covariance = Band::zeros(self.count, self.order)?;
        for row in 0..self.count {
            for (column, entry) in (row..self.count).zip(covariance.row_mut(row)) {
                for (first, factor) in self.elimination.expansion(row) {
                    let terms = self
                        .elimination
                        .expansion(column)
                        .map(|(second, other)| other * inverse.symmetric(first, second));
                    *entry += factor * terms.sum::<f64>();
                }
            }
        }
        Ok(covariance)
    }

    pub(crate) fn factor(&self) -> &Factor {
        &self.qr.factor
    }

    /// Each coefficient with each unknown that it follows, and the factor. Empty if they are the same.
    pub(crate) fn expansion(&self) -> Result<Vec<[f64; 3]>> {
        let mut terms = Vec::new();
        for index in (0..self.count).filter(|_| self.unknowns() < self.count) {
            for (unknown, factor) in self.elimination.expansion(index) {
                memory::push(&mut terms, [index as f64, unknown as f64, factor])?;
            }
        }
        Ok(terms)
    }

    /// The coefficients' variances as Nielsen defines them: an eliminated one's leaves out the
    /// covariances of those it is made from.
    pub(crate) fn uncorrelated_variances(&self) -> Result<Vec<f64>> {
        let inverse = self.qr.factor.inverse_band()?;
        if self.unknowns() == self.count {
            return inverse.diagonal();
        }
        let variance = |index| {
            self.elimination.expansion(index).map(|(unknown, factor)| factor * factor * inverse.row(unknown)[0]).sum()
        };
        memory::collect((0..self.count).map(variance))
    }
}
