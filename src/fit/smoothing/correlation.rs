//! First-order autoregressive noise: each site's is a factor times the last one's, plus new noise.
//!
//! The correlation is given for the median gap, and a gap `k` times as long has its `k`-th power.

use super::Series;
use super::minimum;
use super::rules::Rule;
use super::survey::{Criterion, Survey};
use crate::error::Result;
use crate::fit::Smoothing;
use crate::fit::pooling::{Pooled, Tally};
use crate::fit::quantile::size_quantile;
use crate::linalg::filter::Chain;
use crate::memory;

/// Shorter gaps, in units of the median, count as this: no two readings have quite the same noise.
const SHORTEST_LAG: f64 = 0.01;

/// Noise does not carry over to or from a point whose variance differs by more, such as a pinned one.
const WIDEST_VARIANCE_RATIO: f64 = 1e6;

/// The search is in `atanh(correlation)`, on a ladder from -0.83 to 0.995.
const FIRST_RUNG: f64 = -1.2;
const RUNGS: i32 = 8;
const RUNG: i32 = 6 * minimum::COARSE;
const STEP: f64 = 0.0125;

/// The weight of a weak prior against negative correlations, which few points can suggest by chance,
/// and which would shrink the standard errors.
const CAUTION: f64 = 4.0;

/// The chain's variances and carries for one correlation.
pub(super) struct Whitening {
    pub correlation: f64,
    variances: Vec<f64>,
    carries: Vec<f64>,
    weight: f64,
}

/// Tied points share their noise, so each site counts as one reading.
pub(super) struct Readings<'a> {
    series: Series<'a>,
    variances: Vec<f64>,
    median_gap: f64,
}

impl<'a> Readings<'a> {
    pub(super) fn new(series: Series<'a>, pooled: &Pooled) -> Result<Self> {
        let ties = pooled.sites.groups().map(|points| points.len() as f64);
        let variances = memory::collect(ties.zip(&pooled.variances).map(|(count, variance)| count * variance))?;
        let median_gap = size_quantile(&mut memory::copy(series.chain.gaps)?, 0.5);
        Ok(Self { series, variances, median_gap })
    }

    pub(super) fn whitening(&self, correlation: f64) -> Result<Whitening> {
        let (mut variances, mut carries) = (memory::copy(&self.variances)?, memory::zeros(self.variances.len() - 1)?);
        // A negative correlation has no meaning over less than one gap.
        let (shortest, logarithm) = (if correlation < 0.0 { 1.0 } else { SHORTEST_LAG }, correlation.abs().ln());
        for (step, gap) in self.series.chain.gaps.iter().enumerate() {
            let ratio = self.variances[step + 1] / self.variances[step];
            if ratio.max(1.0 / ratio) <= WIDEST_VARIANCE_RATIO {
                let exponent = logarithm * (gap / self.median_gap).max(shortest);
                carries[step] = exponent.exp().copysign(correlation) * ratio.sqrt();
                variances[step + 1] *= -(2.0 * exponent).exp_m1();
            }
        }
        let weight = self.series.tally.weight * ((1.0 - correlation) / (1.0 + correlation)).max(1.0);
        Ok(Whitening { correlation, variances, carries, weight })
    }

    /// The correlation with the best restricted likelihood. Unless the rule fixes the penalty, that
    /// is chosen by the likelihood too.
    pub(super) fn estimate(&self, rule: Rule) -> Result<f64> {
        if self.series.sites_to_fit() < self.series.chain.unpenalised().max(0.0) + 2.0 {
            return Ok(0.0);
        }
        let correlation = |at: f64| (FIRST_RUNG + at * STEP).tanh();
        let mut rates = |points: [i32; 4]| {
            let mut rates = [0.0; 4];
            for (rate, at) in rates.iter_mut().zip(points) {
                *rate = self.deviance(correlation(at.into()), rule)?;
            }
            Ok(rates)
        };
        let mut ladder = [0.0; RUNGS as usize];
        for (pass, values) in (0..).zip(ladder.chunks_exact_mut(4)) {
            values.copy_from_slice(&rates([0, 1, 2, 3].map(|lane| (4 * pass + lane) * RUNG))?);
        }
        let best = minimum::lowest(&ladder, RUNG, &mut rates)?;
        Ok(if best.value.is_finite() { correlation(best.at) } else { 0.0 })
    }

    fn deviance(&self, correlation: f64, rule: Rule) -> Result<f64> {
        let whitening = self.whitening(correlation)?;
        let series = whitening.applied_to(self.series);
        let known = (rule.smoothing == Smoothing::KnownNoise).then(|| rule.units.known_variance(series.tally));
        let criterion = Criterion::Likelihood(known);
        let rate = if rule.smoothing.is_from_the_data() {
            Survey::new(series).minimise(criterion)?.value
        } else {
            criterion.rate(series, series.score(rule.choose(series)?.penalty)?)
        };
        let new_noise = whitening.variances.iter().zip(&self.variances).map(|(new, whole)| (new / whole).ln());
        let points = if known.is_some() { 1.0 } else { series.spare(series.chain.unpenalised()) };
        Ok(rate * points + new_noise.sum::<f64>() - CAUTION * correlation.ln_1p())
    }
}

impl Whitening {
    pub(super) fn applied_to<'a>(&'a self, series: Series<'a>) -> Series<'a> {
        let chain = Chain { variances: &self.variances, carries: &self.carries, ..series.chain };
        let sites = series.tally.sites;
        let tally = Tally { points: sites, independent: sites, scatter: 0.0, weight: self.weight, ..series.tally };
        Series { chain, tally, ..series }
    }
}
