//! The default rule. REML can take a fast cycle for noise, and GCV noise for signal; with the
//! noise known, neither fails. So the noise is estimated first, by the degree that fits best.

use super::Series;
use super::excerpt::{self, Excerpt};
use super::minimum::Minimum;
use super::survey::{Criterion, Survey};
use crate::error::{ErrorKind, Result};
use crate::linalg::filter::{Chain, FREE_ENDS};

/// Degrees 3, 5 and 7.
const TRIAL_STATES: [usize; 3] = [2, 3, 4];

/// Close to interpolation, cross-validation rests on the few closest pairs of points, which can agree
/// by chance. So this share of the degrees of freedom, and at least one, counts as used.
const RESERVE: f64 = 0.02;

/// A fit that uses a smaller share of the degrees of freedom leaves little but noise, whatever its degree.
const SMALL_SHARE: f64 = 1.0 / 3.0;

/// An excerpt has missed something if all the data are predicted with so many times its mean square error.
const UNLIKE: f64 = 2.0;

/// The likelihood's penalty stands unless its Cp is so much above the least.
const TOLERATED_RISK: f64 = 2.0;

/// A degree's claim to have found the noise.
struct Estimate {
    states: usize,
    penalty: f64,
    rate: f64,
    variance: f64,
    share_used: f64,
}

fn better(first: Option<Estimate>, second: Option<Estimate>) -> Option<Estimate> {
    [first, second].into_iter().flatten().min_by(|a, b| a.rate.total_cmp(&b.rate))
}

/// Gaps that suit the fit's own degree can be too short for a higher one.
fn unless_numerical(trial: Result<Option<Estimate>>) -> Result<Option<Estimate>> {
    trial.or_else(|error| if error.kind() == ErrorKind::Numerical { Ok(None) } else { Err(error) })
}

impl Survey<'_> {
    fn estimate(&mut self) -> Result<Option<Estimate>> {
        let series = self.series;
        if series.spare(series.chain.unpenalised()) < 2.0 || series.sites_to_fit() < series.chain.unpenalised() {
            return Ok(None);
        }
        let best = self.minimise(series.cautious_cross_validation())?;
        self.estimate_at(best)
    }

    /// None unless cross-validation has a minimum much like the excerpt's.
    fn estimate_like(&mut self, of_excerpt: Estimate) -> Result<Option<Estimate>> {
        // The rate is the logarithm of the mean square error of prediction, over the number of points.
        let expected = of_excerpt.rate + (excerpt::SITES as f64 / self.series.tally.independent as f64).ln();
        let criterion = self.series.cautious_cross_validation();
        let best = self.minimise_near(criterion, of_excerpt.penalty, expected + UNLIKE.ln())?;
        best.map_or(Ok(None), |best| self.estimate_at(best))
    }

    fn estimate_at(&mut self, best: Minimum) -> Result<Option<Estimate>> {
        let series = self.series;
        let freedom = self.at(best.at, |score| score.degrees_of_freedom)?;
        let residual =
            self.at(best.at, |score| (score.residual + series.tally.scatter + series.tally.rounding).ln())?;
        let variance = residual.exp() / series.spare(freedom + 1.0);
        Ok((variance > 0.0 && variance.is_finite()).then(|| Estimate {
            states: series.chain.states,
            penalty: self.on_lattice(best.at),
            rate: best.value,
            variance,
            share_used: freedom / series.tally.independent as f64,
        }))
    }

    /// The variance of the noise in scaled units. None if there are too few points to tell.
    pub(super) fn noise(&mut self) -> Result<Option<f64>> {
        let mut best = self.estimate()?;
        if best.as_ref().is_none_or(|own| own.share_used > SMALL_SHARE) {
            best = better(best, self.series.estimate_by_another_degree()?);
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
    fn cautious_cross_validation(self) -> Criterion {
        Criterion::CrossValidation((RESERVE * self.tally.sites as f64).max(1.0))
    }

    fn with_states(self, states: usize) -> Self {
        Self { chain: Chain { states, ends: &FREE_ENDS, ..self.chain }, ..self }
    }

    /// A long series takes the degree and a first penalty from an excerpt, if all the data bear that out.
    fn estimate_by_another_degree(self) -> Result<Option<Estimate>> {
        let search = |series: Series| {
            TRIAL_STATES.into_iter().filter(|&states| states != self.chain.states).try_fold(None, |best, states| {
                Ok(better(best, unless_numerical(Survey::new(series.with_states(states)).estimate())?))
            })
        };
        if let Some(excerpt) = Excerpt::new(self)?
            && let Some(guess) = search(excerpt.series(self))?
            && let Some(found) = unless_numerical(Survey::new(self.with_states(guess.states)).estimate_like(guess))?
        {
            return Ok(Some(found));
        }
        search(self)
    }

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
