//! Chooses the penalty. All searches run over its logarithm.

use super::score::{Score, residuals, scores};
use super::search::{Range, Samples, root};
use super::smoother::{Curve, Smoother};
use super::{Chain, LEAST_PENALTY};
use crate::error::Result;
use crate::fit::pooling::Tally;

/// Keeps logarithms finite.
const TINY: f64 = 1e-300;

#[derive(Clone, Copy)]
pub(crate) enum Criterion {
    CrossValidation,
    Likelihood,
}

impl Chain<'_> {
    /// Solves for the penalty at which `excess`, which grows with it, is zero.
    fn penalty_where(self, tolerance: f64, mut excess: impl FnMut([f64; 4]) -> Result<[f64; 4]>) -> Result<f64> {
        let straight = self.straightening_penalty();
        // From a few degrees of freedom to about one for each point.
        let heavy = (straight * 1e-22).ln();
        let likely = (heavy - 4.0 * (self.variances.len() as f64).ln() - 1.0, heavy);
        let range = Range { least: LEAST_PENALTY.ln(), likely, most: straight.ln() };
        let found = root(range, tolerance, |logarithms| excess(logarithms.map(f64::exp)))?;
        Ok(if found >= straight.ln() { straight } else { found.exp() })
    }

    /// The curve whose residual is `target`, or the straight line if that is below it, and its penalty.
    pub(super) fn curve_for_residual(self, values: &[f64], target: f64) -> Result<(f64, Curve)> {
        let curve = |penalty: f64| Smoother::new(self, penalty)?.apply(values);
        let penalty = self.penalty_where(1e-10, |penalties| {
            Ok(residuals(self, values, penalties)?.map(|residual| log_ratio(residual, target)))
        })?;
        let found = curve(penalty)?;
        let excess = log_ratio(found.residual, target);
        if excess.abs() < 1e-6 || (excess < 0.0 && penalty == self.straightening_penalty()) {
            return Ok((penalty, found));
        }
        // The quick residuals carry the rounding errors of the whole objective. Those swamp them
        // where nearly exact points force the curve to bend against a vast penalty.
        drop(found);
        let penalty = self.penalty_for_measured(target, |penalty| Ok(curve(penalty)?.residual))?;
        Ok((penalty, curve(penalty)?))
    }

    /// For a residual that takes a whole fit to measure.
    pub(super) fn penalty_for_measured(self, target: f64, residual: impl Fn(f64) -> Result<f64>) -> Result<f64> {
        self.penalty_where(1e-8, |mut lanes| {
            for lane in &mut lanes {
                *lane = log_ratio(residual(*lane)?, target);
            }
            Ok(lanes)
        })
    }

    pub(crate) fn penalty_for_freedom(self, values: &[f64], target: f64) -> Result<f64> {
        if target <= self.unpenalised() as f64 {
            return Ok(self.straightening_penalty());
        }
        self.penalty_where(1e-10, |penalties| {
            Ok(scores(self, values, penalties)?.map(|score| log_ratio(target, score.degrees_of_freedom)))
        })
    }

    /// Scans from the straight line towards interpolation, so that the best of several local minima
    /// is found, and then refines it.
    pub(crate) fn best_penalty(self, values: &[f64], tally: Tally, criterion: Criterion) -> Result<f64> {
        const STEP: f64 = 3.0;
        let straight = self.straightening_penalty();
        if tally.sites <= self.unpenalised() {
            return Ok(straight);
        }
        // Data that a line fits to rounding error should get that line, not a fit to the errors.
        let floor = tally.scatter + 1e-30 * self.total_weight();
        let (points, spare) = (tally.points as f64, (tally.points - self.unpenalised()) as f64);
        let rate = |score: Score| match criterion {
            Criterion::CrossValidation => {
                (score.residual + floor).ln() - 2.0 * (points - score.degrees_of_freedom).max(TINY).ln()
            }
            Criterion::Likelihood => (score.objective + floor).ln() + score.log_determinant / spare,
        };

        let mut samples = Samples::default();
        let heaviest = (straight * 1e-19).ln();
        for pass in 0..16 {
            let logarithms = [0, 1, 2, 3].map(|lane| heaviest - STEP * f64::from(4 * pass + lane));
            let scores = scores(self, values, logarithms.map(f64::exp))?;
            let unused = scores.map(|score| 1.0 - score.degrees_of_freedom / tally.sites as f64);
            let mut rates = scores.map(rate);
            // Closer to interpolation than this, a criterion is a ratio of rounding errors.
            (0..4).filter(|&lane| unused[lane] < 1e-9).for_each(|lane| rates[lane] = f64::MAX);
            samples.add(logarithms, rates)?;
            if unused[3] < 1e-7 || (unused[3] < 0.1 && rates[3] > rates[2]) {
                break;
            }
        }
        samples.0.retain(|sample| sample.1 < f64::MAX);
        let best = samples.lowest(1e-12);
        if best + 1 >= samples.0.len() {
            return Ok(straight);
        }
        Ok(samples
            .refine_minimum(best, |logarithms| Ok(scores(self, values, logarithms.map(f64::exp))?.map(rate)))?
            .exp())
    }
}

fn log_ratio(numerator: f64, denominator: f64) -> f64 {
    (numerator / denominator).clamp(TINY, 1.0 / TINY).ln()
}
