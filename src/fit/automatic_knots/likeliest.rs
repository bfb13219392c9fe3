//! Dierckx's knots and penalty, chosen for a known noise rather than for a target residual.
//!
//! The fewest knots that reach a residual leave as much bias as that allows. So the knots go one
//! step past the best by Cp, and the restricted likelihood smooths them.

use super::{Problem, placement};
use crate::error::{Result, representable};
use crate::fit::penalised::{PLAUSIBLE, Unpenalised, is_plausible};
use crate::fit::points::Partition;

/// So many steps without a better Cp end the search, once the residual is no more than noise explains.
const PATIENCE: usize = 2;

impl Problem<'_> {
    /// The least-squares fit on the chosen knots. `variance` is that of a point of scaled weight 1.
    pub(super) fn knots_for_noise(&self, variance: f64) -> Result<(Partition, Unpenalised)> {
        let fit_on = |count: usize| -> Result<_> {
            let partition = placement::place(self.x, self.domain, self.degree + 1, count, &self.rules)?;
            // Beyond this, a rough residual already shows that the knots are too few.
            let fit = self.least_squares(&partition, PLAUSIBLE * variance * self.x.len() as f64, variance)?;
            Ok((partition, fit))
        };
        let (mut least_risk, mut since_best, mut chosen) = (f64::INFINITY, 0, None);
        for count in placement::knot_counts(self.degree, self.x.len()) {
            let (partition, fit) = fit_on(count)?;
            let (unknowns, deviance) = (partition.coefficient_count() as f64, fit.residual / variance);
            let (spare, is_sound) = (self.x.len() as f64 - unknowns, representable(&fit.unknowns).is_ok());
            since_best = if is_sound && deviance + 2.0 * unknowns < least_risk { 0 } else { since_best + 1 };
            if since_best == 0 {
                least_risk = deviance + 2.0 * unknowns;
            }
            if since_best <= 1 && is_sound {
                chosen = Some((partition, fit));
            }
            if since_best >= PATIENCE && is_plausible(deviance, spare) {
                break;
            }
        }
        chosen.ok_or_else(crate::Error::overflow)
    }
}
