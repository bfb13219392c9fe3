//! The smoothing spline for one penalty: a Kalman filter forwards, and its adjoint backwards.

use super::Chain;
use crate::error::Result;
use crate::linalg::kalman::{Covariance, Cycle, Gain, Mean};
use crate::memory;

/// The part of the work that does not depend on y.
pub(crate) struct Smoother<'a> {
    chain: Chain<'a>,
    pub penalty: f64,
    /// For the step to each site: the precision, and the gains `level`, `slope` and `slope_kept`.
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
        let mut gains = memory::with_capacity(chain.gaps.len() + 1)?;
        gains.push([0.0; 4]);
        gains.extend(chain.gaps.iter().enumerate().map(|(step, &gap)| {
            let noise = this.noise(step + 1);
            let (gain, _) = if periodic || step > 0 {
                covariance.observe(gap, noise, 1.0)
            } else {
                covariance.observe(gap, noise, 0.0)
            };
            [gain.precision, gain.level, gain.slope, gain.slope_kept]
        }));
        (this.gains, this.final_variance) = (gains, covariance.slope);
        Ok(this)
    }

    pub(crate) fn try_clone(&self) -> Result<Self> {
        Ok(Self { gains: memory::copy(&self.gains)?, ..*self })
    }

    /// Zero at the site that ends a period.
    #[inline(always)]
    fn noise(&self, site: usize) -> f64 {
        self.chain.variances.get(site).map_or(0.0, |variance| self.penalty * variance)
    }

    #[inline(always)]
    fn gain(&self, step: usize) -> Gain<f64> {
        let [precision, level, slope, slope_kept] = self.gains[step + 1];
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

    /// The states overwrite the gains, which saves much of the time that fresh memory takes.
    pub(crate) fn apply(mut self, values: &[f64]) -> Result<Curve> {
        let (gaps, periodic) = (self.chain.gaps, self.chain.is_periodic());
        let (first_miss, first_slope) = if periodic { self.periodic_start(values) } else { (0.0, 0.0) };
        let base = if periodic { values[0] + first_miss } else { 0.0 };
        let mut mean = Mean { level: if periodic { 0.0 } else { values[0] }, slope: first_slope };

        // The filtered level, and the surprise times its precision.
        let filtered = memory::collect(gaps.iter().enumerate().map(|(step, &gap)| {
            let gain = self.gain(step);
            let surprise = mean.observe(gap, &gain, values.get(step + 1).map_or(0.0, |value| value - base));
            [mean.level, surprise * gain.precision]
        }))?;

        // The adjoint of the level is minus the third derivative, and that of the slope the second.
        let mut curvature = if periodic { (first_slope - mean.slope) / self.final_variance } else { 0.0 };
        let (mut shear, mut residual) = (0.0, 0.0);
        let mut trail = Trail::new(if periodic { first_slope } else { mean.slope });
        for (step, &gap) in gaps.iter().enumerate().rev() {
            let (gain, noise) = (self.gain(step), self.noise(step + 1));
            let [level, pull] = filtered[step];
            let (by_shear, by_curvature) = (gain.level * shear, gain.slope * curvature);
            let value = base + level + noise * (by_shear + by_curvature);
            let size = base.abs() + level.abs() + noise * (by_shear.abs() + by_curvature.abs());
            self.gains[step + 1] = trail.step(gaps.get(step + 1), (value, size), curvature, -shear);
            if let Some(observed) = values.get(step + 1) {
                // Close to interpolation, the difference from the datum is all rounding error.
                let is_tiny = noise * (pull.abs() + by_shear.abs() + by_curvature.abs()) < trail.value_error;
                let miss = if is_tiny { noise * (pull - by_shear - by_curvature) } else { observed - trail.value };
                residual += miss * miss / self.chain.variances[step + 1];
            }
            let carried = pull + gain.level_kept * shear;
            (shear, curvature) = (carried - gain.slope * curvature, gap * carried + gain.slope_kept * curvature);
        }
        let mut first_miss = if periodic { first_miss } else { self.noise(0) * shear };
        // The adjoint can have cancelled where the first points are far lighter than later ones.
        let (integrated, error) = trail.integrated(gaps[0], curvature);
        if (values[0] + first_miss - integrated).abs() > 1e5 * f64::EPSILON * error && !periodic {
            first_miss = integrated - values[0];
        }
        residual += first_miss * first_miss / self.chain.variances[0];
        self.gains[0] = trail.step(
            gaps.first(),
            (values[0] + first_miss, error.min(values[0].abs() + first_miss.abs())),
            curvature,
            -shear,
        );
        Ok(Curve { states: self.gains, residual })
    }
}

/// Follows the curve from right to left, with bounds on its rounding errors in units of epsilon.
///
/// A value can come from the filter or from integrating the curvature, and a slope from integrating
/// or from a difference of values. Each takes the more accurate way: the filter fails where it knows
/// next to nothing yet, differences at a near-tie, and integration past a steep spot.
struct Trail {
    value: f64,
    slope: f64,
    curvature: f64,
    value_error: f64,
    slope_error: f64,
}

impl Trail {
    fn new(slope: f64) -> Self {
        Self { value: 0.0, slope, curvature: 0.0, value_error: f64::INFINITY, slope_error: slope.abs() }
    }

    /// The value `gap` to the left, where the curvature is as given, and its error.
    #[inline(always)]
    fn integrated(&self, gap: f64, curvature: f64) -> (f64, f64) {
        let drop = self.slope - gap * (curvature + 2.0 * self.curvature) * (1.0 / 6.0);
        let drop_error = self.slope_error + self.slope.abs() + gap * (curvature.abs() + self.curvature.abs());
        (self.value - gap * drop, self.value_error + self.value.abs() + gap * drop_error)
    }

    /// Moves left by `gap`, which the last site lacks, and returns the state there.
    #[inline(always)]
    fn step(
        &mut self,
        gap: Option<&f64>,
        (mut value, mut value_error): (f64, f64),
        curvature: f64,
        third: f64,
    ) -> [f64; 4] {
        let gap = gap.copied().unwrap_or(0.0);
        let bend = gap * (curvature.abs() + self.curvature.abs());
        let sag = gap * (2.0 * curvature + self.curvature) * (1.0 / 6.0);
        let mut slope = self.slope - 0.5 * gap * (curvature + self.curvature);
        let mut slope_error = self.slope_error + self.slope.abs() + bend;
        let integrated = self.integrated(gap, curvature);
        if value_error > 64.0 * integrated.1 {
            (value, value_error) = integrated;
        } else if gap * (slope_error - 4.0 * bend) > 64.0 * (value_error + self.value_error) {
            (slope, slope_error) =
                ((self.value - value) / gap - sag, 64.0 * (value_error + self.value_error) / gap + bend);
        }
        *self = Self { value, slope, curvature, value_error, slope_error };
        [value, slope, curvature, third]
    }
}
