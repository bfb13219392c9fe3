//! The smoothing spline that is non-negative, monotone, convex or concave everywhere.
//!
//! It is a quadratic program in B-spline coefficients. A polynomial has a sign if its Bernstein
//! coefficients do, which asks too much; so the parts where that binds are cut until it no longer matters.

mod bounds;
mod interior_point;
mod knots;
mod newton;
mod objective;
mod pieces;
mod shape;

pub(super) use shape::Shape;

use super::{LEAST_PENALTY, Series};
use crate::error::{Cause, Result};
use crate::fit::least_squares::check_growth;
use crate::fit::units::Units;
use bounds::{Bounds, Part};
use interior_point::Optimum;
use objective::Objective;

/// Each round of cuts leaves a sixteenth of the error, unless the point of contact moves on.
const MOST_ROUNDS: usize = 12;

/// Scaled misses this small are an exact fit.
const EXACT_FIT: f64 = 1e-10;

/// In the chain's units of y.
pub(super) struct ShapedCurve {
    pub knots: Vec<f64>,
    pub coefficients: Vec<f64>,
    pub residual: f64,
    pub degrees_of_freedom: f64,
}

/// `target` is in the caller's units.
pub(super) fn penalty_for_residual(
    series: Series,
    sites: &[f64],
    shape: Shape,
    target: f64,
    units: Units,
) -> Result<f64> {
    let residual = |penalty: f64| Ok(fit(series, sites, penalty, shape)?.residual);
    let least = residual(LEAST_PENALTY)?;
    let floor = if least <= EXACT_FIT * EXACT_FIT * series.tally.weight { 0.0 } else { least };
    let reason = "a spline of this shape (monotone, convex, concave or non-negative) can have with its knots at x; see shape-preserving interpolation";
    let target = floor + units.target_above(target, floor + series.tally.scatter, reason)?;
    if target <= least { Ok(LEAST_PENALTY) } else { series.penalty_for_measured(target.min(f64::MAX), residual) }
}

pub(super) fn fit(series: Series, sites: &[f64], penalty: f64, shape: Shape) -> Result<ShapedCurve> {
    let objective = Objective::new(series, sites, penalty)?;
    let partition = &objective.partition;
    let mut parts = Part::whole_intervals(partition, shape)?;
    let mut optimum = interior_point::minimise(&objective, &Bounds::new(partition, shape, &parts)?, None)?;
    for _ in 1..MOST_ROUNDS {
        let refined = Part::refined(&parts, shape, &objective, &optimum.coefficients)?;
        if refined.len() == parts.len() {
            break;
        }
        parts = refined;
        optimum = interior_point::minimise(&objective, &Bounds::new(partition, shape, &parts)?, optimum.waypoint)?;
    }
    let Optimum { mut coefficients, factor, .. } = optimum;
    check_growth(&coefficients)?;
    if !objective.meets_end_conditions(&coefficients) {
        return Err(Cause::Incompatible("these end conditions", "this shape: they contradict it").into());
    }
    let lift = Part::lift(&parts, shape, partition, &coefficients);
    coefficients.iter_mut().for_each(|coefficient| *coefficient += lift);
    let freedom = objective.data.factor.trace_with(&factor.inverse_band()?);
    let (residual, degrees_of_freedom) =
        (objective.residual(&coefficients)?, freedom.max(0.0).min(series.tally.sites as f64));
    Ok(ShapedCurve { knots: objective.partition.knots, coefficients, residual, degrees_of_freedom })
}
