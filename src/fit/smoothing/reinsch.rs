//! Reinsch's own problem: the smoothest curve whose residual does not exceed a bound.

use super::{Series, TOO_STIFF};
use crate::column::Column;
use crate::error::{Result, representable};
use crate::fit::points::Ordinates;
use crate::fit::pooling::Tally;
use crate::linalg::filter::{Chain, gap};
use crate::memory;

/// The coefficients of 1, h, h^2 and h^3 at each point, with h measured from it.
///
/// x is strictly monotone, either way, and has two points or more. All inputs are finite.
pub(crate) fn pieces(x: Column, y: Ordinates, deviations: Column, bound: f64) -> Result<Vec<[f64; 4]>> {
    let range = x.at(x.len() - 1) - x.at(0);
    let per_x = 1.0 / range;
    representable(&[range, per_x])?;
    let gaps = memory::collect((1..x.len()).map(|index| gap(x.at(index - 1), x.at(index), per_x, 2)))?;
    let values = memory::collect(y.values.iter().map(|value| y.scaling.apply(value)))?;
    // The unit of deviation makes the bound 1, or more if the smallest deviation would exceed 1.
    // Then beyond the clamp a point is either exact or of no account.
    let least = deviations.iter().map(f64::abs).filter(|&deviation| deviation > 0.0).fold(f64::MAX, f64::min);
    let per_unit = bound.sqrt() * y.scaling.factor;
    let (per_unit, target) = if least * per_unit > 1.0 && least < f64::MAX {
        (1.0 / least, (least * per_unit).powi(2).min(1e30))
    } else {
        (per_unit, 1.0)
    };
    let variance = |deviation: f64| (deviation * per_unit.min(f64::MAX)).powi(2).clamp(1e-60, 1e60);
    let variances = memory::collect(deviations.iter().map(variance))?;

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
    Ok(curve.into_powers(y.scaling, per_x, is_straight))
}
