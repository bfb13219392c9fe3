//! Mehrotra's primal-dual interior-point method, for least squares under linear bounds.
//!
//! With slacks `s`, multipliers `z` and the error `r = G c - least - s`, Newton's step towards
//! `s z = aim` adds each row of `G` to the least-squares problem, with the weight `z / s` and the
//! target `aim / z - r`. So each step is banded too.

use super::bounds::Bounds;
use super::newton::Newton;
use super::objective::Objective;
use crate::error::{Cause, Result};
use crate::linalg::Factor;
use crate::memory;
use crate::order::with_order;

const MOST_STEPS: usize = 300;

/// The iteration ends when the duality gap is this share of the objective, or this share of the
/// data's weight, which is the square of their rounding error.
const RELATIVE_GAP: f64 = 1e-19;
const ABSOLUTE_GAP: f64 = 1e-30;

/// The same share where knots were left out. It leaves under a millionth of the residuals' size, far less than they do.
const THINNED_GAP: f64 = 1e-13;

/// If rounding errors stall it, a gap so many times larger will do.
const STALLED: (f64, f64) = (1e-2, 1e8);

/// A step goes this share of the way to the nearest bound, and aims at no less than the cube of this share of the gap.
const REACH: f64 = 0.99;
const LEAST_CENTRING: f64 = 1e-2;

/// A fresh start has slacks of so many times the typical, which leaves room for a steep curve, and a gap of
/// this share of the data's size, which is about what noise leaves of it.
const FIRST_SLACK: f64 = 10.0;
const FIRST_GAP: f64 = 1e-2;

/// With the gap at this share of the objective, a point is still far enough inside to start from once the bounds are eased.
const WAYPOINT_GAP: f64 = 1e-4;

/// From there the iteration gets so many steps, before it starts afresh.
const MOST_RESUMED_STEPS: usize = 40;

pub(super) struct Optimum {
    pub coefficients: Vec<f64>,
    /// Of the last step's equations, in which the binding bounds have vast weights.
    pub factor: Factor,
    pub waypoint: Option<Waypoint>,
}

/// A point on the way to an optimum, within all the bounds.
pub(super) struct Waypoint {
    coefficients: Vec<f64>,
    gap: f64,
}

/// The slacks are kept apart from the coefficients, whose differences could not resolve them near zero.
struct Point {
    coefficients: Vec<f64>,
    slacks: Vec<f64>,
    multipliers: Vec<f64>,
}

impl Point {
    /// Completes a step with this change in the coefficients. `pushes` are `aim / s`, and `errors` the rows' `r`.
    fn step<const ORDER: usize>(
        &self,
        bounds: &Bounds,
        coefficients: Vec<f64>,
        [weights, errors]: [&[f64]; 2],
        pushes: impl ExactSizeIterator<Item = f64>,
    ) -> Result<Self> {
        let mut slacks = memory::copy(errors)?;
        bounds.apply::<ORDER>(&coefficients, &mut slacks);
        let terms = pushes.zip(weights).zip(&slacks).zip(&self.multipliers);
        let multipliers = memory::collect(terms.map(|(((push, weight), moved), own)| push - weight * moved - own))?;
        Ok(Self { coefficients, slacks, multipliers })
    }

    /// The share of `change`, at most all of it, that goes `margin` of the way to the nearest bound.
    fn reach(&self, change: &Self, margin: f64) -> f64 {
        let mut nearest = 1.0 / margin;
        for (values, changes) in [(&self.slacks, &change.slacks), (&self.multipliers, &change.multipliers)] {
            for (value, change) in values.iter().zip(changes) {
                if value + nearest * change < 0.0 {
                    nearest = -value / change;
                }
            }
        }
        (margin * nearest).min(1.0)
    }

    /// The duality gap after `share` of `change`.
    fn gap(&self, change: &Self, share: f64) -> f64 {
        let terms = self.slacks.iter().zip(&change.slacks).zip(self.multipliers.iter().zip(&change.multipliers));
        terms.map(|((s, ds), (z, dz))| (s + share * ds) * (z + share * dz)).sum()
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

/// `waypoint` is from bounds that asked no less.
pub(super) fn minimise(objective: &Objective, bounds: &Bounds, waypoint: Option<Waypoint>) -> Result<Optimum> {
    let from = |start, is_wary| with_order!(objective.partition.order, [4], ORDER => iterate::<ORDER>(objective, bounds, start, is_wary));
    let mut found = None;
    if !objective.is_stiff && waypoint.is_some() {
        found = from(waypoint, false)?;
    }
    if !objective.is_stiff && found.is_none() {
        found = from(None, false)?;
    }
    if found.is_none() {
        found = from(None, true)?;
    }
    found.ok_or_else(|| Cause::Numerical("the fit with this shape did not converge").into())
}

/// A wary iteration starts with tighter slacks and a larger gap, and solves for each corrector afresh, since
/// vast multipliers leave too few digits in a solution from the factor alone.
fn iterate<const ORDER: usize>(
    objective: &Objective,
    bounds: &Bounds,
    start: Option<Waypoint>,
    is_wary: bool,
) -> Result<Option<Optimum>> {
    let (whole, count, is_resumed) = (&objective.whole, bounds.bounds.len() as f64, start.is_some());
    let mut errors = memory::collect(bounds.bounds.iter().map(|bound| -bound.least))?;
    let (coefficients, slacks, size) = if let Some(Waypoint { coefficients, gap }) = start {
        bounds.apply::<ORDER>(&coefficients, &mut errors);
        if !errors.iter().all(|&slack| slack > 0.0) {
            return Ok(None);
        }
        (coefficients, memory::copy(&errors)?, gap)
    } else {
        let coefficients = memory::zeros(whole.targets.len())?;
        let size = whole.misfit(&coefficients)?.1 + objective.weight;
        let (room, share) = if is_wary { (1.0, 1.0) } else { (FIRST_SLACK, FIRST_GAP) };
        let slacks = bounds.bounds.iter().map(|bound| room * bound.typical + bound.least.abs());
        (coefficients, memory::collect(slacks)?, share * size)
    };
    errors.iter_mut().zip(&slacks).for_each(|(error, slack)| *error -= slack);
    let multipliers = memory::collect(slacks.iter().map(|slack| size / (count * slack)))?;
    let (mut point, newton) = (Point { coefficients, slacks, multipliers }, Newton::<ORDER>::new(objective, bounds)?);
    // What is left of the start's errors, in the bounds and in the optimality conditions.
    let (mut left, mut share, mut last_factor, mut waypoint) = (1.0, 1.0, None, None);
    let most_steps = if is_resumed { MOST_RESUMED_STEPS } else { MOST_STEPS };
    for step in 1..=most_steps {
        let (misses, misfit) = whole.misfit(&point.coefficients)?;
        let (gap, value) = (point.gap(&point, 0.0), whole.residuals[0] + misfit);
        let leeway = if !is_resumed && (share < STALLED.0 || step == MOST_STEPS) { STALLED.1 } else { 1.0 };
        let thinned = if objective.is_thinned { THINNED_GAP * value.min(objective.weight) } else { 0.0 };
        let allowed = thinned + leeway * (RELATIVE_GAP * value + ABSOLUTE_GAP * objective.weight);
        let is_within = is_resumed || left <= f64::EPSILON;
        if let Some(factor) = last_factor.take().filter(|_| gap + left * size <= allowed && is_within) {
            return Ok(Some(Optimum { coefficients: point.coefficients, factor, waypoint }));
        }
        let is_inside = || errors.iter().zip(&point.slacks).all(|(error, slack)| error.abs() < 0.5 * slack);
        if (gap >= WAYPOINT_GAP * value || waypoint.is_none()) && is_inside() {
            waypoint = Some(Waypoint { coefficients: memory::copy(&point.coefficients)?, gap });
        }

        let weights = memory::collect(point.multipliers.iter().zip(&point.slacks).map(|(z, s)| z / s))?;
        let (change, factor) = newton.solve(misses, &weights, &errors)?;
        let predictor = point.step::<ORDER>(bounds, change, [&weights, &errors], weights.iter().map(|_| 0.0))?;
        let reach = point.reach(&predictor, 1.0);
        let centre = (point.gap(&predictor, reach) / gap).clamp(LEAST_CENTRING, 1.0).powi(3) * gap / count;
        // After a short predictor step the second-order term misleads, so it is scaled down with it.
        let terms = predictor.slacks.iter().zip(&predictor.multipliers).zip(&point.slacks);
        let pushes = memory::collect(terms.map(|((ds, dz), s)| (centre - reach * ds * dz) / s))?;
        let change = if is_wary {
            let eased = errors.iter().zip(&pushes).zip(&weights).map(|((error, push), weight)| error - push / weight);
            newton.solve(whole.misfit(&point.coefficients)?.0, &weights, &memory::collect(eased)?)?.0
        } else {
            // The aim changes only the right-hand side.
            let mut change = memory::zeros(point.coefficients.len())?;
            bounds.apply_transposed::<ORDER>(pushes.iter().copied(), &mut change);
            factor.solve(&mut change);
            change.iter_mut().zip(&predictor.coefficients).for_each(|(change, predicted)| *change += predicted);
            change
        };
        let corrector = point.step::<ORDER>(bounds, change, [&weights, &errors], pushes.into_iter())?;
        share = point.reach(&corrector, REACH);
        point.advance(corrector, share);
        errors.iter_mut().for_each(|error| *error *= 1.0 - share);
        (left, last_factor) = (left * (1.0 - share), Some(factor));
    }
    Ok(None)
}
