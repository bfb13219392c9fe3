//! The smoothing spline for one penalty: a Kalman filter forwards, and its adjoint backwards.

use super::Chain;
use crate::error::Result;
use crate::linalg::kalman::{Covariance, Cycle, Gain, Mean};
use crate::memory;

/// The part of the work that does not depend on y.
pub(crate) struct Smoother<'a> {
    chain: Chain<'a>,
    pub penalty: f64,
    /// For the step across each gap: the precision, and the gains `level`, `slope` and `slope_kept`.
    gains: Vec<[f64; 4]>,
    /// Of the slope at the last site.
    final_variance: f64,
}

/// In the chain's units.
pub(crate) struct Curve {
    /// The value and three derivatives at each site, the third for the interval on its right.
    /// A periodic curve has one more site, which ends the period.
    pub states: Vec<[f64; 4]>,
    pub residual: f64,
}

impl<'a> Smoother<'a> {
    pub(crate) fn new(chain: Chain<'a>, penalty: f64) -> Result<Self> {
        let mut this = Self { chain, penalty, gains: Vec::new(), final_variance: 0.0 };
        let periodic = chain.is_periodic();
        let mut covariance =
            if periodic { Covariance::certain(0.0) } else { Covariance::after_one_point(this.noise(0)) };
        this.gains = memory::collect(chain.gaps.iter().enumerate().map(|(step, &gap)| {
            let noise = this.noise(step + 1);
            let (gain, _) = if periodic || step > 0 {
                covariance.observe(gap, noise, 1.0)
            } else {
                covariance.observe(gap, noise, 0.0)
            };
            [gain.precision, gain.level, gain.slope, gain.slope_kept]
        }))?;
        this.final_variance = covariance.slope;
        Ok(this)
    }

    /// Zero at the site that ends a period.
    #[inline(always)]
    fn noise(&self, site: usize) -> f64 {
        self.chain.variances.get(site).map_or(0.0, |variance| self.penalty * variance)
    }

    #[inline(always)]
    fn gain(&self, step: usize) -> Gain<f64> {
        let [precision, level, slope, slope_kept] = self.gains[step];
        Gain { precision, level, level_kept: self.noise(step + 1) * precision, slope, slope_kept }
    }

    /// The level and the slope of the periodic curve at its first site.
    fn periodic_start(&self, values: &[f64]) -> (f64, f64) {
        let gaps = self.chain.gaps;
        let mut cycle = Cycle::new(self.noise(0));
        for site in 1..values.len() {
            cycle.observe(gaps[site - 1], self.noise(site), values[site] - values[0]);
        }
        cycle.close(gaps[gaps.len() - 1]);
        cycle.unknowns()
    }

    pub(crate) fn apply(&self, values: &[f64]) -> Result<Curve> {
        let (gaps, periodic) = (self.chain.gaps, self.chain.is_periodic());
        let (first_miss, first_slope) = if periodic { self.periodic_start(values) } else { (0.0, 0.0) };
        let base = if periodic { values[0] + first_miss } else { 0.0 };
        let mut mean = Mean { level: if periodic { 0.0 } else { values[0] }, slope: first_slope };

        // On the way forwards a state holds the filtered level, and the surprise times its precision.
        let mut states = memory::with_capacity(gaps.len() + 1)?;
        states.push([mean.level, 0.0, 0.0, 0.0]);
        states.extend(gaps.iter().enumerate().map(|(step, &gap)| {
            let gain = self.gain(step);
            let surprise = mean.observe(gap, &gain, values.get(step + 1).map_or(0.0, |value| value - base));
            [mean.level, surprise * gain.precision, 0.0, 0.0]
        }));

        // The adjoint of the level is minus the third derivative, and that of the slope the second.
        let mut curvature = if periodic { (first_slope - mean.slope) / self.final_variance } else { 0.0 };
        let (mut shear, mut residual) = (0.0, 0.0);
        for (step, &gap) in gaps.iter().enumerate().rev() {
            let (gain, noise) = (self.gain(step), self.noise(step + 1));
            let [level, pull, ..] = states[step + 1];
            let correction = gain.level * shear + gain.slope * curvature;
            residual += (self.penalty * (pull - correction)) * (noise * (pull - correction));
            states[step + 1] = [base + level + noise * correction, 0.0, curvature, -shear];
            let carried = pull + gain.level_kept * shear;
            (shear, curvature) = (carried - gain.slope * curvature, gap * carried + gain.slope_kept * curvature);
        }
        let first_miss = if periodic { first_miss } else { self.noise(0) * shear };
        residual += first_miss * first_miss / self.chain.variances[0];
        states[0] = [values[0] + first_miss, 0.0, curvature, -shear];
        recover_slopes(&mut states, gaps, if periodic { first_slope } else { mean.slope });
        Ok(Curve { states, residual })
    }
}

/// Integrates the curvature from the right, but starts afresh from a difference of two values
/// wherever that is the more accurate: across a long gap, or past a steep spot.
fn recover_slopes(states: &mut [[f64; 4]], gaps: &[f64], last: f64) {
    states[gaps.len()][1] = last;
    let mut error = last.abs();
    for (index, &gap) in gaps.iter().enumerate().rev() {
        let ([next_value, next_slope, next_curvature, _], [value, _, curvature, _]) =
            (states[index + 1], states[index]);
        let bend = gap * (curvature.abs() + next_curvature.abs());
        let noise_of_values = 64.0 * (value.abs() + next_value.abs());
        error += next_slope.abs() + bend;
        states[index][1] = if error * gap > noise_of_values + 4.0 * bend * gap {
            error = noise_of_values / gap + bend;
            (next_value - value) / gap - gap * (2.0 * curvature + next_curvature) / 6.0
        } else {
            next_slope - 0.5 * gap * (curvature + next_curvature)
        };
    }
}
