//! The sites at which a shaped fit needs a knot.

use crate::error::Result;
use crate::fit::quantile::size_quantile;
use crate::linalg::filter::{Chain, MAX_STATES, UNOBSERVED};
use crate::memory;

/// An interval's flexibility is its width over the curve's wavelength, to the power `2m`. Knots that
/// would make it less than this, for each `m`, change the curve by about 1e-4 of the data's range, and
/// are left out.
const LEAST_FLEXIBILITIES: [f64; MAX_STATES] = [1e-8, 1e-4, 1e-7, 1e-8, 1e-8, 1e-8];

/// A cubic that would still have more than so many knots keeps fewer, up to this flexibility, which is a fifth
/// of a bandwidth. With so many bandwidths to share the range, that changes it no more.
const ENOUGH_KNOTS: f64 = 120.0;
const COARSEST: f64 = 1.5e-3;

/// That holds only if the noise averages out, over at least so many sites in an interval,
const SITES_IN_COARSEST: f64 = 2.0;

/// and if their variances are within this factor. A light site follows every error in its neighbours' slopes.
const ALIKE: f64 = 10.0;

/// As the ratio of the variances' outer deciles grows beyond this, the least flexibility falls in proportion.
const UNEVEN: f64 = 100.0;

/// With fewer sites, knots cost little, and are kept down to this flexibility, at which rounding starts to tell.
const MANY: f64 = 500.0;
const STIFFEST: f64 = 1e-10;

/// Only a more flexible interval can ripple against a bound.
const WIDE: f64 = 1e-2;

/// Beside one, a knot is kept down to this share of the usual flexibility: nearly tied knots let the curve leave its bound sharply.
const BESIDE_WIDE: f64 = 1e-4;

pub(super) struct Knots {
    /// The interior ones.
    pub knots: Vec<f64>,
    /// For each interval.
    pub is_wide: Vec<bool>,
    /// Whether the sites' variances are alike.
    pub weighs_alike: bool,
}

impl Knots {
    pub(super) fn new(chain: Chain, sites: &[f64], variances: &[f64], penalty: f64) -> Result<Self> {
        let (degree, per_penalty) = (2 * chain.states - 1, 1.0 / penalty);
        let weights = memory::collect(variances.windows(2).map(|pair| 1.0 / pair[0].min(pair[1])))?;
        let weights = &weights[..];
        let flexibility =
            |weight: f64, width: f64| (0..degree).fold(weight, |product, _| product * width) * per_penalty;
        // For the cubic, two even gaps are 16 times as flexible as one that just falls short.
        let wide = |least: f64| WIDE.max(16.0 * least);
        // The site that ends each interval, and the interval's flexibility.
        let intervals = |least: f64| {
            let (mut width, mut gathered, mut behind) = (0.0, 0.0, 0.0);
            (0..chain.gaps.len()).filter_map(move |step| {
                (width, gathered) = (width + chain.gaps[step], gathered + weights[step]);
                let own = flexibility(gathered, width);
                let ahead = || chain.gaps.get(step + 1).map_or(0.0, |&gap| flexibility(weights[step + 1], gap));
                let is_kept = own >= least
                    || (own >= (BESIDE_WIDE * least).max(STIFFEST) && f64::max(behind, ahead()) >= wide(least));
                is_kept.then(|| {
                    (width, gathered, behind) = (0.0, 0.0, own);
                    (sites[step + 1], own)
                })
            })
        };
        let smallest = variances.iter().copied().fold(f64::INFINITY, f64::min);
        let weighs_alike = variances.iter().all(|&variance| variance <= ALIKE * smallest || variance >= UNOBSERVED);
        let few = (sites.len() as f64 / MANY).min(1.0).powi(3);
        let evenness = if weighs_alike { 1.0 } else { (UNEVEN / decile_ratio(variances)?).min(1.0) };
        let mut least = (few * evenness * LEAST_FLEXIBILITIES[chain.states - 1]).max(STIFFEST);
        if degree == 3 && weighs_alike {
            let count = intervals(least).count() as f64;
            // The number of intervals falls as the fourth root of their flexibility.
            let excess = (count / ENOUGH_KNOTS).powi(4);
            let coarse = (excess * least).min(few * COARSEST);
            if coarse > least {
                let filling = sites.len() as f64 / (SITES_IN_COARSEST * intervals(coarse).count() as f64);
                least = (coarse * filling.min(1.0).powi(4)).max(least);
            }
        }
        let (mut knots, mut is_wide) = (Vec::new(), Vec::new());
        for (knot, flexibility) in intervals(least) {
            memory::push(&mut knots, knot)?;
            memory::push(&mut is_wide, flexibility >= wide(least))?;
        }
        // The last is the end itself, or too close to it.
        if knots.pop().is_none() {
            memory::push(&mut is_wide, true)?;
        }
        Ok(Self { knots, is_wide, weighs_alike })
    }
}

fn decile_ratio(variances: &[f64]) -> Result<f64> {
    let mut variances = memory::copy(variances)?;
    Ok(size_quantile(&mut variances, 0.9) / size_quantile(&mut variances, 0.1))
}
