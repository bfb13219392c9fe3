//! The penalty at which the two terms of the band equations are of one size.

use super::NaturalSpline;
use crate::error::Result;
use crate::fit::smoothing::LEAST_PENALTY;
use crate::fit::smoothing::bundle::Bundle;
use crate::linalg::filter::piece::FACTORIALS;
use crate::linalg::filter::{MAX_STATES, with_states};

impl Bundle<'_> {
    /// The sum of the basis over the sites, over that of the jumps in its highest derivative, each times
    /// its site's variance. A jump is `d!` times the site's weight in the function's divided difference.
    pub(crate) fn balancing_penalty(&self) -> Result<f64> {
        let (states, count) = (self.states, self.x.len());
        // The functions with at most one knot at infinity sum to 1.
        let mut values = count as f64;
        for (sites, outer) in
            [(&self.x[..2 * states], 0..states - 1), (&self.x[count - 2 * states..], states + 1..2 * states)]
        {
            let mut coefficients = [0.0; 2 * MAX_STATES];
            coefficients[outer].fill(1.0);
            let sum = NaturalSpline { sites, coefficients: &coefficients[..2 * states], states };
            for (site, &x) in sites.iter().enumerate() {
                values += sum.derivative(site + 1, 0, x)?;
            }
        }
        let mut inner = 0.0;
        with_states!(states, M => for first in 0..count - 2 * M {
            let (gaps, variances) = (&self.gaps[first..][..2 * M], &self.variances[first..][..2 * M + 1]);
            inner += gaps.iter().sum::<f64>() * weighted_difference(gaps, variances);
        });
        let mut jumps = inner / values;
        for gaps in states..2 * states {
            let left = weighted_difference(&self.gaps[..gaps], &self.variances[..=gaps]);
            let right = weighted_difference(&self.gaps[count - 1 - gaps..], &self.variances[count - 1 - gaps..]);
            // These are not normalised, so the caller's unit of x matters.
            jumps += (left + right) * (self.range.powi((2 * states - 1 - gaps) as i32) / values);
        }
        Ok((1.0 / (FACTORIALS[2 * states - 1] * jumps)).max(LEAST_PENALTY))
    }
}

/// The sum of each variance over the product of its site's distances from the others.
#[inline(always)]
fn weighted_difference(gaps: &[f64], variances: &[f64]) -> f64 {
    let (mut sum, mut distances, mut products) = (0.0, [0.0; 2 * MAX_STATES + 1], [1.0; 2 * MAX_STATES + 1]);
    for (last, gap) in gaps.iter().enumerate() {
        for first in 0..last + 1 {
            distances[first] += gap;
            products[first] *= distances[first];
            products[last + 1] *= distances[first];
        }
    }
    for site in 0..variances.len() {
        sum += variances[site] / products[site];
    }
    sum
}
