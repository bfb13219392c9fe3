//! Predicts each point from all the others, by the cubic's filter run from both ends.

use crate::error::Result;
use crate::memory;
use crate::simd::{Kernel, Lanes, dispatch_narrow};

/// Times the noise, a variance of the first level and slope that says nothing about them.
const VAGUE: f64 = 1e30;

/// Keeps a product of four variances within the floating-point range.
const PENALTIES: (f64, f64) = (1e-60, 1e12);

/// Points in order. `gaps` lead to each from the one before.
#[derive(Clone, Copy)]
pub(super) struct Track<'a> {
    pub gaps: &'a [f64],
    pub values: &'a [f64],
    pub variances: &'a [f64],
}

/// What the other readings say of the curve at each. The variances are in the filter's units, which are
/// those of the noise times the penalty. `slopes` may be empty.
pub(super) struct Estimates<'a> {
    pub levels: &'a mut [f64],
    pub variances: &'a mut [f64],
    pub slopes: &'a mut [f64],
}

/// The states of both filters before a step.
type StatePair = [[f64; 2]; 6];

pub(super) struct Predictor<'a> {
    pub track: Track<'a>,
    /// For each step until the filters meet.
    pub waiting: Vec<StatePair>,
    /// Each value less its prediction.
    pub misses: Vec<f64>,
    /// The same over its standard deviation, in units of the noise.
    pub scores: Vec<f64>,
}

impl<'a> Predictor<'a> {
    pub(super) fn new(track: Track<'a>) -> Result<Self> {
        let count = track.values.len();
        let (misses, scores) = (memory::zeros(count)?, memory::zeros(count)?);
        Ok(Self { track, waiting: memory::zeroed(count.div_ceil(2))?, misses, scores })
    }

    /// `trust` is the factor on each point's weight.
    pub(super) fn predict(&mut self, penalty: f64, trust: &[f64]) {
        let out = Estimates { levels: &mut self.misses, variances: &mut self.scores, slopes: &mut [] };
        self.track.cross(penalty, trust, &mut self.waiting, out);
        self.compare(penalty);
    }

    /// Completes the misses and scores, which so far hold the estimates' levels and variances.
    pub(super) fn compare(&mut self, penalty: f64) {
        dispatch_narrow(Comparison { predictor: self, per_penalty: 1.0 / penalty.clamp(PENALTIES.0, PENALTIES.1) });
    }

    /// The share that a point would have in its own fitted value, at full weight.
    pub(super) fn leverage(&self, point: usize) -> f64 {
        1.0 - self.track.variances[point] * (self.scores[point] / self.misses[point]).powi(2)
    }
}

impl Track<'_> {
    pub(super) fn cross(self, penalty: f64, trust: &[f64], waiting: &mut [StatePair], out: Estimates) {
        dispatch_narrow(Crossing {
            track: self,
            penalty: penalty.clamp(PENALTIES.0, PENALTIES.1),
            trust,
            waiting,
            out,
        });
    }
}

/// The first lane filters from the left, and the second from the right.
struct Crossing<'a, 'b> {
    track: Track<'a>,
    penalty: f64,
    trust: &'a [f64],
    waiting: &'a mut [StatePair],
    out: Estimates<'b>,
}

impl Kernel for Crossing<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) {
        let Self { track: Track { gaps, values, variances }, penalty, trust, waiting, out } = self;
        let count = values.len();
        let (gaps, variances, trust) = (&gaps[..count], &variances[..count], &trust[..count]);
        let (levels, doubts) = (&mut out.levels[..count], &mut out.variances[..count]);
        let mut state = State::vague(zero.constant(VAGUE * penalty.max(1.0)));
        for early in 0..count {
            let late = count - 1 - early;
            let ahead = state.step(
                pair(zero, gaps[early], gaps.get(late + 1).copied().unwrap_or(0.0)),
                pair(zero, values[early], values[late]),
                pair(zero, variances[early], variances[late]).scaled(penalty),
                pair(zero, trust[early], trust[late]),
            );
            if early <= late {
                ahead.store(&mut waiting[early]);
            }
            if early >= late {
                let [level, variance, slope] = ahead.blend(State::swapped(zero, &waiting[late]));
                [levels[early], levels[late]] = first_two(level);
                [doubts[early], doubts[late]] = first_two(variance);
                if !out.slopes.is_empty() {
                    (out.slopes[early], out.slopes[late]) = (slope.lanes()[0], -slope.lanes()[1]);
                }
            }
        }
    }
}

struct Comparison<'a, 'b> {
    predictor: &'a mut Predictor<'b>,
    per_penalty: f64,
}

impl Kernel for Comparison<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, _: L) {
        let Predictor { track, misses, scores, .. } = self.predictor;
        let given = track.values.iter().zip(track.variances);
        for ((miss, score), (value, variance)) in misses.iter_mut().zip(scores).zip(given) {
            *miss = value - *miss;
            *score = *miss / (variance + *score * self.per_penalty).sqrt();
        }
    }
}

#[inline(always)]
fn pair<L: Lanes>(zero: L, first: f64, second: f64) -> L {
    zero.load(&[first, second, first, second])
}

#[inline(always)]
fn first_two<L: Lanes>(vector: L) -> [f64; 2] {
    [vector.lanes()[0], vector.lanes()[1]]
}

/// The covariance of level and slope with its determinant, as in [`crate::linalg::filter::cubic`], and their means.
#[derive(Clone, Copy)]
struct State<L> {
    level: L,
    cross: L,
    slope: L,
    determinant: L,
    mean: L,
    rise: L,
}

impl<L: Lanes> State<L> {
    #[inline(always)]
    fn vague(variance: L) -> Self {
        let zero = variance.constant(0.0);
        Self { level: variance, cross: zero, slope: variance, determinant: variance * variance, mean: zero, rise: zero }
    }

    /// That filter's step, with a gap for each lane and a weight that can be 0. Returns the state before the reading.
    #[inline(always)]
    fn step(&mut self, gap: L, value: L, noise: L, trust: L) -> Self {
        let (square, lagged) = (gap * gap, self.cross.times_plus(gap, self.level));
        let (third, cross) = (square.scaled(1.0 / 3.0), self.slope.times_plus(gap, self.cross));
        let ahead = Self {
            level: cross.times_plus(gap, third.times_plus(gap, lagged)),
            cross: square.scaled_plus(0.5, cross),
            slope: self.slope + gap,
            determinant: gap.scaled_plus(0.25, self.slope).times_plus(third, lagged).times_plus(gap, self.determinant),
            mean: self.rise.times_plus(gap, self.mean),
            rise: self.rise,
        };
        let inverse = ahead.level.times_plus(trust, noise).reciprocal();
        let (kept, precision) = (noise * inverse, trust * inverse);
        let rise_kept = (third * gap).scaled_plus(-0.5, lagged).times_plus(precision, kept);
        *self = Self {
            level: ahead.level * kept,
            cross: ahead.cross * kept,
            slope: ahead.slope.times_plus(kept, ahead.determinant * precision),
            determinant: ahead.determinant * kept,
            mean: ahead.mean.times_plus(kept, ahead.level * precision * value),
            rise: self.rise.times_plus(rise_kept, ahead.cross * precision * (value - self.mean)),
        };
        ahead
    }

    /// The level, its variance and the slope from two estimates, weighted by each other's covariance. Their slopes have opposite signs.
    #[inline(always)]
    fn blend(self, other: Self) -> [L; 3] {
        let crosses = self.cross * other.cross;
        let by_own = other.level.times_plus(self.slope, other.determinant + crosses);
        let by_other = self.level.times_plus(other.slope, self.determinant + crosses);
        let by_slopes = self.level.times_plus(other.cross, self.cross * other.level) * (self.rise + other.rise);
        let inverse = (by_own + by_other).reciprocal();
        let by_levels = self.cross.times_plus(other.slope, self.slope * other.cross) * (other.mean - self.mean);
        let turn = other.level.times_plus(self.slope, self.determinant + crosses) * (self.rise + other.rise);
        [
            (by_own.times_plus(self.mean, by_other * other.mean) - by_slopes) * inverse,
            self.level.times_plus(other.determinant, other.level * self.determinant) * inverse,
            (by_levels - turn).times_plus(inverse, self.rise),
        ]
    }

    #[inline(always)]
    fn store(self, out: &mut StatePair) {
        let fields = [self.level, self.cross, self.slope, self.determinant, self.mean, self.rise];
        for index in 0..fields.len() {
            out[index] = first_two(fields[index]);
        }
    }

    /// What was stored, with each filter in the other's lane.
    #[inline(always)]
    fn swapped(zero: L, stored: &StatePair) -> Self {
        let mut fields = [zero; 6];
        for index in 0..fields.len() {
            fields[index] = pair(zero, stored[index][1], stored[index][0]);
        }
        let [level, cross, slope, determinant, mean, rise] = fields;
        Self { level, cross, slope, determinant, mean, rise }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stiff_curve_predicts_as_the_line_through_the_others_does() {
        let (gaps, values) = (&[0.0, 0.25, 0.25, 0.25, 0.25], &[0.0, 1.0, 2.0, 50.0, 8.0]);
        let mut predictor = Predictor::new(Track { gaps, values, variances: &[1.0; 5] }).unwrap();
        predictor.predict(1e12, &[1.0, 1.0, 1.0, 0.0, 1.0]);
        // The line through the first three reaches 4 with the variance 1/3 + 3^2/2.
        assert!(
            (predictor.misses[4] - 4.0).abs() < 1e-9
                && (predictor.scores[4] - 4.0 / (35.0f64 / 6.0).sqrt()).abs() < 1e-9
        );
    }
}
