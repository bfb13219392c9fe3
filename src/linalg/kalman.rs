//! The Kalman filter whose smoothed mean is the cubic smoothing spline.
//!
//! The state is the curve's level and slope, the second derivative is white noise of intensity 1,
//! and a point is observed with the variance `penalty * sigma^2`. This is a block factorisation of
//! the spline's band system that never divides by a gap between points. Carrying the determinant
//! beside the covariance makes every term positive, so that neither near-ties nor any amount of
//! smoothing cause cancellation.

use crate::number::Number;

/// Shorter gaps, in units of the range of x, are lengthened to keep their fourth power normal.
const SHORTEST_GAP: f64 = 1e-50;

/// The gap between two neighbouring sites. `scale` is one over the signed range of the sites.
#[inline(always)]
pub(crate) fn gap(from: f64, to: f64, scale: f64) -> f64 {
    ((to - from) * scale).max(SHORTEST_GAP)
}

/// The covariance of level and slope, and its determinant, all divided by `finite`.
#[derive(Clone, Copy)]
pub(crate) struct Covariance<N> {
    pub level: N,
    pub cross: N,
    pub slope: N,
    pub determinant: N,
}

/// How one observation moves the mean.
#[derive(Clone, Copy, Default)]
pub(crate) struct Gain<N> {
    /// One over the variance of the surprise.
    pub precision: N,
    /// The share of the surprise that goes into the level, and one minus that.
    pub level: N,
    pub level_kept: N,
    /// The same for the slope.
    pub slope: N,
    pub slope_kept: N,
}

#[derive(Clone, Copy)]
pub(crate) struct Mean<N> {
    pub level: N,
    pub slope: N,
}

impl<N: Number> Covariance<N> {
    /// After the first point, when the slope is still unknown: here alone `finite` is 0, not 1.
    #[inline(always)]
    pub(crate) fn after_one_point(variance: N) -> Self {
        let zero = variance.constant(0.0);
        Self { level: zero, cross: zero, slope: variance.constant(1.0), determinant: variance }
    }

    #[inline(always)]
    pub(crate) fn certain(like: N) -> Self {
        let zero = like.constant(0.0);
        Self { level: zero, cross: zero, slope: zero, determinant: zero }
    }

    /// A distance `gap` further on.
    #[inline(always)]
    pub(crate) fn advanced(self, gap: f64, finite: f64) -> Self {
        let third_of_square = gap * gap * (1.0 / 3.0);
        let lagged = self.cross.scaled_plus(gap, self.level);
        let cross = self.slope.scaled_plus(gap, self.cross);
        let determinant = self.determinant.shifted(finite * 0.25 * gap * gap * third_of_square);
        Self {
            level: cross.scaled_plus(gap, lagged.shifted(finite * gap * third_of_square)),
            cross: cross.shifted(finite * 0.5 * gap * gap),
            slope: self.slope.shifted(finite * gap),
            determinant: self.slope.scaled_plus(third_of_square, lagged).scaled_plus(gap, determinant),
        }
    }

    /// Moves on by `gap` and observes the level there. Returns the gain and the surprise's variance.
    #[inline(always)]
    pub(crate) fn observe(&mut self, gap: f64, variance: N, finite: f64) -> (Gain<N>, N) {
        let ahead = self.advanced(gap, finite);
        let total = ahead.level + variance.scaled(finite);
        let inverse = total.reciprocal();
        // 1 - gap * (the slope's gain), with the terms that would cancel taken out.
        let lagged = self.cross.scaled_plus(gap, self.level).shifted(finite * gap * gap * gap * (-1.0 / 6.0));
        let share = variance.share(ahead.level, inverse);
        let kept = share.scaled(finite);
        let gain = Gain {
            precision: inverse.scaled(finite),
            level: ahead.level * inverse,
            level_kept: kept,
            slope: ahead.cross * inverse,
            slope_kept: lagged.times_plus(inverse, kept),
        };
        *self = Self {
            level: ahead.level * share,
            cross: ahead.cross * share,
            slope: ahead.slope.times_plus(share, ahead.determinant * inverse),
            determinant: ahead.determinant * share,
        };
        (gain, total)
    }
}

impl<N: Number> Mean<N> {
    #[inline(always)]
    pub(crate) fn new(like: N, level: f64, slope: f64) -> Self {
        Self { level: like.constant(level), slope: like.constant(slope) }
    }

    /// Moves on by `gap` and takes in `value`. Returns the surprise: the value less its prediction.
    #[inline(always)]
    pub(crate) fn observe(&mut self, gap: f64, gain: &Gain<N>, value: f64) -> N {
        let predicted = self.slope.scaled_plus(gap, self.level);
        let rise = self.level.constant(value) - self.level;
        let surprise = self.slope.scaled_plus(-gap, rise);
        *self = Self {
            level: gain.level_kept.times_plus(predicted, gain.level.scaled(value)),
            slope: gain.slope_kept.times_plus(self.slope, gain.slope * rise),
        };
        surprise
    }
}

/// The filter for a periodic curve: an unknown constant, plus a curve that starts at level 0 with
/// an unknown slope and must end in the same state.
///
/// The mean is linear in the two unknowns, so it is followed once for the data and once for each
/// of them, and they are found by least squares on the surprises.
#[derive(Clone, Copy)]
pub(crate) struct Cycle<N> {
    pub covariance: Covariance<N>,
    /// The means for data that are all 1, and for no data but a starting slope of -1.
    pub responses: [Mean<N>; 2],
    pub data: Mean<N>,
    /// The regression as `U' D U`, with `coupling` above the diagonal of `U`.
    pub pivots: [N; 2],
    pub coupling: N,
    targets: [N; 2],
    /// The weighted sum of squares that the regression leaves.
    pub misfit: N,
}

impl<N: Number> Cycle<N> {
    /// At the first point, from whose value all the data are measured.
    #[inline(always)]
    pub(crate) fn new(variance: N) -> Self {
        let zero = variance.constant(0.0);
        Self {
            covariance: Covariance::certain(zero),
            responses: [Mean::new(zero, 0.0, 0.0), Mean::new(zero, 0.0, -1.0)],
            data: Mean::new(zero, 0.0, 0.0),
            pivots: [variance.reciprocal(), zero],
            coupling: zero,
            targets: [zero; 2],
            misfit: zero,
        }
    }

    /// Returns the variance of the surprise.
    #[inline(always)]
    pub(crate) fn observe(&mut self, gap: f64, variance: N, value: f64) -> N {
        self.step(gap, variance, value, 1.0)
    }

    /// Returns to the first point. Gives the product of the two surprises' variances.
    #[inline(always)]
    pub(crate) fn close(&mut self, gap: f64) -> N {
        let zero = self.misfit.constant(0.0);
        let total = self.step(gap, zero, 0.0, 0.0);
        let surprises = [self.responses[0].slope, self.responses[1].slope.shifted(1.0), self.data.slope];
        self.regress(surprises, self.covariance.slope.reciprocal());
        total * self.covariance.slope
    }

    /// The constant and the starting slope, once the cycle is closed.
    pub(crate) fn unknowns(&self) -> (N, N) {
        (self.targets[0] - self.coupling * self.targets[1], self.targets[1])
    }

    #[inline(always)]
    fn step(&mut self, gap: f64, variance: N, value: f64, constant: f64) -> N {
        let (gain, total) = self.covariance.observe(gap, variance, 1.0);
        let surprises = [
            self.responses[0].observe(gap, &gain, constant),
            self.responses[1].observe(gap, &gain, 0.0),
            self.data.observe(gap, &gain, value),
        ];
        self.regress(surprises, gain.precision);
        total
    }

    /// The rotations of [`super::Qr::add_row`], for two unknowns and any kind of number.
    #[inline(always)]
    fn regress(&mut self, [first, second, side]: [N; 3], weight: N) {
        let (kept, taken) = Self::rotation(&mut self.pivots[0], first, weight);
        let (second_left, side_left) = (second - first * self.coupling, side - first * self.targets[0]);
        self.coupling = kept.times_plus(self.coupling, taken * second);
        self.targets[0] = kept.times_plus(self.targets[0], taken * side);
        let weight = weight * kept;

        let (kept, taken) = Self::rotation(&mut self.pivots[1], second_left, weight);
        let unexplained = side_left - second_left * self.targets[1];
        self.targets[1] = kept.times_plus(self.targets[1], taken * side_left);
        self.misfit = (weight * kept * unexplained).times_plus(unexplained, self.misfit);
    }

    #[inline(always)]
    fn rotation(pivot: &mut N, leading: N, weight: N) -> (N, N) {
        let (before, weighted) = (*pivot, weight * leading);
        *pivot = weighted.times_plus(leading, before);
        let inverse = pivot.reciprocal();
        (before * inverse, weighted * inverse)
    }
}
