//! The default rule. REML can take a fast cycle for noise, and GCV noise for signal; with the
//! noise known, neither fails. So the noise is estimated first, by the degree that fits best.

use super::Series;
use super::survey::{Criterion, Survey};
use crate::error::{ErrorKind, Result};
use crate::linalg::filter::{Chain, FREE_ENDS};

/// Degrees 3, 5 and 7.
const TRIAL_STATES: [usize; 3] = [2, 3, 4];

/// Close to interpolation, cross-validation rests on the few closest pairs of points, which can agree
/// by chance. So this share of the degrees of freedom, and at least one, counts as used.
const RESERVE: f64 = 0.02;

/// A fit that uses a smaller share of the degrees of freedom leaves little but noise, whatever its degree.
const SMALL_SHARE: f64 = 0.1;

/// The likelihood's penalty stands unless its Cp is so much above the least.
const TOLERATED_RISK: f64 = 2.0;

/// A degree's claim to have found the noise.
struct Estimate {
    rate: f64,
    variance: f64,
    share_used: f64,
}

impl Survey<'_> {
    fn estimate(&mut self) -> Result<Option<Estimate>> {
        let series = self.series;
        if series.spare(series.chain.unpenalised()) < 2.0 || series.sites_to_fit() < series.chain.unpenalised() {
            return Ok(None);
        }
        let best = self.minimise(Criterion::CrossValidation((RESERVE * series.tally.sites as f64).max(1.0)))?;
        let freedom = self.at(best.at, |score| score.degrees_of_freedom)?;
        let residual =
            self.at(best.at, |score| (score.residual + series.tally.scatter + series.tally.rounding).ln())?;
        let variance = residual.exp() / series.spare(freedom + 1.0);
        let share_used = freedom / series.tally.independent as f64;
        Ok((variance > 0.0 && variance.is_finite()).then_some(Estimate { rate: best.value, variance, share_used }))
    }

    /// The variance of the noise in scaled units. None if there are too few points to tell.
    pub(super) fn noise(&mut self) -> Result<Option<f64>> {
        let (mut best, series) = (self.estimate()?, self.series);
        if best.as_ref().is_none_or(|own| own.share_used > SMALL_SHARE) {
            for states in TRIAL_STATES.into_iter().filter(|&states| states != series.chain.states) {
                let chain = Chain { states, ends: &FREE_ENDS, ..series.chain };
                let trial = match Survey::new(Series { chain, ..series }).estimate() {
                    // Gaps that suit the fit's own degree can be too short for a higher one.
                    Err(error) if error.kind() == ErrorKind::Numerical => None,
                    trial => trial?,
                };
                best = [best, trial].into_iter().flatten().min_by(|a, b| a.rate.total_cmp(&b.rate));
            }
        }
        Ok(best.map(|best| best.variance))
    }

    /// The likelihood's choice varies least from sample to sample, and Cp catches it where the
    /// curve is unlike the prior.
    pub(super) fn penalty_for_noise(&mut self, variance: f64) -> Result<f64> {
        let (series, variance) = (self.series, variance.max(self.series.least_variance()));
        let (likeliest, risk) = (self.minimise(Criterion::Likelihood(Some(variance)))?, Criterion::Risk(variance));
        let safest = self.minimise(risk)?;
        let is_risky = self.at(likeliest.at, |score| risk.rate(series, score))? > safest.value + TOLERATED_RISK;
        Ok(self.penalty(if is_risky { safest.at } else { likeliest.at }))
    }
}

impl Series<'_> {
    /// That of the data's own rounding errors.
    fn least_variance(self) -> f64 {
        self.tally.rounding / self.tally.points as f64
    }

    /// The default rule with the cubic's own estimate of the noise: its penalty, at most the one that
    /// starts a survey, and the derivatives at the sites.
    pub(crate) fn quick_cubic(self) -> Result<(f64, Vec<[f64; 4]>)> {
        let mut survey = Survey::new(self);
        let heaviest = survey.on_lattice(0.0);
        let penalty =
            survey.estimate()?.map_or(Ok(heaviest), |own| survey.penalty_for_noise(own.variance))?.min(heaviest);
        Ok((penalty, self.cubic(penalty)?.derivatives))
    }

    /// The variance of the noise in scaled units. None if there are too few points to tell.
    pub(crate) fn noise(self) -> Result<Option<f64>> {
        Survey::new(self).noise()
    }
}
