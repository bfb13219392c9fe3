//! Knots for a known noise rather than for a target residual.
//!
//! A residual that is merely plausible can hide a peak, and one that is met to the letter takes knots that
//! only fit noise. So knots are added until Cp stops falling, and then those that do too little are dropped.

use super::fitter::Fitter;
use super::{Knots, Problem};
use crate::error::Result;
use crate::fit::least_squares::check_growth;
use crate::fit::penalised::{JumpUnit, Penalised, Unpenalised, is_plausible};
use crate::memory;

/// Each batch adds one knot for so many intervals.
const INTERVALS_FOR_A_KNOT: usize = 4;

/// So many batches without a better Cp end the search, once the residual is plausible.
const PATIENCE: usize = 3;

/// What a knot must take off the residual, in variances: Cp's 2 for each column, and this for having been picked.
const PRICE_OF_CHOICE: f64 = 4.0;

/// The least-squares fit on some knots.
pub(super) type Chosen = (Knots, Unpenalised);

impl Problem<'_> {
    /// One batch past the best Cp, which leaves little bias. `variance` is that of a point of scaled weight 1.
    pub(super) fn ample_knots(&self, variance: f64) -> Result<Chosen> {
        let (mut fitter, mut knots) = (Fitter::new(self, variance * self.x.len() as f64), self.knots_at(&[])?);
        let (mut least_risk, mut since_best, mut chosen) = (f64::INFINITY, 0, None);
        loop {
            let (fit, partition) = (fitter.fit(&knots.partition)?, &knots.partition);
            let (unknowns, deviance) = (fit.unknowns.len() as f64, (fit.residual - self.scatter) / variance);
            let is_sound = fit.factor.has_full_rank() && check_growth(&fit.unknowns).is_ok();
            since_best = if is_sound && deviance + 2.0 * unknowns < least_risk { 0 } else { since_best + 1 };
            if since_best == 0 {
                least_risk = deviance + 2.0 * unknowns;
            }
            let spare = (self.y[0].values.len() * fit.columns) as f64 - unknowns;
            let is_done = (since_best >= PATIENCE && is_plausible(deviance, spare))
                || partition.knots.len() >= self.interpolation_count();
            let batch = partition.starts.len().div_ceil(INTERVALS_FOR_A_KNOT);
            let next =
                (!is_done).then(|| self.with_batch(&knots, batch, || fitter.residuals(partition, &fit))).transpose()?;
            if since_best <= 1 && is_sound {
                chosen = Some((knots, fit));
            }
            match next {
                Some(next) => knots = next,
                None => return chosen.ok_or_else(crate::Error::overflow),
            }
        }
    }

    /// Drops the knots whose jumps are not significant, the weakest of each neighbourhood at a time. None if all stay.
    pub(super) fn pruned(&self, ample: &Chosen, variance: f64) -> Result<Option<Chosen>> {
        let (mut fitter, mut pruned, order) =
            (Fitter::new(self, variance * self.x.len() as f64), None, self.degree + 1);
        let price = (2.0 * self.y.len() as f64 + PRICE_OF_CHOICE) * variance;
        loop {
            let (Knots { partition, .. }, fit) = pruned.as_ref().unwrap_or(ample);
            let interior = &partition.knots[order..partition.coefficient_count()];
            if interior.is_empty() {
                return Ok(pruned);
            }
            let gains = Penalised::new(partition, fit, JumpUnit::Local)?.gains()?;
            let goes = |knot: usize| {
                let (before, after) = (&gains[knot.saturating_sub(order)..knot], gains[knot + 1..].iter().take(order));
                gains[knot] < price
                    && !before.iter().any(|&gain| gain <= gains[knot])
                    && !after.into_iter().any(|&gain| gain < gains[knot])
            };
            let mut kept = memory::with_capacity(interior.len())?;
            kept.extend((0..interior.len()).filter(|&knot| !goes(knot)).map(|knot| interior[knot]));
            if kept.len() == interior.len() {
                return Ok(pruned);
            }
            let knots = self.knots_at(&kept)?;
            let fit = fitter.fit(&knots.partition)?;
            pruned = Some((knots, fit));
        }
    }
}
