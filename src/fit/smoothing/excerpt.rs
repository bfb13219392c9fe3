//! A few stretches of a long series. For light penalties, which see only a site's neighbours, they stand for all of it.

use super::Series;
use crate::error::Result;
use crate::fit::pooling::Tally;
use crate::linalg::filter::Chain;
use crate::memory;

const STRETCHES: usize = 8;
const SITES_IN_STRETCH: usize = 48;
pub(super) const SITES: usize = STRETCHES * SITES_IN_STRETCH;

/// In a shorter series, an excerpt that fails would cost more than one that serves could save.
const SHORTEST: usize = 5 * SITES;

pub(super) struct Excerpt {
    gaps: Vec<f64>,
    variances: Vec<f64>,
    values: Vec<f64>,
}

impl Excerpt {
    /// None if the series is short, or the noise is correlated.
    pub(super) fn new(Series { chain, values, .. }: Series) -> Result<Option<Self>> {
        if values.len() < SHORTEST || !chain.carries.is_empty() {
            return Ok(None);
        }
        let middle = |stretch: usize| (2 * stretch + 1) * (values.len() / (2 * STRETCHES));
        let site = |index: usize| middle(index / SITES_IN_STRETCH) - SITES_IN_STRETCH / 2 + index % SITES_IN_STRETCH;
        let picked = |all: &[f64]| memory::collect((0..SITES).map(|index| all[site(index)]));
        let gaps = memory::collect((1..SITES).map(|index| chain.gaps[site(index - 1)..site(index)].iter().sum()))?;
        Ok(Some(Self { gaps, variances: picked(chain.variances)?, values: picked(values)? }))
    }

    /// With free ends, and without what the tied points of the whole say about the noise.
    pub(super) fn series(&self, whole: Series) -> Series<'_> {
        let share = SITES as f64 / whole.tally.sites as f64;
        let (weight, rounding) = (share * whole.tally.weight, share * whole.tally.rounding);
        Series {
            chain: Chain::new(whole.chain.states, &self.gaps, &self.variances),
            values: &self.values,
            tally: Tally { points: SITES, independent: SITES, sites: SITES, scatter: 0.0, weight, rounding },
        }
    }
}
