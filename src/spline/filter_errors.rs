//! The covariance of a smoothing spline, from one Kalman filter run from each end.
//!
//! The two filters combine to the posterior covariance at any point. Its rate of change with the
//! logarithm of the noise variance is the covariance of the estimate under repeated sampling, which
//! is finite for every derivative. Values also get the excess of the posterior variance over that,
//! which allows for the bias of smoothing.

use super::uncertainty::Query;
use crate::error::Result;
use crate::linalg::kalman::{Covariance, Cycle, Mean, gap};
use crate::memory;
use crate::number::{Dual, Number};

type Rated = Dual<f64>;

/// The filters from one end, as they stand just after each site.
struct Sweep {
    covariances: Vec<Covariance<Rated>>,
    /// Empty unless the curve is periodic.
    responses: Vec<[Mean<Rated>; 2]>,
    closed: Option<Cycle<Rated>>,
}

impl Sweep {
    /// `steps` gives the gap to each further site, and its variance.
    fn new(first: Rated, steps: impl ExactSizeIterator<Item = (f64, Rated)>, periodic: bool) -> Result<Self> {
        let count = steps.len();
        let mut covariances = memory::with_capacity(count)?;
        let mut responses = memory::with_capacity(if periodic { count } else { 0 })?;
        let (mut open, mut cycle) = (Covariance::after_one_point(first), Cycle::new(first));
        for (index, (gap, variance)) in steps.enumerate() {
            if periodic {
                covariances.push(cycle.covariance);
                responses.push(cycle.responses);
                let _ = if index + 1 == count { cycle.close(gap) } else { cycle.observe(gap, variance, 0.0) };
            } else {
                covariances.push(open);
                open.observe(gap, variance, f64::from(index > 0));
            }
        }
        Ok(Self { covariances, responses, closed: periodic.then_some(cycle) })
    }

    /// The covariance `distance` past site `index`, and what it is divided by.
    fn at(&self, index: usize, distance: f64) -> (Covariance<Rated>, f64) {
        let finite = f64::from(index > 0 || self.closed.is_some());
        (self.covariances[index].advanced(distance, finite), finite)
    }
}

/// What the variances within one interval follow from.
struct Interval {
    index: usize,
    /// Of the value and three derivatives at the middle.
    sampling: [[f64; 4]; 4],
    /// The allowance for bias at either end.
    allowances: [f64; 2],
}

pub(super) struct FilterErrors<'a> {
    penalty: f64,
    sites: &'a [f64],
    range: f64,
    forward: Sweep,
    backward: Sweep,
    latest: Option<Interval>,
}

impl<'a> FilterErrors<'a> {
    pub(super) fn new(penalty: f64, sites: &'a [f64], variances: &[f64]) -> Result<Self> {
        let last = sites.len() - 1;
        let range = sites[last] - sites[0];
        let periodic = variances.len() == last;
        let noise = |site: usize| Dual::exponential(penalty * variances[site % variances.len()]);
        let width = |index: usize| gap(sites[index], sites[index + 1], 1.0 / range);
        let forward = Sweep::new(noise(0), (0..last).map(|index| (width(index), noise(index + 1))), periodic)?;
        let backward = Sweep::new(noise(last), (0..last).rev().map(|index| (width(index), noise(index))), periodic)?;
        Ok(Self { penalty, sites, range, forward, backward, latest: None })
    }

    /// The variance for derivatives with respect to `x / unit`, and that unit.
    pub(super) fn variance(&mut self, query: Query) -> (f64, f64) {
        let index = self.sites[1..self.sites.len() - 1].partition_point(|&site| site <= query.x);
        let width = gap(self.sites[index], self.sites[index + 1], 1.0 / self.range);
        let interval = self.latest.take().filter(|it| it.index == index).unwrap_or_else(|| self.interval(index, width));
        let from_left = (query.x - self.sites[index]) / self.range;
        let offset = from_left - 0.5 * width;
        let powers = [1.0, offset, offset * offset / 2.0, offset * offset * offset / 6.0];
        let weights: [f64; 4] = query.weights(self.range, |derivative| {
            std::array::from_fn(|term| term.checked_sub(derivative).map_or(0.0, |power| powers[power]))
        });
        let weighted = |row: &[f64; 4]| row.iter().zip(weights).map(|(entry, weight)| entry * weight).sum::<f64>();
        let mut variance = weighted(&interval.sampling.each_ref().map(weighted));
        if query.derivative == 0 {
            let share = (from_left / width).clamp(0.0, 1.0);
            variance += (1.0 - share) * interval.allowances[0] + share * interval.allowances[1];
        }
        self.latest = Some(interval);
        (variance / self.penalty, self.range)
    }

    fn interval(&self, index: usize, width: f64) -> Interval {
        let allowance = |before, after| {
            let variance = self.posterior(index, before, after)[0][0];
            (variance.value - variance.rate).max(0.0)
        };
        let sampling = self.posterior(index, 0.5 * width, 0.5 * width).map(|row| row.map(|entry| entry.rate));
        Interval { index, sampling, allowances: [allowance(0.0, width), allowance(width, 0.0)] }
    }

    /// The posterior covariance of the value and three derivatives at a point of interval `index`,
    /// `before` past its start and `after` short of its end. Terms that do not depend on the noise
    /// are left out of the second and third derivative, where they are infinite.
    fn posterior(&self, index: usize, before: f64, after: f64) -> [[Rated; 4]; 4] {
        let mirrored = self.sites.len() - 2 - index;
        let ((left, left_finite), (right, right_finite)) =
            (self.forward.at(index, before), self.backward.at(mirrored, after));
        // The backward filter's slope has the opposite sign. `inverse` is one over the determinant
        // of the sum of the two covariances.
        let shared = left.cross * right.cross + left.determinant.scaled(right_finite);
        let mirror_shared = left.cross * right.cross + right.determinant.scaled(left_finite);
        let inverse = (shared + mirror_shared + left.level * right.slope + left.slope * right.level).reciprocal();
        let blend = |ours: Rated, theirs: Rated| (ours * right.determinant + theirs * left.determinant) * inverse;
        let sum = |ours: Rated, theirs: Rated| (ours.scaled(right_finite) + theirs.scaled(left_finite)) * inverse;
        let opposite = right.cross.scaled(-1.0);
        // How the level, the slope and the second and third derivative follow the difference
        // between the two filters' levels and slopes.
        let pull = [
            [
                (shared + left.level * right.slope) * inverse,
                (left.level * right.cross + left.cross * right.level) * inverse,
            ],
            [
                (left.cross * right.slope + left.slope * right.cross) * inverse,
                (shared + left.slope * right.level) * inverse,
            ],
            [sum(left.cross, opposite).scaled(-1.0), sum(left.level, right.level)],
            [sum(left.slope, right.slope).scaled(-1.0), sum(left.cross, opposite)],
        ];
        let cross = blend(left.cross, opposite);
        let mut covariance = [[cross; 4]; 4];
        (covariance[0][0], covariance[1][1]) = (blend(left.level, right.level), blend(left.slope, right.slope));
        for row in 0..4 {
            for (column, entry) in [(2, pull[row][1].scaled(-1.0)), (3, pull[row][0])] {
                (covariance[row][column], covariance[column][row]) = (entry, entry);
            }
        }

        if let Some(cycle) = &self.forward.closed {
            let [to_constant, to_slope] = [(0, 1.0), (1, -1.0)].map(|(unknown, mirror)| {
                let (ours, theirs) =
                    (self.forward.responses[index][unknown], self.backward.responses[mirrored][unknown]);
                let level = ours.slope.scaled_plus(before, ours.level);
                let level_gap = theirs.slope.scaled_plus(after, theirs.level).scaled(mirror) - level;
                let slope_gap = theirs.slope.scaled(-mirror) - ours.slope;
                let mut response = pull.map(|[by_level, by_slope]| by_level * level_gap + by_slope * slope_gap);
                response[0] = (response[0] + level).shifted(if unknown == 0 { -1.0 } else { 0.0 });
                response[1] = response[1] + ours.slope;
                response
            });
            let decoupled = std::array::from_fn(|term| to_slope[term] - cycle.coupling * to_constant[term]);
            for (response, pivot) in [to_constant, decoupled].iter().zip(cycle.pivots) {
                for (row, column) in (0..16).map(|entry| (entry / 4, entry % 4)) {
                    covariance[row][column] =
                        covariance[row][column] + response[row] * response[column] * pivot.reciprocal();
                }
            }
        }
        covariance
    }
}
