//! Finds the penalty that gives a residual, or a number of degrees of freedom.

use super::Curve;
use super::levels::{GROWTH, Levels, SMALLEST_BIN};
use super::root::{Range, root, root_near};
use super::{LEAST_PENALTY, Series};
use crate::error::Result;

/// Keeps logarithms finite.
const TINY: f64 = 1e-300;

/// On the logarithm of what is asked for: as the filter gives it, as a whole fit does, and between the two.
const FILTER_TOLERANCE: f64 = 1e-10;
const FIT_TOLERANCE: f64 = 1e-8;
const DISAGREEMENT: f64 = 1e-6;

/// The same on thinned data, whose root is only a guess.
const GUESS_TOLERANCE: f64 = 1e-7;

impl Series<'_> {
    /// Like `penalty_where`, with a guess from thinned data. `excess` is given those, or None for all.
    fn penalty_from_guess(self, excess: impl Fn(Option<&mut Levels>, [f64; 4]) -> Result<[f64; 4]>) -> Result<f64> {
        for first_bin in [GROWTH * SMALLEST_BIN, SMALLEST_BIN] {
            let mut levels = Levels::new(self, first_bin)?;
            let least = levels.loosest_penalty();
            if !least.is_finite() {
                continue;
            }
            let guess = self.penalty_above(least, GUESS_TOLERANCE, |penalties| excess(Some(&mut levels), penalties))?;
            if guess < 2.0 * least {
                continue;
            }
            if guess < self.straightening_penalty()
                && let Some(found) = root_near(guess.ln(), FILTER_TOLERANCE, |at| excess(None, at.map(f64::exp)))?
            {
                return Ok(found.exp().min(self.straightening_penalty()));
            }
            break;
        }
        self.penalty_where(FILTER_TOLERANCE, |penalties| excess(None, penalties))
    }

    /// Solves for the penalty at which `excess`, which grows with it, is zero.
    pub(super) fn penalty_where(self, tolerance: f64, excess: impl FnMut([f64; 4]) -> Result<[f64; 4]>) -> Result<f64> {
        self.penalty_above(LEAST_PENALTY, tolerance, excess)
    }

    fn penalty_above(
        self,
        least: f64,
        tolerance: f64,
        mut excess: impl FnMut([f64; 4]) -> Result<[f64; 4]>,
    ) -> Result<f64> {
        let straight = self.straightening_penalty();
        // From a few degrees of freedom to about one for each point.
        let heavy = (5.0 * self.slowest_penalty()).ln();
        let light = heavy - 2.0 * self.chain.states as f64 * (self.chain.variances.len() as f64).ln() - 1.0;
        let range = Range { least: least.ln(), likely: (light.max(least.ln()).min(heavy), heavy), most: straight.ln() };
        let found = root(range, tolerance, |logarithms| excess(logarithms.map(f64::exp)))?;
        Ok(if found >= straight.ln() { straight } else { found.exp() })
    }

    /// The curve whose residual is `target`, or the one without roughness if that is below it, and its penalty.
    pub(super) fn curve_for_residual<T>(
        self,
        target: f64,
        curve: impl Fn(f64) -> Result<Curve<T>>,
    ) -> Result<(f64, Curve<T>)> {
        let penalty = self.penalty_from_guess(|levels, penalties| {
            let residuals = levels.map_or_else(|| self.residuals(penalties), |levels| levels.residuals(penalties))?;
            Ok(residuals.map(|residual| log_ratio(residual, target)))
        })?;
        let found = curve(penalty)?;
        let excess = log_ratio(found.residual, target);
        if excess.abs() < DISAGREEMENT || (excess < 0.0 && penalty == self.straightening_penalty()) {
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
        self.penalty_where(FIT_TOLERANCE, |mut lanes| {
            for lane in &mut lanes {
                *lane = log_ratio(residual(*lane)?, target);
            }
            Ok(lanes)
        })
    }

    pub(super) fn penalty_for_freedom(self, target: f64) -> Result<f64> {
        if target >= self.sites_to_fit() {
            return Ok(LEAST_PENALTY);
        }
        if target <= self.chain.unpenalised().max(0.0) {
            return Ok(self.straightening_penalty());
        }
        self.penalty_from_guess(|levels, penalties| {
            let scores = levels.map_or_else(|| self.scores(penalties), |levels| levels.scores(penalties))?;
            Ok(scores.map(|score| log_ratio(target, score.degrees_of_freedom)))
        })
    }
}

fn log_ratio(numerator: f64, denominator: f64) -> f64 {
    (numerator / denominator).clamp(TINY, 1.0 / TINY).ln()
}
