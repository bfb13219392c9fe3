//! Dierckx's smoothing spline (1975): adds knots until the least-squares spline fits closely
//! enough, then smooths it until its residual equals the target.

pub(crate) mod columns;
mod penalised;
mod placement;
mod unpenalised;

use super::least_squares::residual::{self, Precision};
use super::least_squares::{is_exact, orthogonal};
use super::points::{Ordinates, Partition, Scaling, Weights};
use crate::error::{Result, representable};
use crate::linalg::Factor;

use crate::memory;
use crate::simd::Column;
use penalised::Penalised;
use unpenalised::Unpenalised;

/// x increases strictly within `domain`, and has more points than the degree.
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
    most_iterations: usize,
    /// Whether the outer knots are spaced out, and the first iterate stands in for the polynomial.
    /// Repeating the end knots instead gives the same curve from better-conditioned coefficients.
    as_published: bool,
    most_knots: usize,
    precision: Precision,
}

impl Rules {
    fn to_within(tolerance: f64) -> Self {
        Self {
            tolerance,
            most_iterations: 100,
            as_published: false,
            most_knots: usize::MAX,
            precision: Precision::of::<f64>(),
        }
    }

    /// Those of the published program, whose result depends on the path of its iteration.
    pub(crate) fn published(most_knots: usize, precision: Precision) -> Self {
        Self { tolerance: 0.01, most_iterations: 20, as_published: true, most_knots, precision }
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
            let fit = Unpenalised::new(self, &partition, target)?;
            representable(&[fit.residual])?;
            let on_target = self.is_near(fit.residual, target) && {
                let stored = self.stored_residual(&partition, &fit.coefficients, fit.residual, target)?;
                self.is_near(stored, target)
                    || (!self.is_near(stored, fit.residual) && self.is_rounding(stored, target, 4.0))
            };
            if !on_target && fit.residual <= target {
                return self.smooth(partition, fit, target);
            }
            let Unpenalised { factor, coefficients, residual, .. } = fit;
            latest = Some(Solution { partition, coefficients, residual, penalty: 0.0, factors: (factor, None) });
            if on_target {
                return Ok((Outcome::OnTarget, latest));
            }
        }
        // Only rounding errors can keep one B-spline for each point from reaching the target.
        latest.map_or(Ok((Outcome::Singular, None)), |last| self.interpolate(last.partition))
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

    /// Newton's method on the residual to the power -1/2 (equation 5.16), which rises to its root.
    fn smooth(&self, partition: Partition, fit: Unpenalised, target: f64) -> Result<(Outcome, Option<Solution>)> {
        let penalised = Penalised::new(&partition, &fit)?;
        // The published start is 1e-4 over the largest weight, in any units of weight.
        let mut p = 1e-4 / self.weights.extent.max;
        let mut iterate = penalised.solve(p)?;
        while !self.rules.as_published && iterate.residual < target && p > 1e-100 {
            p *= 1e-3;
            iterate = penalised.solve(p)?;
        }

        // Moves off the target only to make up for the rounding of the result.
        let (mut aim, mut corrections) = (target, 0);
        let mut failure = Outcome::TooManyIterations;
        let mut iteration = 1;
        let outcome = loop {
            representable(&[iterate.residual])?;
            let is_near = self.is_near(iterate.residual, aim);
            if !is_near && iterate.residual < aim && iteration == 1 {
                break Outcome::Polynomial;
            }
            if is_near || self.is_as_near_as_can_be(iterate.residual, aim) {
                let stored = self.stored_residual(&partition, &iterate.coefficients, iterate.residual, target)?;
                if stored.is_infinite() {
                    break Outcome::Singular;
                }
                // The more roundings have missed the target, the less hope there is of a lucky one.
                if self.is_near(stored, target)
                    || self.is_rounding(stored, target, 0.25 * (corrections * corrections) as f64)
                {
                    break Outcome::OnTarget;
                }
                corrections += 1;
                let correction = target / stored;
                aim = if (0.8..1.25).contains(&correction) { iterate.residual * correction } else { target };
            } else if iterate.residual < aim {
                failure = Outcome::Erratic;
            }
            if iteration >= self.rules.most_iterations + corrections.min(30) {
                break failure;
            }
            let growth = 2.0 * iterate.residual * (1.0 - (iterate.residual / aim).sqrt()) / iterate.rate;
            p = (p * (1.0 + growth).max(0.1)).min(1e280);
            iterate = penalised.solve(p)?;
            iteration += 1;
        };
        let factors = (fit.factor, Some(iterate.factor));
        let solution = Solution {
            partition,
            coefficients: iterate.coefficients,
            residual: iterate.residual,
            penalty: 1.0 / p,
            factors,
        };
        Ok((outcome, Some(solution)))
    }

    fn is_near(&self, residual: f64, target: f64) -> bool {
        (residual - target).abs() < self.rules.tolerance * target
    }

    /// For a target so small that rounding errors in the iteration itself exceed the tolerance.
    fn is_as_near_as_can_be(&self, residual: f64, target: f64) -> bool {
        (residual.sqrt() - target.sqrt()).abs()
            <= 4.0 * f64::EPSILON * (self.x.len() as f64 * self.weights.extent.min).sqrt()
    }

    /// A bound on the weighted norm of a change in the curve by `precision` times `size` and the offset.
    fn disturbance(&self, precision: f64, size: f64) -> f64 {
        let offset = self.y.scaling.offset.abs() * self.y.scaling.factor;
        (precision * size + self.rules.precision.epsilon * offset) * (self.x.len() as f64).sqrt()
    }

    /// Whether an error of so many units in the output's last place explains a residual that is off target.
    fn is_rounding(&self, residual: f64, target: f64, units: f64) -> bool {
        (residual.sqrt() - target.sqrt()).abs() <= self.disturbance(units * self.rules.precision.epsilon, 1.0)
    }

    /// The residual once the coefficients are rounded for storage. The data are read only if that
    /// could take it off target. Infinite if they are so large that evaluation is mostly rounding error.
    fn stored_residual(&self, partition: &Partition, coefficients: &[f64], computed: f64, target: f64) -> Result<f64> {
        let size = coefficients.iter().fold(1.0, |size: f64, c| size.max(c.abs()));
        let error = self.disturbance(self.rules.precision.epsilon.max(1e-11), size);
        if [-error, error].iter().all(|error| self.is_near((computed.sqrt() + error).max(0.0).powi(2), target)) {
            return Ok(computed);
        }
        let stored = self.rules.precision.stored(&self.y, coefficients)?;
        if size > 1e6 {
            let errors = memory::collect(stored.iter().map(|c| c.abs() * f64::EPSILON))?;
            let zero = Ordinates { scaling: Scaling { factor: 0.0, ..self.y.scaling }, ..self.y };
            if residual::measure(partition, self.x, &self.weights, &zero, &errors) > 1e-2 * target {
                return Ok(f64::INFINITY);
            }
        }
        Ok(residual::measure(partition, self.x, &self.weights, &self.y, &stored))
    }
}
