//! Finds the `p` at which the penalised spline's residual equals the target.

use super::{Outcome, Problem, Solution};
use crate::error::{Result, representable};
use crate::fit::penalised::{Iterate, JumpUnit, Penalised, Unpenalised};
use crate::fit::points::Partition;

/// Where the published program gives up, and bisection takes over here.
const NEWTON_ITERATIONS: usize = 20;
const MOST_ITERATIONS: usize = 100;

/// Attempts at a result that is still on target once it is rounded for storage.
const MOST_ROUNDINGS: usize = 30;

impl Problem<'_> {
    pub(super) fn smooth(
        &self,
        partition: Partition,
        fit: Unpenalised,
        target: f64,
    ) -> Result<(Outcome, Option<Solution>)> {
        let penalised = Penalised::new(&partition, &fit, JumpUnit::Local)?;
        // The published start is 1e-4 over the largest weight, in any units of weight.
        let mut p = 1e-4 / self.weights.extent.max;
        let mut iterate = penalised.solve(p)?;
        while !self.rules.as_published && iterate.residual < target && p > 1e-100 {
            p *= 1e-3;
            iterate = penalised.solve(p)?;
        }

        // The aim moves off the target only to make up for the rounding of the result.
        let (mut aim, mut roundings, mut iteration) = (target, 0, 1);
        let (mut too_smooth, mut too_rough) = (p, f64::INFINITY);
        let outcome = loop {
            representable(&[iterate.residual])?;
            let is_near = self.is_near(iterate.residual, aim);
            if !is_near && iterate.residual < aim && iteration == 1 {
                break Outcome::Polynomial;
            }
            if is_near || self.is_as_near_as_can_be(iterate.residual, aim) {
                let stored = self.stored_residual(&partition, &iterate.unknowns, iterate.residual, target)?;
                // The more roundings have missed the target, the less hope there is of a lucky one.
                if self.is_near(stored, target)
                    || self.is_rounding(stored, target, 0.25 * (roundings * roundings) as f64)
                {
                    break Outcome::OnTarget;
                }
                roundings += 1;
                if stored.is_infinite() || roundings == MOST_ROUNDINGS {
                    break Outcome::Singular;
                }
                let correction = target / stored;
                aim = if (0.8..1.25).contains(&correction) { iterate.residual * correction } else { target };
            }
            *if iterate.residual < aim { &mut too_rough } else { &mut too_smooth } = p;
            if iteration == MOST_ITERATIONS {
                break if too_rough.is_finite() { Outcome::Erratic } else { Outcome::TooManyIterations };
            }
            p = if iteration < NEWTON_ITERATIONS || roundings > 0 {
                p * newton_factor(&penalised, &iterate, aim)?
            } else if too_rough.is_finite() {
                too_smooth.sqrt() * too_rough.sqrt()
            } else {
                p * newton_factor(&penalised, &iterate, aim)?.max(10.0)
            }
            .min(1e280);
            iterate = penalised.solve(p)?;
            iteration += 1;
        };
        let Iterate { unknowns: coefficients, residual, factor, .. } = iterate;
        Ok((
            outcome,
            Some(Solution { partition, coefficients, residual, penalty: 1.0 / p, factors: (fit.factor, Some(factor)) }),
        ))
    }
}

/// Newton's step for the residual to the power -1/2 (equation 5.16). That is concave, so the steps
/// rise to the root without passing it.
fn newton_factor(penalised: &Penalised, iterate: &Iterate, aim: f64) -> Result<f64> {
    Ok((1.0 + 2.0 * iterate.residual * (1.0 - (iterate.residual / aim).sqrt()) / penalised.rate(iterate)?).max(0.1))
}
