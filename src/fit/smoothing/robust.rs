//! Finds outliers, by refitting with weights that first tame large residuals (Huber) and then
//! ignore them (Tukey's bisquare).

use super::Series;
use super::rules::Rule;
use crate::error::Result;
use crate::fit::Smoothing;
use crate::fit::observations::{Observations, Sites};
use crate::fit::pooling::Pooled;
use crate::memory;

const HUBER_ROUNDS: usize = 6;
const MOST_ROUNDS: usize = 40;

/// The usual constants for 95% efficiency, and the median size of a standard normal deviate.
const HUBER_CORNER: f64 = 1.345;
const BISQUARE_REACH: f64 = 4.685;
const MEDIAN_DEVIATE: f64 = 0.6745;

/// In standard deviations. One good point in 16,000 lies further out.
const REJECTION: f64 = 4.0;

/// The factor on each point's weight: 0 for an outlier and 1 for the rest.
pub(super) fn trust(data: &Observations, sites: &Sites, y: &[f64], states: usize, rule: Rule) -> Result<Vec<f64>> {
    // Cross-validation is apt to chase the outliers, and so to hide them.
    let rule = if rule.smoothing.is_from_the_data() { Rule { smoothing: Smoothing::Reml, ..rule } } else { rule };
    let mut trust = memory::filled(1.0, y.len())?;
    let (mut misses, mut sizes) = (memory::zeros(y.len())?, memory::zeros(y.len())?);
    let mut last_scale = f64::INFINITY;
    for round in 0..MOST_ROUNDS {
        let pooled = Pooled::new(data, sites, y, Some(&trust))?;
        let series = Series::new(states, &pooled);
        let penalty = rule.choose(series)?.penalty;
        let (curve, freedom) = (series.curve(penalty)?, series.score(penalty)?.degrees_of_freedom);
        for (points, state) in sites.groups().zip(curve.derivatives.chunks(2 * states)) {
            points.for_each(|point| misses[point] = (y[point] - state[0]).abs() / data.variances[point].sqrt());
        }
        // A flexible fit shrinks its own residuals, which would make good points look far out.
        let shrinkage = (1.0 - freedom / pooled.tally.points as f64).max(1e-12);
        sizes.copy_from_slice(&misses);
        let median = *sizes.select_nth_unstable_by(y.len() / 2, f64::total_cmp).1;
        let rounding = 1e-13 * pooled.values.iter().fold(1e-100, |size: f64, value| size.max(value.abs()));
        let scale = (median / (MEDIAN_DEVIATE * shrinkage)).max(rounding);
        let settling = (scale / last_scale - 1.0).abs();
        last_scale = scale;

        let mut change = 0f64;
        for (trust, miss) in trust.iter_mut().zip(&mut misses) {
            *miss /= scale;
            // Huber's weights stay for as long as the scale keeps falling fast.
            let new = if round < HUBER_ROUNDS || (settling > 0.3 && *trust > 0.0) {
                (HUBER_CORNER / *miss).min(1.0)
            } else {
                (1.0 - (*miss / BISQUARE_REACH).powi(2)).max(0.0).powi(2)
            };
            change = change.max((new - std::mem::replace(trust, new)).abs());
        }
        if round >= HUBER_ROUNDS && change < 0.01 && settling < 0.01 {
            break;
        }
    }
    memory::collect(misses.iter().map(|&miss| f64::from(miss <= REJECTION)))
}
