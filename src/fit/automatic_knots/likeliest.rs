//! Dierckx's knots and penalty, chosen for a known noise rather than for a target residual.
//!
//! The fewest knots that reach a residual leave as much bias as that allows. So the knots go one
//! step past the best by Cp, and the restricted likelihood smooths them.

use super::penalised::{Iterate, Penalised};
use super::unpenalised::Unpenalised;
use super::{Problem, placement};
use crate::error::{Result, representable};
use crate::fit::points::Partition;

/// So many steps without a better Cp end the search, once the residual is no more than noise explains.
const PATIENCE: usize = 2;

/// That is within so many of its standard deviations.
const PLAUSIBLE: f64 = 4.0;

/// The search for the penalty ends at this relative change, or after this many steps.
const SETTLED: f64 = 1e-9;
const MOST_ITERATIONS: usize = 100;

/// A penalty that leaves fewer degrees of freedom beyond the polynomial's has made a polynomial.
const NO_FREEDOM: f64 = 1e-3;

/// The looser fit has at least so many more degrees of freedom, and is reached by such factors in `p`.
/// Both are set so that bands cover about 95% on smooth curves.
const DOUBT: f64 = 0.25;
const LOOSENING: f64 = 1.5;

/// `p` and its square stay normal numbers.
const RANGE_OF_P: (f64, f64) = (1e-150, 1e150);

impl Problem<'_> {
    /// The least-squares fit on the chosen knots. `variance` is that of a point of scaled weight 1.
    pub(super) fn knots_for_noise(&self, variance: f64) -> Result<(Partition, Unpenalised)> {
        let fit_on = |count: usize| -> Result<_> {
            let partition = placement::place(self.x, self.domain, self.degree + 1, count, &self.rules)?;
            // Beyond this, a rough residual already shows that the knots are too few.
            let fit = Unpenalised::new(self, &partition, PLAUSIBLE * variance * self.x.len() as f64, variance)?;
            Ok((partition, fit))
        };
        let (mut least_risk, mut since_best, mut chosen) = (f64::INFINITY, 0, None);
        for count in placement::knot_counts(self.degree, self.x.len()) {
            let (partition, fit) = fit_on(count)?;
            let (unknowns, deviance) = (partition.coefficient_count() as f64, fit.residual / variance);
            let (spare, is_sound) = (self.x.len() as f64 - unknowns, representable(&fit.coefficients).is_ok());
            since_best = if is_sound && deviance + 2.0 * unknowns < least_risk { 0 } else { since_best + 1 };
            if since_best == 0 {
                least_risk = deviance + 2.0 * unknowns;
            }
            if since_best <= 1 && is_sound {
                chosen = Some((partition, fit));
            }
            if since_best >= PATIENCE && deviance < spare + PLAUSIBLE * (2.0 * spare).sqrt() {
                break;
            }
        }
        chosen.ok_or_else(crate::Error::overflow)
    }
}

/// The solution for one `p`, and its degrees of freedom beyond those of a polynomial.
pub(super) struct Smoothed {
    pub p: f64,
    pub iterate: Iterate,
    freedom: f64,
}

impl Smoothed {
    pub(super) fn is_polynomial(&self) -> bool {
        self.freedom.is_nan() || self.freedom < NO_FREEDOM
    }
}

impl Penalised<'_> {
    fn smoothed(&self, p: f64) -> Result<Smoothed> {
        let p = p.max(RANGE_OF_P.0).min(RANGE_OF_P.1);
        let (iterate, unpenalised) = (self.solve(p)?, &self.fit.factor);
        let freedom = unpenalised.trace_with(&iterate.factor.inverse_band()?) - unpenalised.0.width() as f64;
        Ok(Smoothed { p, iterate, freedom })
    }

    /// At the likeliest `p`, `roughness / p = variance * freedom`. Iterating on that from a light
    /// penalty finds the optimum nearest to the data.
    pub(super) fn likeliest(&self, variance: f64) -> Result<Smoothed> {
        let (mut fit, mut previous) = (self.smoothed(self.roughness(&self.fit.coefficients) / variance)?, None);
        for _ in 0..MOST_ITERATIONS {
            let step = (self.roughness(&fit.iterate.coefficients) / (variance * fit.freedom * fit.p)).ln();
            if fit.is_polynomial() || !step.is_finite() || step.abs() < SETTLED {
                break;
            }
            let secant = previous.map_or(step, |(moved, before): (f64, f64)| step * moved / (before - step));
            let longest = step.abs().max(1.0);
            let moved = if secant / step > 0.0 { secant.clamp(-longest, longest) } else { longest.copysign(step) };
            (fit, previous) = (self.smoothed(fit.p * moved.exp())?, Some((moved, step)));
        }
        Ok(fit)
    }

    /// A fit with a little more freedom, whose errors allow for doubt about the penalty.
    pub(super) fn looser_than(&self, fit: &Smoothed) -> Result<Smoothed> {
        let most = (self.fit.coefficients.len() - self.fit.factor.0.width()) as f64;
        let wanted = (fit.freedom + DOUBT).min(fit.freedom.midpoint(most));
        let mut looser = self.smoothed(LOOSENING * fit.p)?;
        while looser.freedom < wanted - NO_FREEDOM && looser.p < RANGE_OF_P.1 {
            looser =
                self.smoothed(looser.p * if looser.freedom < NO_FREEDOM { LOOSENING.powi(10) } else { LOOSENING })?;
        }
        Ok(looser)
    }
}
