//! Predicts each point from all the others, by the cubic's filter run from both ends.

use crate::error::Result;
use crate::linalg::filter::cubic::{Covariance, Mean};
use crate::memory;

/// Times the noise, a variance of the first level and slope that says nothing about them.
const VAGUE: f64 = 1e30;

/// Keeps a product of four variances within the floating-point range.
const PENALTIES: (f64, f64) = (1e-60, 1e12);

/// The state just before a point is read.
type Ahead = (Covariance<f64>, Mean<f64>);

pub(super) struct Predictor<'a> {
    gaps: &'a [f64],
    values: &'a [f64],
    variances: &'a [f64],
    from_left: Vec<Ahead>,
    /// Each value less its prediction.
    pub misses: Vec<f64>,
    /// The same over its standard deviation, in units of the noise.
    pub scores: Vec<f64>,
}

impl<'a> Predictor<'a> {
    /// `gaps` lead to each point from the one before.
    pub(super) fn new(gaps: &'a [f64], values: &'a [f64], variances: &'a [f64]) -> Result<Self> {
        let (misses, scores) = (memory::zeros(values.len())?, memory::zeros(values.len())?);
        Ok(Self { gaps, values, variances, from_left: memory::with_capacity(values.len())?, misses, scores })
    }

    /// `trust` gives the factor on each point's weight.
    pub(super) fn predict(&mut self, penalty: f64, trust: impl Fn(usize) -> f64) {
        let Self { gaps, values, variances, .. } = *self;
        let penalty = penalty.clamp(PENALTIES.0, PENALTIES.1);
        let vague = VAGUE * penalty.max(1.0);
        let start = (
            Covariance { level: vague, cross: 0.0, slope: vague, determinant: vague * vague },
            Mean::new(0.0, 0.0, 0.0),
        );
        let step = |(covariance, mean): &mut Ahead, gap: f64, point: usize| {
            let ahead = (covariance.advanced(gap, 1.0), Mean { level: mean.level + gap * mean.slope, ..*mean });
            match trust(point) {
                0.0 => (*covariance, *mean) = ahead,
                trust => {
                    _ = mean.observe(
                        gap,
                        &covariance.observe(gap, penalty * variances[point] / trust, 1.0).0,
                        values[point],
                    )
                }
            }
            ahead
        };
        let mut state = start;
        self.from_left.clear();
        self.from_left.extend((0..values.len()).map(|point| step(&mut state, gaps[point], point)));

        state = start;
        for (point, &(left, ours)) in self.from_left.iter().enumerate().rev() {
            let (right, theirs) = step(&mut state, gaps.get(point + 1).copied().unwrap_or(0.0), point);
            // The two estimates, weighted by each other's covariance. Their slopes have opposite signs.
            let [by_left, by_right] = [(left, right), (right, left)]
                .map(|(own, other)| other.determinant + own.cross * other.cross + other.level * own.slope);
            let inverse = 1.0 / (by_left + by_right);
            let by_slopes = (left.level * right.cross + left.cross * right.level) * (ours.slope + theirs.slope);
            let level = (by_left * ours.level + by_right * theirs.level - by_slopes) * inverse;
            let variance = (left.level * right.determinant + right.level * left.determinant) * inverse;
            self.misses[point] = values[point] - level;
            self.scores[point] = self.misses[point] / (variances[point] + variance / penalty).sqrt();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stiff_curve_predicts_as_the_line_through_the_others_does() {
        let mut predictor =
            Predictor::new(&[0.0, 0.25, 0.25, 0.25, 0.25], &[0.0, 1.0, 2.0, 50.0, 8.0], &[1.0; 5]).unwrap();
        predictor.predict(1e12, |point| f64::from(point != 3));
        // The line through the first three reaches 4 with the variance 1/3 + 3^2/2.
        assert!(
            (predictor.misses[4] - 4.0).abs() < 1e-9
                && (predictor.scores[4] - 4.0 / (35.0f64 / 6.0).sqrt()).abs() < 1e-9
        );
    }
}
