//! Applies a rule for the amount of smoothing, and says what that leaves to estimate the noise from.

use super::Curve;
use super::survey::{Criterion, Survey};
use super::{LEAST_PENALTY, Series};
use crate::error::{Cause, Error, Result};
use crate::fit::Smoothing;
use crate::fit::pooling::TIES;
use crate::fit::report::variance_from;
use crate::fit::units::Units;

/// With a smaller share of the degrees of freedom to spare, the residual says too little about the noise.
const LEAST_SPARE_SHARE: f64 = 0.1;

/// With a smaller share to spare, REML and GCV may have fitted the noise, and need a second opinion on it.
const SAFE_SPARE_SHARE: f64 = 0.5;

/// The fit's own residual gives the noise if it is within these factors of the best estimate's variance.
const AGREEMENT: std::ops::Range<f64> = 0.85..1.25;

/// A rule, with what takes its amount from the caller's units to the chain's.
#[derive(Clone, Copy)]
pub(super) struct Rule {
    pub smoothing: Smoothing,
    pub units: Units,
    pub range: f64,
}

/// A penalty in the chain's units, and what choosing it has already worked out.
pub(super) struct Choice {
    pub penalty: f64,
    pub curve: Option<Curve>,
    /// A variance of the noise that does not rest on this fit's residual.
    pub noise: Option<f64>,
}

impl Rule {
    pub(super) fn choose(self, series: Series) -> Result<Choice> {
        let (unpenalised, tally) = (series.chain.unpenalised(), series.tally);
        let needed = (unpenalised as usize).max(2);
        if tally.sites < needed {
            return Err(Cause::TooFewPoints { found: tally.sites, needed }.into());
        }
        let (mut survey, mut curve, mut noise) = (Survey::new(series), None, None);
        let penalty = match self.smoothing {
            Smoothing::Residual(target) => match self.scaled_target(series, target)? {
                0.0 => LEAST_PENALTY,
                target => {
                    let (penalty, found) =
                        series.curve_for_residual(target.min(f64::MAX), |penalty| series.curve(penalty))?;
                    curve = Some(found);
                    penalty
                }
            },
            Smoothing::Penalty(penalty) => {
                let logarithm = penalty.ln() + self.log_penalty_unit(series);
                logarithm.exp().clamp(LEAST_PENALTY, series.straightening_penalty())
            }
            Smoothing::DegreesOfFreedom(target) => {
                if !(unpenalised..=series.values.len() as f64).contains(&target) {
                    let problem = "is not between (degree + 1) / 2 (1 if periodic) and the number of distinct x";
                    return Err(Error::value("the degrees of freedom", target, problem));
                }
                series.penalty_for_freedom(target)?
            }
            _ if series.sites_to_fit() <= unpenalised.max(0.0) => series.straightening_penalty(),
            Smoothing::Reml => survey.best_penalty(Criterion::Likelihood(None))?,
            Smoothing::Gcv => survey.best_penalty(Criterion::CrossValidation(0.0))?,
            Smoothing::KnownNoise => survey.penalty_for_noise(self.units.known_variance(tally))?,
            Smoothing::Automatic => {
                noise = survey.noise()?;
                noise.map_or(Ok(series.straightening_penalty()), |variance| survey.penalty_for_noise(variance))?
            }
        };
        Ok(Choice { penalty, curve, noise })
    }

    /// The target for the pooled values, or 0 if it takes the closest fit.
    fn scaled_target(self, series: Series, target: f64) -> Result<f64> {
        if series.chain.ends.iter().all(|end| end[0].is_none()) {
            return self.units.target_above(target, series.tally.scatter, TIES);
        }
        let least = series.curve(LEAST_PENALTY)?.residual;
        let reason = "the values fixed at the ends, and any tied points, allow";
        let spare = self.units.target_above(target, least + series.tally.scatter, reason)?;
        Ok(if spare > 0.0 { least + spare } else { 0.0 })
    }

    /// What the caller's penalty is multiplied by in the chain's units.
    fn log_penalty_unit(self, series: Series) -> f64 {
        2.0 * self.units.sigma().ln() - (2 * series.chain.states - 1) as f64 * self.range.ln()
    }

    pub(super) fn callers_penalty(self, series: Series, penalty: f64) -> f64 {
        if penalty > LEAST_PENALTY { (penalty.ln() - self.log_penalty_unit(series)).exp() } else { 0.0 }
    }

    /// The variance of the noise beside a fit with this residual and freedom. None if nothing is left to tell.
    pub(super) fn variance(
        self,
        series: Series,
        residual: f64,
        freedom: f64,
        noise: Option<f64>,
    ) -> Result<Option<f64>> {
        let spare = series.spare(freedom);
        let share = spare / series.tally.independent as f64;
        let own = variance_from(residual + series.tally.scatter, spare).filter(|_| share >= LEAST_SPARE_SHARE);
        let is_doubtful = matches!(self.smoothing, Smoothing::Reml | Smoothing::Gcv) && share < SAFE_SPARE_SHARE;
        Ok(match if is_doubtful { series.noise()? } else { noise } {
            Some(best) if !own.is_some_and(|own| AGREEMENT.contains(&(own / best))) => Some(best),
            _ => own,
        })
    }
}
