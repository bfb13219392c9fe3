//! Reinsch's own problem: the smoothest curve whose residual does not exceed a bound.

use super::{Powers, Series, TOO_STIFF};
use crate::column::{BLOCK, Column, blocks};
use crate::error::{Result, representable};
use crate::fit::points::Ordinates;
use crate::fit::pooling::Tally;
use crate::linalg::filter::{Chain, gap};
use crate::memory;
use crate::simd::Extent;

pub(crate) struct Pieces {
    states: Vec<[f64; 4]>,
    powers: Powers,
}

impl Pieces {
    /// The coefficients of 1, h, h^2 and h^3 at each point, with h measured from it. They are made [`BLOCK`]
    /// points at a time, and so pass through the cache only once.
    pub(crate) fn try_for_each(mut self, mut take: impl FnMut(&[[f64; 4]]) -> Result<()>) -> Result<()> {
        self.states.chunks_mut(BLOCK).try_for_each(|block| {
            self.powers.apply(block);
            take(block)
        })
    }
}

/// A function of each element and the one `lag` further on, in loops that the compiler vectorises.
fn mapped(column: Column, lag: usize, function: impl Fn(f64, f64) -> f64) -> Result<Vec<f64>> {
    let (mut results, mut buffer) = (memory::with_capacity(column.len() - lag)?, [0.0; BLOCK + 1]);
    for range in blocks(0..column.len() - lag) {
        let block = column.block(range.start..range.end + lag, &mut buffer);
        results.extend(block.iter().zip(&block[lag..]).map(|(&own, &later)| function(own, later)));
    }
    Ok(results)
}

/// x is strictly monotone, either way, and has two points or more. All inputs are finite, and `extent`
/// is that of the deviations.
pub(crate) fn pieces(x: Column, y: Ordinates, deviations: Column, extent: Extent, bound: f64) -> Result<Pieces> {
    let range = x.at(x.len() - 1) - x.at(0);
    let per_x = 1.0 / range;
    representable(&[range, per_x])?;
    let gaps = mapped(x, 1, |from, to| gap(from, to, per_x, 2))?;
    let values = mapped(y.values, 0, |value, _| y.scaling.apply(value))?;
    // The unit of deviation makes the bound 1, or more if the smallest deviation would exceed 1.
    // Then beyond the clamp a point is either exact or of no account.
    let sizes = deviations.iter().map(f64::abs).filter(|&deviation| deviation > 0.0);
    let least = if extent.min > 0.0 { extent.min } else { sizes.fold(f64::MAX, f64::min) };
    let per_unit = bound.sqrt() * y.scaling.factor;
    let (per_unit, target) = if least * per_unit > 1.0 && least < f64::MAX {
        (1.0 / least, (least * per_unit).powi(2).min(1e30))
    } else {
        (per_unit, 1.0)
    };
    let variance = |deviation: f64| (deviation * per_unit.min(f64::MAX)).powi(2).clamp(1e-60, 1e60);
    let variances = mapped(deviations, 0, |deviation, _| variance(deviation))?;

    let series = Series { chain: Chain::new(2, &gaps, &variances), values: &values, tally: Tally::untied(&variances) };
    let curve = |penalty: f64| series.cubic(penalty);
    let (penalty, curve) = if bound > 0.0 { series.curve_for_residual(target, curve)? } else { (0.0, curve(0.0)?) };
    let is_straight = penalty == series.straightening_penalty();
    let unpinned = deviations.iter().zip(&variances).filter(|(deviation, _)| *deviation != 0.0);
    let excess = curve.residual.sqrt() - target.sqrt();
    let miss = if is_straight || bound == 0.0 { excess } else { excess.abs() } - 5e-7 * target.sqrt();
    if miss > 0.0 && miss > 16.0 * f64::EPSILON * unpinned.map(|(_, variance)| 1.0 / variance).sum::<f64>().sqrt() {
        return Err(TOO_STIFF.into());
    }
    Ok(Pieces { states: curve.derivatives, powers: Powers { scaling: y.scaling, per_x, is_straight } })
}
