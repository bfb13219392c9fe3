//! The penalty that the restricted likelihood prefers, for a known noise.

use super::{Iterate, Penalised};
use crate::error::Result;

/// Noise explains a residual that is within so many of its standard deviations.
pub(crate) const PLAUSIBLE: f64 = 4.0;

/// For a residual in units of the noise's variance, with `spare` degrees of freedom.
pub(crate) fn is_plausible(deviance: f64, spare: f64) -> bool {
    deviance < spare + PLAUSIBLE * (2.0 * spare).sqrt()
}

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

/// The solution for one `p`, and its degrees of freedom beyond those of a polynomial.
pub(crate) struct Smoothed {
    pub p: f64,
    pub iterate: Iterate,
    freedom: f64,
}

impl Smoothed {
    pub(crate) fn is_polynomial(&self) -> bool {
        self.freedom.is_nan() || self.freedom < NO_FREEDOM
    }
}

impl Penalised<'_> {
    fn smoothed(&self, p: f64) -> Result<Smoothed> {
        let p = p.max(RANGE_OF_P.0).min(RANGE_OF_P.1);
        let (iterate, unpenalised) = (self.solve(p)?, &self.fit.factor);
        let freedom =
            unpenalised.trace_with(&iterate.factor.inverse_band()?) - (unpenalised.size() - self.starts.len()) as f64;
        Ok(Smoothed { p, iterate, freedom })
    }

    /// At the likeliest `p`, `roughness / p = variance * freedom`. Iterating on that from a light
    /// penalty finds the optimum nearest to the data.
    pub(crate) fn likeliest(&self, variance: f64) -> Result<Smoothed> {
        let variance = variance * self.fit.columns as f64;
        let (mut fit, mut previous) = (self.smoothed(self.roughness(&self.fit.unknowns) / variance)?, None);
        for _ in 0..MOST_ITERATIONS {
            let step = (self.roughness(&fit.iterate.unknowns) / (variance * fit.freedom * fit.p)).ln();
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
    pub(crate) fn looser_than(&self, fit: &Smoothed) -> Result<Smoothed> {
        let most = self.starts.len() as f64;
        let wanted = (fit.freedom + DOUBT).min(fit.freedom.midpoint(most));
        let mut looser = self.smoothed(LOOSENING * fit.p)?;
        while looser.freedom < wanted - NO_FREEDOM && looser.p < RANGE_OF_P.1 {
            looser =
                self.smoothed(looser.p * if looser.freedom < NO_FREEDOM { LOOSENING.powi(10) } else { LOOSENING })?;
        }
        Ok(looser)
    }
}
