//! The cubic with independent noise and free ends: a Kalman filter forwards, and its adjoint backwards.

use super::score::Summary;
use super::{Curve, FAR_BETTER, Series};
use crate::error::{Result, representable};
use crate::linalg::filter::Chain;
use crate::linalg::filter::cubic::{Covariance, Settling, Step, sweep};
use crate::memory;
use crate::number::{Dual, Number};
use crate::simd::{Kernel, Lanes, Scalar, dispatch_narrow};

/// A first value that misses the integrated one by so many times that one's error bound has cancelled.
const CANCELLED: f64 = 1e5 * f64::EPSILON;

impl Series<'_> {
    /// The derivatives at the sites.
    pub(super) fn cubic(self, penalty: f64) -> Result<Curve<[f64; 4]>> {
        Ok(dispatch_narrow(Passes::<false> { series: self, penalty })?.0)
    }

    /// The same, with the figures that would otherwise take another pass.
    pub(super) fn summarised_cubic(self, penalty: f64) -> Result<(Curve<[f64; 4]>, Summary)> {
        let (curve, sums) = dispatch_narrow(Passes::<true> { series: self, penalty })?;
        representable(&sums)?;
        let ([misfit, misfit_rate, unused], sites) = (sums, self.values.len() as f64);
        let (residual, objective) = ((-penalty * misfit_rate).max(0.0), penalty * misfit);
        Ok((curve, Summary { residual, objective, degrees_of_freedom: (sites - unused).clamp(2.0, sites) }))
    }
}

/// With `RATED`, it also gives the misfit, its rate, and that of the determinant's logarithm, as in a score.
struct Passes<'a, const RATED: bool> {
    series: Series<'a>,
    penalty: f64,
}

impl<const RATED: bool> Kernel for Passes<'_, RATED> {
    type Output = Result<(Curve<[f64; 4]>, [f64; 3])>;

    #[inline(always)]
    fn run<L: Lanes>(self, _: L) -> Self::Output {
        let (Series { chain, values, .. }, penalty) = (self.series, Dual::exponential(Scalar::<L>::new(self.penalty)));
        debug_assert!(chain.is_plain_cubic());
        let (mut gains, mut filtered): (Vec<[f64; 4]>, Vec<[f64; 2]>) =
            (memory::zeroed(values.len())?, memory::zeroed(chain.gaps.len())?);
        let mut stores = gains[1..].iter_mut().zip(&mut filtered);
        let (mut misfit, mut unused) = (penalty.constant(0.0), penalty.value.constant(0.0));
        // Without `RATED` no rate is used, and none is computed.
        let last = sweep(
            (chain, Settling::of(chain, self.penalty)),
            values,
            penalty,
            #[inline(always)]
            |Step { gain, mean, surprise, variance }| {
                let pull = surprise * gain.precision;
                if let Some((gains, filtered)) = stores.next() {
                    *gains = [gain.level.value.0, gain.level_kept.value.0, gain.slope.value.0, gain.slope_kept.value.0];
                    *filtered = [mean.level.value.0, pull.value.0];
                }
                if RATED && let Some(variance) = variance {
                    misfit = pull.times_plus(surprise, misfit);
                    unused = variance.rate.times_plus(gain.precision.value, unused);
                }
            },
        );
        let curve = Filtered { chain, penalty: self.penalty, gains, filtered }.smoothed(values, last.slope.value.0);
        Ok((curve, [misfit.value.0, misfit.rate.0, unused.0]))
    }
}

/// What the forward pass leaves.
struct Filtered<'a> {
    chain: Chain<'a>,
    penalty: f64,
    /// For the step to each site: the gains `level`, `level_kept`, `slope` and `slope_kept`.
    gains: Vec<[f64; 4]>,
    /// For each step: the level, and the pull.
    filtered: Vec<[f64; 2]>,
}

impl Filtered<'_> {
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
    #[inline(always)]
    fn smoothed(mut self, values: &[f64], last_slope: f64) -> Curve<[f64; 4]> {
        let Chain { gaps, variances, .. } = self.chain;
        let (mut curvature, mut shear, mut residual) = (0.0, 0.0, 0.0);
        let (mut trail, mut later_gap) = (Trail::new(last_slope), 0.0);
        let data = gaps.iter().zip(&variances[1..=gaps.len()]).zip(&values[1..=gaps.len()]);
        for ((gains, &[level, pull]), ((&gap, &variance), &datum)) in
            self.gains[1..].iter_mut().zip(&self.filtered).zip(data).rev()
        {
            let ([level_gain, level_kept, slope_gain, slope_kept], noise) = (*gains, self.penalty * variance);
            let (by_shear, by_curvature) = (level_gain * shear, slope_gain * curvature);
            let (value, moves) = (level + noise * (by_shear + by_curvature), by_shear.abs() + by_curvature.abs());
            *gains = trail.step(later_gap, (value, level.abs() + noise * moves), curvature, -shear);
            // Close to interpolation, the difference from the datum is all rounding error.
            let is_tiny = noise * (pull.abs() + moves) < trail.value_error;
            let miss = if is_tiny { noise * (pull - by_shear - by_curvature) } else { datum - trail.value };
            residual += miss * miss / variance;
            let carried = pull + level_kept * shear;
            (shear, curvature, later_gap) = (carried - by_curvature, gap * carried + slope_kept * curvature, gap);
        }
        let mut first_miss = self.penalty * variances[0] * shear;
        // The adjoint can have cancelled where the first points are far lighter than later ones.
        let (integrated, error) = trail.integrated(gaps[0], curvature);
        if (values[0] + first_miss - integrated).abs() > CANCELLED * error {
            first_miss = integrated - values[0];
        }
        residual += first_miss * first_miss / variances[0];
        self.gains[0] = trail.step(
            gaps[0],
            (values[0] + first_miss, error.min(values[0].abs() + first_miss.abs())),
            curvature,
            -shear,
        );
        Curve { derivatives: self.gains, residual }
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

    /// Moves left by `gap`, which is 0 for the last site, and returns the state there.
    #[inline(always)]
    fn step(&mut self, gap: f64, (mut value, mut value_error): (f64, f64), curvature: f64, third: f64) -> [f64; 4] {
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
