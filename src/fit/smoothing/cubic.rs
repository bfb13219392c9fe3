//! The cubic with independent noise and free ends: a Kalman filter forwards, and its adjoint backwards.

use super::Curve;
use super::FAR_BETTER;
use crate::error::Result;
use crate::linalg::filter::Chain;
use crate::linalg::filter::cubic::{Covariance, Gain, Mean};
use crate::memory;

/// A first value that misses the integrated one by so many times that one's error bound has cancelled.
const CANCELLED: f64 = 1e5 * f64::EPSILON;

/// The part of the work that does not depend on y.
pub(super) struct Gains<'a> {
    chain: Chain<'a>,
    penalty: f64,
    /// For the step to each site: the precision, and the gains `level`, `slope` and `slope_kept`.
    gains: Vec<[f64; 4]>,
}

impl<'a> Gains<'a> {
    pub(super) fn new(chain: Chain<'a>, penalty: f64) -> Result<Self> {
        debug_assert!(chain.is_plain_cubic());
        let mut covariance = Covariance::after_one_point(penalty * chain.variances[0]);
        let mut gains = memory::with_capacity(chain.gaps.len() + 1)?;
        gains.push([0.0; 4]);
        gains.extend(chain.gaps.iter().zip(&chain.variances[1..]).enumerate().map(|(step, (&gap, variance))| {
            let noise = penalty * variance;
            let (gain, _) =
                if step > 0 { covariance.observe(gap, noise, 1.0) } else { covariance.observe(gap, noise, 0.0) };
            [gain.precision, gain.level, gain.slope, gain.slope_kept]
        }));
        Ok(Self { chain, penalty, gains })
    }

    pub(super) fn try_clone(&self) -> Result<Self> {
        Ok(Self { gains: memory::copy(&self.gains)?, ..*self })
    }

    #[inline(always)]
    fn noise(&self, site: usize) -> f64 {
        self.penalty * self.chain.variances[site]
    }

    #[inline(always)]
    fn gain(&self, step: usize) -> Gain<f64> {
        let [precision, level, slope, slope_kept] = self.gains[step + 1];
        Gain { precision, level, level_kept: self.noise(step + 1) * precision, slope, slope_kept }
    }

    /// The backward pass is Bryson and Frazier's. With `pull` the surprise times its precision, and
    /// `shear` and `curvature` those just right of a site, minus the third derivative and the second:
    ///
    /// ```text
    /// value            = filtered level + noise (level gain * shear + slope gain * curvature)
    /// shear before     = pull + level kept * shear - slope gain * curvature
    /// curvature before = gap (pull + level kept * shear) + slope kept * curvature
    /// ```
    ///
    /// The derivatives overwrite the gains, which saves much of the time that fresh memory takes.
    pub(super) fn apply(mut self, values: &[f64]) -> Result<Curve<[f64; 4]>> {
        let gaps = self.chain.gaps;
        let mut mean = Mean { level: values[0], slope: 0.0 };
        let filtered = memory::collect(gaps.iter().zip(&values[1..]).enumerate().map(|(step, (&gap, &value))| {
            let gain = self.gain(step);
            let surprise = mean.observe(gap, &gain, value);
            [mean.level, surprise * gain.precision]
        }))?;

        let (mut curvature, mut shear, mut residual) = (0.0, 0.0, 0.0);
        let mut trail = Trail::new(mean.slope);
        for (step, &gap) in gaps.iter().enumerate().rev() {
            let (gain, noise) = (self.gain(step), self.noise(step + 1));
            let [level, pull] = filtered[step];
            let (by_shear, by_curvature) = (gain.level * shear, gain.slope * curvature);
            let value = level + noise * (by_shear + by_curvature);
            let size = level.abs() + noise * (by_shear.abs() + by_curvature.abs());
            self.gains[step + 1] = trail.step(gaps.get(step + 1), (value, size), curvature, -shear);
            // Close to interpolation, the difference from the datum is all rounding error.
            let is_tiny = noise * (pull.abs() + by_shear.abs() + by_curvature.abs()) < trail.value_error;
            let miss = if is_tiny { noise * (pull - by_shear - by_curvature) } else { values[step + 1] - trail.value };
            residual += miss * miss / self.chain.variances[step + 1];
            let carried = pull + gain.level_kept * shear;
            (shear, curvature) = (carried - gain.slope * curvature, gap * carried + gain.slope_kept * curvature);
        }
        let mut first_miss = self.noise(0) * shear;
        // The adjoint can have cancelled where the first points are far lighter than later ones.
        let (integrated, error) = trail.integrated(gaps[0], curvature);
        if (values[0] + first_miss - integrated).abs() > CANCELLED * error {
            first_miss = integrated - values[0];
        }
        residual += first_miss * first_miss / self.chain.variances[0];
        self.gains[0] = trail.step(
            gaps.first(),
            (values[0] + first_miss, error.min(values[0].abs() + first_miss.abs())),
            curvature,
            -shear,
        );
        Ok(Curve { derivatives: self.gains, residual })
    }
}

/// The diagonal of the influence matrix: the variance of each level, given the points up to it and those
/// after it, over that of its point.
pub(super) fn leverages(chain: Chain, penalty: f64) -> Result<Vec<f64>> {
    let (last, noise) = (chain.gaps.len(), |site: usize| penalty * chain.variances[site]);
    // One point leaves the slope unknown.
    let finite = |points: usize| f64::from(points > 1);
    let mut covariance = Covariance::after_one_point(noise(0));
    let from_left = memory::collect((0..last + 1).map(|site| {
        if site > 0 {
            covariance.observe(chain.gaps[site - 1], noise(site), finite(site));
        }
        covariance
    }))?;
    let mut leverages = memory::filled(from_left[last].level / noise(last), last + 1)?;
    let mut from_right = Covariance::after_one_point(noise(last));
    for (site, &gap) in chain.gaps.iter().enumerate().rev() {
        let finites = [finite(site + 1), finite(last - site)];
        leverages[site] = from_left[site].level_beside(from_right.advanced(gap, finites[1]), finites) / noise(site);
        from_right.observe(gap, noise(site), finites[1]);
    }
    Ok(leverages)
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
        if value_error > FAR_BETTER * integrated.1 {
            (value, value_error) = integrated;
        } else if gap * (slope_error - 4.0 * bend) > FAR_BETTER * (value_error + self.value_error) {
            (slope, slope_error) =
                ((self.value - value) / gap - sag, FAR_BETTER * (value_error + self.value_error) / gap + bend);
        }
        *self = Self { value, slope, curvature, value_error, slope_error };
        [value, slope, curvature, third]
    }
}
