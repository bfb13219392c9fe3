//! Dierckx's smoothing spline (1975): adds knots until the least-squares spline fits closely
//! enough, then smooths it until its residual equals the target.

mod acceptance;
pub(crate) mod columns;
mod iteration;
mod likeliest;
mod placement;

use super::least_squares::normal::NormalEquations;
use super::least_squares::residual::{self, Precision};
use super::least_squares::{is_exact, orthogonal};
use super::penalised::{Ends, Layout, Unpenalised};
use super::points::{Ordinates, Partition, Weights};
use crate::column::Column;
use crate::error::{Result, representable};
use crate::linalg::Factor;

/// x increases strictly within `domain`, and has more points than the degree.
#[derive(Clone, Copy)]
pub(crate) struct Problem<'a> {
    pub x: Column<'a>,
    pub y: Ordinates<'a>,
    /// Of the squared residuals.
    pub weights: Weights<'a>,
    pub domain: (f64, f64),
    pub degree: usize,
    /// The residual to reach, in the caller's units.
    pub target: f64,
    pub rules: Rules,
}

#[derive(Clone, Copy)]
pub(crate) struct Rules {
    /// On the residual, relative to the target.
    tolerance: f64,
    /// Whether the outer knots are spaced out, and the first iterate stands in for the polynomial.
    /// Repeating the end knots instead gives the same curve from better-conditioned coefficients.
    as_published: bool,
    most_knots: usize,
    precision: Precision,
}

impl Rules {
    fn to_within(tolerance: f64) -> Self {
        Self { tolerance, as_published: false, most_knots: usize::MAX, precision: Precision::of::<f64>() }
    }

    /// Those of the published program, whose result depends on the path of its iteration.
    pub(crate) fn published(most_knots: usize, precision: Precision) -> Self {
        Self { tolerance: 0.01, as_published: true, most_knots, precision }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Outcome {
    OnTarget,
    Interpolating,
    /// Even the smoothest spline is below the target.
    Polynomial,
    /// The next step needs this many knots, which is more than allowed.
    NeedsKnots(usize),
    TooManyIterations,
    /// Rounding errors made the iteration overshoot, and it did not recover.
    Erratic,
    /// The spline is too large for its coefficients to carry the data.
    Singular,
}

pub(crate) struct Solution {
    pub partition: Partition,
    /// In scaled units, like all below.
    pub coefficients: Vec<f64>,
    pub residual: f64,
    /// `1 / p`.
    pub penalty: f64,
    /// The factors of the least-squares problem and, if there is a penalty, the penalised one.
    pub factors: (Factor, Option<Factor>),
}

impl Problem<'_> {
    /// There is no solution only if the very first knots are too many.
    pub(crate) fn solve(&self) -> Result<(Outcome, Option<Solution>)> {
        let Self { x, degree, rules, .. } = *self;
        let (root_target, most) =
            (self.target.sqrt() * self.weights.factor.sqrt() * self.y.scaling.factor, x.len() + degree + 1);
        let target = (root_target * root_target).clamp(1e-280, 1e280);
        let mut latest = None;
        for count in placement::knot_counts(degree, x.len()).filter(|&count| self.target > 0.0 || count == most) {
            if count > rules.most_knots {
                return Ok((Outcome::NeedsKnots(count), latest));
            }
            drop(latest);
            let partition = placement::place(x, self.domain, degree + 1, count, &rules)?;
            if count == most && (self.target == 0.0 || target < (4.0 * f64::EPSILON).powi(2) * self.weights.extent.min)
            {
                return self.interpolate(partition);
            }
            let fit = self.least_squares(&partition, target, target)?;
            representable(&[fit.residual])?;
            let on_target = self.is_near(fit.residual, target) && {
                let stored = self.stored_residual(&partition, &fit.unknowns, fit.residual, target)?;
                self.is_near(stored, target)
                    || (!self.is_near(stored, fit.residual) && self.is_rounding(stored, target, 4.0))
            };
            if !on_target && fit.residual <= target {
                return self.smooth(partition, fit, target);
            }
            let Unpenalised { factor, unknowns: coefficients, residual, .. } = fit;
            latest = Some(Solution { partition, coefficients, residual, penalty: 0.0, factors: (factor, None) });
            if on_target {
                return Ok((Outcome::OnTarget, latest));
            }
        }
        // Only rounding errors can keep one B-spline for each point from reaching the target.
        latest.map_or(Ok((Outcome::Singular, None)), |last| self.interpolate(last.partition))
    }

    /// A residual up to `target` is accurate relative to `scale`, and a larger one only roughly right.
    fn least_squares(&self, partition: &Partition, target: f64, scale: f64) -> Result<Unpenalised> {
        let Self { x, weights, y, .. } = self;
        let layout = || Layout::new(Ends::FREE, partition.coefficient_count(), partition.order);
        let attempt = match NormalEquations::new(partition, *x, weights, y)? {
            Some(equations) => Unpenalised::from_equations(layout()?, equations, x.len(), scale)?,
            None => None,
        };
        let mut fit = match attempt {
            Some(fit) => fit,
            None => Unpenalised::from_reduction(layout()?, orthogonal::factorise(partition, *x, weights, &[*y])?)?,
        };
        if fit.needs_measuring(target) {
            fit.residual = residual::measure(partition, *x, weights, y, &fit.unknowns);
        }
        Ok(fit)
    }

    fn interpolate(&self, partition: Partition) -> Result<(Outcome, Option<Solution>)> {
        // The weights cannot change an interpolant, only its rounding errors.
        let qr = orthogonal::factorise(&partition, self.x, &Weights::EQUAL, &[self.y])?;
        let coefficients = qr.solution(0)?;
        let is_sound = qr.has_full_rank()
            && is_exact(qr.residuals[0])
            && self.rules.precision.keeps_interpolant(&partition, self.x, &self.y, &coefficients)?;
        let solution = Solution { partition, coefficients, residual: 0.0, penalty: 0.0, factors: (qr.factor, None) };
        Ok((if is_sound { Outcome::Interpolating } else { Outcome::Singular }, Some(solution)))
    }
}
