//! The smoothing spline whose B-spline coefficients never decrease, which makes it monotone
//! everywhere. A primal-dual interior-point method solves the quadratic program,
//! and each of its steps is a banded least-squares problem.

use super::Series;
use crate::column::Column;
use crate::error::{Cause, Result};
use crate::fit::least_squares::orthogonal;
use crate::fit::points::{Ordinates, Partition, Scaling, Side, Weights};
use crate::linalg::filter::Chain;
use crate::linalg::{Factor, Qr};
use crate::memory;
use crate::spline::basis;

const ORDER: usize = 4;

/// In the chain's units of y.
pub(super) struct MonotoneCurve {
    pub knots: Vec<f64>,
    pub coefficients: Vec<f64>,
    pub residual: f64,
    pub degrees_of_freedom: f64,
}

/// Whether a curve, given by its states, has nowhere a slope of the wrong sign.
pub(super) fn is_monotone(states: &[[f64; 4]], sign: f64) -> bool {
    states.iter().all(|state| sign * state[1] >= 0.0)
        && states.windows(2).all(|pair| {
            let [_, slope, curvature, third] = pair[0].map(|term| sign * term);
            let turns_inside = curvature < 0.0 && sign * pair[1][2] > 0.0;
            !turns_inside || 2.0 * slope * third >= curvature * curvature
        })
}

/// `sign` is 1 for an increasing curve and -1 for a decreasing one.
pub(super) fn fit(series: Series, sites: &[f64], penalty: f64, sign: f64) -> Result<MonotoneCurve> {
    let Series { chain, values, tally } = series;
    // Already a straight line to ten digits; more would only magnify the penalty's rounding errors.
    let penalty = penalty.min(1e8 * tally.weight);
    let (x, domain) = (Column::Double(sites), (sites[0], sites[sites.len() - 1]));
    let partition =
        Partition::clamped(domain, thinned_knots(chain, sites, penalty)?.into_iter(), ORDER, x, Side::Right)?;
    let mut storage = Vec::new();
    let weights = Weights::of_variances(chain.variances, &mut storage)?;
    let y = Ordinates { values: Column::Double(values), scaling: Scaling { offset: 0.0, factor: sign } };
    let data = orthogonal::factorise(&partition, x, &weights, &[y])?;

    let objective = with_roughness(&partition, &data, penalty * weights.factor)?;
    let (mut coefficients, factor) = minimise(&objective, ramp(&partition.knots)?)?;
    let residual = (data.residuals[0] + misfit(&data, &coefficients)?.1) / weights.factor;
    let mut highest = f64::NEG_INFINITY;
    for coefficient in &mut coefficients {
        highest = highest.max(*coefficient);
        *coefficient = sign * highest;
    }
    let degrees_of_freedom = data.factor.trace_with(&factor.inverse_band()?).clamp(1.0, sites.len() as f64);
    Ok(MonotoneCurve { knots: partition.knots, coefficients, residual, degrees_of_freedom })
}

/// Leaves out knots that are far closer together than the penalty lets the curve bend. They would
/// change it by about 1e-9, and make the equations stiff.
fn thinned_knots(chain: Chain, sites: &[f64], penalty: f64) -> Result<Vec<f64>> {
    let mut knots = memory::with_capacity(sites.len())?;
    let (mut width, mut weight) = (0.0, 0.0);
    for (index, gap) in chain.gaps.iter().enumerate() {
        width += gap;
        weight += 1.0 / chain.variances[index].min(chain.variances[index + 1]);
        if width * width * width * weight >= 1e-9 * penalty {
            knots.push(sites[index + 1]);
            (width, weight) = (0.0, 0.0);
        }
    }
    // The last is the end itself, or too close to it.
    knots.pop();
    Ok(knots)
}

/// Adds the integral of the squared second derivative, which two Gauss points give exactly.
fn with_roughness(partition: &Partition, data: &Qr, penalty: f64) -> Result<Qr> {
    let (knots, count) = (&partition.knots, partition.coefficient_count());
    let range = knots[count] - knots[0];
    let mut objective = Qr::new(count, ORDER, 1)?;
    objective.residuals[0] = data.residuals[0];
    for first in 0..count {
        objective.add_reduced_row(&data.factor, first, data.targets[first]);
        if first + ORDER <= count {
            let window = basis::window(knots, first, ORDER);
            let [left, right] = [ORDER - 1, ORDER].map(|end| basis::derivatives(window, window[end], 2, range));
            for share in [0.5 - 0.5 / 3f64.sqrt(), 0.5 + 0.5 / 3f64.sqrt()] {
                let mut row: [f64; ORDER] =
                    std::array::from_fn(|index| (1.0 - share) * left[index] + share * right[index]);
                objective.add_row(
                    first,
                    &mut row,
                    &mut [0.0],
                    penalty * 0.5 * (window[ORDER] - window[ORDER - 1]) / range,
                );
            }
        }
    }
    Ok(objective)
}

/// The straight line from -1 to 1, which is strictly feasible and has no roughness.
fn ramp(knots: &[f64]) -> Result<(Vec<f64>, Vec<f64>)> {
    let range = knots[knots.len() - 1] - knots[0];
    let rises = memory::collect(
        knots[1..knots.len() - 1].windows(ORDER).map(|span| (span[ORDER - 1] - span[0]) / range / 1.5),
    )?;
    let mut coefficients = memory::filled(-1.0, rises.len() + 1)?;
    for (index, rise) in rises.iter().enumerate() {
        coefficients[index + 1] = coefficients[index] + rise;
    }
    Ok((coefficients, rises))
}

/// `targets - U c`, and its weighted sum of squares.
fn misfit(qr: &Qr, coefficients: &[f64]) -> Result<(Vec<f64>, f64)> {
    let mut misses = memory::copy(coefficients)?;
    qr.factor.multiply(&mut misses);
    misses.iter_mut().zip(&qr.targets).for_each(|(miss, target)| *miss = target - *miss);
    let sum = misses.iter().enumerate().map(|(index, miss)| qr.factor.pivot(index) * miss * miss).sum();
    Ok((misses, sum))
}

/// The rises between neighbouring coefficients, and their Lagrange multipliers. The rises are kept
/// apart from the coefficients, whose differences could not resolve them near zero.
struct Bounds {
    rises: Vec<f64>,
    multipliers: Vec<f64>,
}

impl Bounds {
    /// The Newton step towards `rise * multiplier = aim(index)`: for the coefficients, for the
    /// bounds, and the factor of its equations.
    fn step(&self, objective: &Qr, misses: &[f64], aim: impl Fn(usize) -> f64) -> Result<(Vec<f64>, Self, Factor)> {
        let (count, Self { rises, multipliers }) = (misses.len(), self);
        let mut qr = Qr::new(count, ORDER, 1)?;
        for index in 0..count {
            qr.add_reduced_row(&objective.factor, index, misses[index]);
            if index + 1 < count {
                let row = &mut [-1.0, 1.0, 0.0, 0.0][..ORDER.min(count - index)];
                qr.add_row(index, row, &mut [aim(index) / multipliers[index]], multipliers[index] / rises[index]);
            }
        }
        let change = qr.solution(0)?;
        let rise_changes = memory::collect(change.windows(2).map(|pair| pair[1] - pair[0]))?;
        let multiplier_change =
            |index| (aim(index) - multipliers[index] * rise_changes[index]) / rises[index] - multipliers[index];
        let multipliers = memory::collect((0..count - 1).map(multiplier_change))?;
        Ok((change, Self { rises: rise_changes, multipliers }, qr.factor))
    }

    /// The share of `change`, at most all of it, that goes `margin` of the way to the nearest bound.
    fn reach(&self, change: &Self, margin: f64) -> f64 {
        let pairs = self.rises.iter().zip(&change.rises).chain(self.multipliers.iter().zip(&change.multipliers));
        pairs
            .filter(|(_, change)| **change < 0.0)
            .fold(1.0, |reach, (value, change)| (-margin * value / change).min(reach))
    }

    /// The duality gap after `share` of `change`.
    fn gap(&self, change: &Self, share: f64) -> f64 {
        let product = |i: usize| {
            (self.rises[i] + share * change.rises[i]) * (self.multipliers[i] + share * change.multipliers[i])
        };
        (0..self.rises.len()).map(product).sum()
    }
}

fn minimise(objective: &Qr, (mut coefficients, rises): (Vec<f64>, Vec<f64>)) -> Result<(Vec<f64>, Factor)> {
    let count = rises.len() as f64;
    let size = objective.residuals[0] + misfit(objective, &coefficients)?.1 + 1e-10;
    let multipliers = memory::collect(rises.iter().map(|rise| size / (count * rise)))?;
    let mut bounds = Bounds { rises, multipliers };
    // What is left of the start's error in the optimality conditions.
    let mut infeasibility = size;
    for _ in 0..200 {
        let (misses, misfit) = misfit(objective, &coefficients)?;
        let (_, predictor, factor) = bounds.step(objective, &misses, |_| 0.0)?;
        let gap = bounds.gap(&bounds, 0.0);
        if gap + infeasibility <= 1e-14 * (objective.residuals[0] + misfit) + 1e-24 * size {
            return Ok((coefficients, factor));
        }
        let reach = bounds.reach(&predictor, 1.0);
        let centre = (bounds.gap(&predictor, reach) / gap).clamp(1e-2, 1.0).powi(3) * gap / count;
        // After a short predictor step the second-order term misleads, so it is scaled down with it.
        let aim = |index: usize| centre - reach * predictor.rises[index] * predictor.multipliers[index];
        let (change, corrector, _) = bounds.step(objective, &misses, aim)?;
        let share = bounds.reach(&corrector, 0.99);
        for (values, changes) in [
            (&mut coefficients, change),
            (&mut bounds.rises, corrector.rises),
            (&mut bounds.multipliers, corrector.multipliers),
        ] {
            values.iter_mut().zip(changes).for_each(|(value, change)| *value += share * change);
        }
        infeasibility *= 1.0 - share;
    }
    Err(Cause::Numerical("the monotone fit did not converge").into())
}
