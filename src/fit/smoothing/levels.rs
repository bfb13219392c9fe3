//! Rates heavy penalties on ever fewer sites, so that a search seldom passes over all the data.

use super::Series;
use super::log_product::sum_of_logarithms;
use super::score::Score;
use crate::error::Result;
use crate::linalg::filter::Chain;
use crate::linalg::filter::thinning::Thinned;
use crate::memory;

/// With fewer sites, a pass is too short to be worth sparing.
const FEWEST_SITES: usize = 512;

/// In bins of this share of the bandwidth, a criterion errs by about a hundredth of its own sampling error.
const BIN_WIDTH: f64 = 1.0 / 3.0;

/// In bins of so many bandwidths, it still shows whether a criterion rises, and about where a root is.
const LOOSE_BIN_WIDTH: f64 = 3.0;

/// The least mean number of sites in a bin that is worth its making, and the growth from each level to the next.
pub(super) const SMALLEST_BIN: f64 = 8.0;
pub(super) const GROWTH: f64 = 4.0;

/// A level with fewer sites is the last.
const ENOUGH_SITES: usize = 256;

struct Level {
    least_penalty: f64,
    /// Its scatter includes that of the finer levels.
    thinned: Thinned,
    /// Takes its logarithm of the determinant to that of the whole series.
    correction: Option<f64>,
}

pub(super) struct Levels<'a> {
    series: Series<'a>,
    /// The finest first.
    levels: Vec<Level>,
    baseline: Option<f64>,
}

impl<'a> Levels<'a> {
    pub(super) fn none(series: Series<'a>) -> Self {
        Self { series, levels: Vec::new(), baseline: None }
    }

    /// The finest has about `first_bin` sites in a bin.
    pub(super) fn new(series: Series<'a>, first_bin: f64) -> Result<Self> {
        let (mut levels, sites) = (Vec::<Level>::new(), series.values.len());
        let mut share = first_bin / sites as f64;
        while sites >= FEWEST_SITES && share < 1.0 {
            let finer = levels.last().map_or(series, |level| level.applied_to(series));
            if finer.values.len() < ENOUGH_SITES {
                break;
            }
            // Half a site more keeps even bins from hanging on a rounding error.
            let bandwidth = (share + 0.5 / sites as f64) / BIN_WIDTH;
            let least_penalty = series.tally.weight * bandwidth.powi(2 * series.chain.states as i32);
            if let Some(mut thinned) = Thinned::new(finer.chain, finer.values, least_penalty, BIN_WIDTH)? {
                thinned.scatter += levels.last().map_or(0.0, |level| level.thinned.scatter);
                memory::push(&mut levels, Level { least_penalty, thinned, correction: None })?;
            }
            share *= GROWTH;
        }
        Ok(Self { series, levels, baseline: None })
    }

    /// The lightest penalty that is rated without a pass over all the data.
    pub(super) fn least_penalty(&self) -> f64 {
        self.levels.first().map_or(f64::INFINITY, |level| level.least_penalty)
    }

    /// The lightest of which the finest level gives any idea.
    pub(super) fn loosest_penalty(&self) -> f64 {
        self.least_penalty() * (BIN_WIDTH / LOOSE_BIN_WIDTH).powi(2 * self.series.chain.states as i32)
    }

    /// The coarsest level that suits all the penalties, or else the finest.
    pub(super) fn choose(&self, penalties: [f64; 4]) -> usize {
        let suits = |level: &Level| penalties.iter().all(|&penalty| penalty >= level.least_penalty);
        self.levels.iter().rposition(suits).unwrap_or(0)
    }

    /// Estimates, from the level that `choose` gives. There must be one.
    pub(super) fn scores(&mut self, penalties: [f64; 4]) -> Result<[Score; 4]> {
        let (series, chosen) = (self.series, self.choose(penalties));
        let (whole, level) = (*self.baseline.get_or_insert_with(|| baseline(series.chain)), &mut self.levels[chosen]);
        let correction = *level.correction.get_or_insert_with(|| whole - baseline(level.thinned.chain(series.chain)));
        Ok(level.applied_to(series).scores(penalties)?.map(|score| Score {
            residual: score.residual + level.thinned.scatter,
            objective: score.objective + level.thinned.scatter,
            log_determinant: score.log_determinant + correction,
            ..score
        }))
    }

    /// The same for the residuals alone.
    pub(super) fn residuals(&self, penalties: [f64; 4]) -> Result<[f64; 4]> {
        let level = &self.levels[self.choose(penalties)];
        Ok(level.applied_to(self.series).residuals(penalties)?.map(|residual| residual + level.thinned.scatter))
    }
}

impl Level {
    fn applied_to<'a>(&'a self, series: Series<'a>) -> Series<'a> {
        Series { chain: self.thinned.chain(series.chain), values: &self.thinned.values, ..series }
    }
}

/// The part of a score's logarithm of the determinant that depends on how the chain is laid out, rather than
/// on what it says about the curve. That is the noise's in covariance form, and the bends' in information form.
fn baseline(chain: Chain) -> f64 {
    if chain.is_plain_cubic() {
        return sum_of_logarithms(chain.variances) - 2.0 * chain.gaps[0].ln();
    }
    let of_one_gap: f64 = (0..chain.states).map(|bend| ((2 * bend + 1) as f64).ln()).sum();
    chain.states as f64 * sum_of_logarithms(chain.gaps) - chain.gaps.len() as f64 * of_one_gap
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fit::pooling::Tally;
    use crate::linalg::filter::thinning::FEWEST_STATES;

    #[test]
    fn every_level_rates_its_least_penalty_as_the_whole_series_does() {
        let (mut rng, sites) = (fastrand::Rng::with_seed(1), 5000);
        let gaps: Vec<f64> = (0..sites).map(|_| 2.0 * rng.f64() / sites as f64).collect();
        let variances: Vec<f64> = (0..sites).map(|_| 1.0 + 3.0 * rng.f64()).collect();
        let wave = |site: usize| (std::f64::consts::TAU * site as f64 / sites as f64).sin();
        let values: Vec<f64> = (0..sites).map(|site| wave(site) + (rng.f64() - 0.5) * variances[site].sqrt()).collect();
        for (states, gaps) in [(1, &gaps[1..]), (2, &gaps[1..]), (2, &gaps[..]), (3, &gaps[1..]), (4, &gaps[..])] {
            let chain = Chain::new(states, gaps, &variances);
            let series = Series { chain, values: &values, tally: Tally::untied(&variances) };
            let mut levels = Levels::new(series, SMALLEST_BIN).unwrap();
            assert_eq!(levels.levels.is_empty(), states < FEWEST_STATES);
            for level in 0..levels.levels.len() {
                let penalty = levels.levels[level].least_penalty;
                let (quick, whole) = (levels.scores([penalty; 4]).unwrap()[0], series.score(penalty).unwrap());
                // In units of the deviance, with the noise's variance of 1/12.
                let misses = [
                    12.0 * (quick.residual - whole.residual),
                    12.0 * (quick.objective - whole.objective),
                    quick.log_determinant - whole.log_determinant,
                    quick.degrees_of_freedom - whole.degrees_of_freedom,
                ];
                let sampling_error =
                    (12.0 * whole.objective - 0.95 * sites as f64).max(whole.degrees_of_freedom).sqrt();
                assert!(misses.iter().all(|miss| miss.abs() < 0.03 * sampling_error), "{states}, {level}: {misses:?}");
            }
        }
    }
}
