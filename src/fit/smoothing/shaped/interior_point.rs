//! Mehrotra's primal-dual interior-point method, for least squares under linear bounds.
//!
//! With slacks `s`, multipliers `z` and the error `r = G c - least - s`, Newton's step towards
//! `s z = aim` adds each row of `G` to the least-squares problem, with the weight `z / s` and the
//! target `aim / z - r`. So each step is banded too.

use super::bounds::Bounds;
use super::objective::Objective;
use crate::error::{Cause, Result};
use crate::linalg::{Factor, Qr};
use crate::memory;
use crate::order::ANY_ORDER;

const MOST_STEPS: usize = 300;

/// The iteration ends when the duality gap is this share of the objective, or this share of the
/// data's weight, which is the square of their rounding error.
const RELATIVE_GAP: f64 = 1e-19;
const ABSOLUTE_GAP: f64 = 1e-30;

/// If rounding errors stall it, a gap so many times larger will do.
const STALLED: (f64, f64) = (1e-2, 1e8);

/// A step goes this share of the way to the nearest bound, and aims at no less than the cube of this share of the gap.
const REACH: f64 = 0.99;
const LEAST_CENTRING: f64 = 1e-2;

pub(super) struct Optimum {
    pub coefficients: Vec<f64>,
    /// Of the last step's equations, in which the binding bounds have vast weights.
    pub factor: Factor,
}

/// The slacks are kept apart from the coefficients, whose differences could not resolve them near zero.
struct Point {
    coefficients: Vec<f64>,
    slacks: Vec<f64>,
    multipliers: Vec<f64>,
}

impl Point {
    /// `errors` are the rows' `r`, and `misses` the objective's own at this point.
    fn step(
        &self,
        whole: &Qr,
        bounds: &Bounds,
        [misses, errors]: [&[f64]; 2],
        aim: impl Fn(usize) -> f64,
    ) -> Result<(Self, Factor)> {
        let Self { slacks, multipliers, .. } = self;
        let mut qr = Qr::new(misses.len(), whole.factor.0.width(), 1)?;
        let (mut rows, mut buffer) = (bounds.rows().enumerate().peekable(), [0.0; ANY_ORDER]);
        for (column, &miss) in misses.iter().enumerate() {
            qr.add_reduced_row(&whole.factor, column, miss);
            while let Some((index, (_, row))) = rows.next_if(|(_, (bound, _))| bound.first == column) {
                buffer[..row.len()].copy_from_slice(row);
                let (target, weight) =
                    (aim(index) / multipliers[index] - errors[index], multipliers[index] / slacks[index]);
                qr.add_row(column, &mut buffer[..row.len()], &mut [target], weight);
            }
        }
        let coefficients = qr.solution(0)?;
        let moved = memory::collect(bounds.apply(&coefficients).zip(errors).map(|(change, error)| change + error))?;
        let change =
            |index: usize| (aim(index) - multipliers[index] * moved[index]) / slacks[index] - multipliers[index];
        let multipliers = memory::collect((0..slacks.len()).map(change))?;
        Ok((Self { coefficients, slacks: moved, multipliers }, qr.factor))
    }

    /// The share of `change`, at most all of it, that goes `margin` of the way to the nearest bound.
    fn reach(&self, change: &Self, margin: f64) -> f64 {
        let pairs = self.slacks.iter().zip(&change.slacks).chain(self.multipliers.iter().zip(&change.multipliers));
        pairs
            .filter(|(_, change)| **change < 0.0)
            .fold(1.0, |reach, (value, change)| (-margin * value / change).min(reach))
    }

    /// The duality gap after `share` of `change`.
    fn gap(&self, change: &Self, share: f64) -> f64 {
        let product = |i: usize| {
            (self.slacks[i] + share * change.slacks[i]) * (self.multipliers[i] + share * change.multipliers[i])
        };
        (0..self.slacks.len()).map(product).sum()
    }

    fn advance(&mut self, change: Self, share: f64) {
        for (values, changes) in [
            (&mut self.coefficients, change.coefficients),
            (&mut self.slacks, change.slacks),
            (&mut self.multipliers, change.multipliers),
        ] {
            values.iter_mut().zip(changes).for_each(|(value, change)| *value += share * change);
        }
    }
}

pub(super) fn minimise(objective: &Objective, bounds: &Bounds) -> Result<Optimum> {
    let (whole, count) = (&objective.whole, bounds.bounds.len() as f64);
    let coefficients = memory::zeros(whole.targets.len())?;
    let size = whole.misfit(&coefficients)?.1 + objective.weight;
    let slacks = memory::collect(bounds.bounds.iter().map(|bound| bound.typical + bound.least.abs()))?;
    let multipliers = memory::collect(slacks.iter().map(|slack| size / (count * slack)))?;
    let mut errors = memory::collect(bounds.bounds.iter().zip(&slacks).map(|(bound, slack)| -bound.least - slack))?;
    // What is left of the start's errors, in the bounds and in the optimality conditions.
    let (mut point, mut left, mut share) = (Point { coefficients, slacks, multipliers }, 1.0, 1.0);
    for step in 1..=MOST_STEPS {
        let (misses, misfit) = whole.misfit(&point.coefficients)?;
        let (predictor, factor) = point.step(whole, bounds, [&misses, &errors], |_| 0.0)?;
        let gap = point.gap(&point, 0.0);
        let leeway = if share < STALLED.0 || step == MOST_STEPS { STALLED.1 } else { 1.0 };
        let allowed = leeway * (RELATIVE_GAP * (whole.residuals[0] + misfit) + ABSOLUTE_GAP * objective.weight);
        if gap + left * size <= allowed && left <= f64::EPSILON {
            return Ok(Optimum { coefficients: point.coefficients, factor });
        }
        let reach = point.reach(&predictor, 1.0);
        let centre = (point.gap(&predictor, reach) / gap).clamp(LEAST_CENTRING, 1.0).powi(3) * gap / count;
        // After a short predictor step the second-order term misleads, so it is scaled down with it.
        let aim = |index: usize| centre - reach * predictor.slacks[index] * predictor.multipliers[index];
        let (corrector, _) = point.step(whole, bounds, [&misses, &errors], aim)?;
        share = point.reach(&corrector, REACH);
        point.advance(corrector, share);
        errors.iter_mut().for_each(|error| *error *= 1.0 - share);
        left *= 1.0 - share;
    }
    Err(Cause::Numerical("the fit with this shape did not converge").into())
}
