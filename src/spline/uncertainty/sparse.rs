//! Fewer sites that give nearly the same standard errors, for a spline that smooths over many.

use crate::error::Result;
use crate::linalg::filter::Chain;
use crate::linalg::filter::thinning::Thinned;
use crate::memory;

/// In bins of this share of the bandwidth, the errors of values change by about one part in 1e7.
const BIN_WIDTH: f64 = 0.125;

/// With fewer sites in all, or for each degree of freedom, there is too little to gain.
const FEWEST_SITES: usize = 2000;
const FEWEST_FOR_EACH_FREEDOM: f64 = 120.0;

/// The share of a gap by which rounding may change it.
const MISPLACEMENT: f64 = 1e-3;

/// Both are empty if there are none. The first and last site are the chain's own.
#[derive(Clone, Copy)]
pub(crate) struct Sparse<'a> {
    pub sites: &'a [f64],
    pub variances: &'a [f64],
}

impl Sparse<'_> {
    pub(crate) const NONE: Self = Self { sites: &[], variances: &[] };

    /// The sites and the variances, for a chain on these sites and a fit with this penalty and freedom.
    pub(crate) fn arrays(chain: Chain, sites: &[f64], penalty: f64, freedom: f64) -> Result<Option<[Vec<f64>; 2]>> {
        if sites.len() < FEWEST_SITES || (sites.len() as f64) < FEWEST_FOR_EACH_FREEDOM * freedom {
            return Ok(None);
        }
        let Some(Thinned { gaps, variances, .. }) = Thinned::new(chain, &[], penalty, BIN_WIDTH)? else {
            return Ok(None);
        };
        let (first, last, mut passed) = (sites[0], sites[sites.len() - 1], 0.0);
        let mut sparse = memory::collect((0..gaps.len() + 1).map(|site| {
            passed += gaps.get(site.wrapping_sub(1)).unwrap_or(&0.0);
            first + (last - first) * passed
        }))?;
        sparse[gaps.len()] = last;
        // Far from zero, or in a tight cluster, x has too few digits to place them.
        let is_kept =
            |(pair, gap): (&[f64], &f64)| ((pair[1] - pair[0]) / (last - first) - gap).abs() < MISPLACEMENT * gap;
        Ok(sparse.windows(2).zip(&gaps).all(is_kept).then_some([sparse, variances]))
    }
}
