//! The cubic with independent noise and free ends, as a Kalman filter in covariance form.
//!
//! Across a gap `h` the covariance `P` of level and slope becomes `F P F' + Q`, with
//! `F = [1 h; 0 1]` and `Q = [h^3/3 h^2/2; h^2/2 h]`. Carrying its determinant beside it makes every
//! term positive, so that neither near-ties nor any amount of smoothing cause cancellation.

use super::Chain;
use crate::column::BLOCK;
use crate::number::Number;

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

    /// The variance of the level, given also what a filter from the other end knows. `finite` is each one's.
    ///
    /// With `Q` the other covariance, whose slope has the opposite sign, this is the first element of
    /// `(P^-1 + Q^-1)^-1 = (P det Q + Q det P) / det (P + Q)`.
    #[inline(always)]
    pub(crate) fn level_beside(self, other: Self, finite: [f64; 2]) -> N {
        let determinants = self.determinant.scaled(finite[1]) + other.determinant.scaled(finite[0]);
        let mixed = self.level * other.slope + other.level * self.slope + (self.cross * other.cross).scaled(2.0);
        let inverse = (determinants + mixed).reciprocal();
        self.level * (other.determinant * inverse) + other.level * (self.determinant * inverse)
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

/// What the filter has found at a site after the first.
pub(crate) struct Step<N> {
    pub gain: Gain<N>,
    pub mean: Mean<N>,
    pub surprise: N,
    /// The surprise's variance. None at the second site, where it is infinite.
    pub variance: Option<N>,
}

/// On even sites with equal weights, the gains stop changing, and most of the work can be spared.
#[derive(Clone, Copy)]
pub(crate) struct Settling {
    gap: f64,
    /// The steps before they have.
    steps: usize,
}

impl Settling {
    /// For penalties up to this one. None if the gains do not settle within the chain.
    pub(crate) fn of(chain: Chain, penalty: f64) -> Option<Self> {
        /// Gaps may differ by the rounding of x, unless that is a larger share of them than the second.
        const ROUNDING: f64 = 4.0 * f64::EPSILON;
        const UNEVENNESS: f64 = 1e-8;
        /// The start is forgotten by a factor `exp(-sqrt 2)` in each bandwidth, or 14 in each step if that is less.
        const BANDWIDTHS: f64 = 30.0;
        const STEPS: f64 = 30.0;

        let (gap, variance) = (1.0 / chain.gaps.len() as f64, chain.variances[0]);
        let steps = BANDWIDTHS * (penalty * variance / (gap * gap * gap)).sqrt().sqrt() + STEPS;
        let are_all = |values: &[f64], common: f64, tolerance: f64| {
            values
                .chunks(BLOCK)
                .all(|block| block.iter().fold(true, |all, value| all & ((value - common).abs() <= tolerance)))
        };
        let settles = steps < chain.gaps.len() as f64
            && are_all(chain.gaps, gap, ROUNDING.min(UNEVENNESS * gap))
            && are_all(chain.variances, variance, 0.0);
        settles.then_some(Self { gap, steps: steps as usize })
    }
}

/// Runs the filter along a chain, and returns the last mean.
#[inline(always)]
pub(crate) fn sweep<N: Number>(
    (chain, settling): (Chain, Option<Settling>),
    values: &[f64],
    penalty: N,
    mut visit: impl FnMut(Step<N>),
) -> Mean<N> {
    let mut covariance = Covariance::after_one_point(penalty.scaled(chain.variances[0]));
    let mut mean = Mean::new(penalty, values[0], 0.0);
    let (gaps, later_gaps) = chain.gaps.split_at(settling.map_or(chain.gaps.len(), |settling| settling.steps));
    let mut steps = gaps.iter().zip(&chain.variances[1..]).zip(&values[1..]);
    if let Some(((&gap, &variance), &value)) = steps.next() {
        let (gain, _) = covariance.observe(gap, penalty.scaled(variance), 0.0);
        let surprise = mean.observe(gap, &gain, value);
        visit(Step { gain, mean, surprise, variance: None });
    }
    for ((&gap, &variance), &value) in steps {
        // Or the gains would keep the rounding errors of the last few gaps for good.
        let even_gap = settling.map_or(gap, |settling| settling.gap);
        let (gain, total) = covariance.observe(even_gap, penalty.scaled(variance), 1.0);
        let surprise = mean.observe(gap, &gain, value);
        visit(Step { gain, mean, surprise, variance: Some(total) });
    }
    if let Some(Settling { gap, steps }) = settling {
        let (gain, total) = covariance.observe(gap, penalty.scaled(chain.variances[0]), 1.0);
        for (&gap, &value) in later_gaps.iter().zip(&values[steps + 1..]) {
            let surprise = mean.observe(gap, &gain, value);
            visit(Step { gain, mean, surprise, variance: Some(total) });
        }
    }
    mean
}
