//! Tied points and points without weight, which FITPACK counts like any other as it places knots.
//!
//! That can leave a B-spline without a point. The search then starts again on the pooled points.

use super::{Problem, Request, Solution};
use crate::column::Column;
use crate::error::{Cause, ErrorKind, Result};
use crate::fit::observations::{Observations, Sites};
use crate::fit::points::{Ordinates, Weights};
use crate::fit::pooling::Pooled;
use crate::memory;
use crate::simd::Extent;

/// A lighter weight than this share of the heaviest has no square.
const LIGHTEST: f64 = 1e-140;

/// Like [`Problem::solve`] for one column, where x may repeat, and `weights`, which multiply the
/// residuals, may be 0 or negative. The problem's own weights and scaling are not used.
pub(crate) fn solve(problem: &Problem, weights: Column, request: &Request) -> Result<Solution> {
    let (x, y) = (problem.x, problem.y[0].values);
    let heaviest = weights.iter().fold(0.0, |heaviest: f64, weight| heaviest.max(weight.abs()));
    let counts = |point: &usize| weights.at(*point).abs() > LIGHTEST * heaviest;
    let mut active = memory::with_capacity(x.len())?;
    active.extend((0..x.len()).filter(counts));
    let Some(&some_point) = active.first() else {
        return Err(Cause::TooFewPoints { found: 0, needed: problem.degree + 1 }.into());
    };
    // Masked points often hold a huge value, which must not set the scale.
    let y = memory::collect((0..x.len()).map(|point| y.at(if counts(&point) { point } else { some_point })))?;
    let y = Ordinates::new(Column::Double(&y))?;
    let lightest = active.iter().map(|&point| weights.at(point).abs()).fold(heaviest, f64::min);
    let weights = Weights::of_residuals(weights, Extent { min: lightest, max: heaviest });
    let data = Observations::of(
        memory::collect(active.iter().map(|&point| x.at(point)))?,
        memory::collect(active.iter().map(|&point| 1.0 / weights.on_square(point)))?,
    );
    let sites = Sites::new(&data, problem.degree + 1, 1)?;
    let distinct = (sites.x.len() < x.len()).then_some(Column::Double(&sites.x));
    match (Problem { y: &[y], weights, distinct, ..*problem }).solve(request) {
        Err(error) if error.kind() == ErrorKind::TooFewPoints && matches!(request, Request::Smoothing { .. }) => {}
        outcome => return outcome,
    }

    let scaled = memory::collect(active.iter().map(|&point| y.scaling.apply(y.values.at(point))))?;
    let Pooled { mut values, variances, tally, .. } = Pooled::new(&data, &sites, &scaled)?;
    values.iter_mut().for_each(|value| *value = y.scaling.undo(*value));
    let roots = memory::collect(variances.iter().map(|variance| 1.0 / variance.sqrt() / weights.factor))?;
    let pooled_weights = Weights::of_residuals(Column::Double(&roots), Extent::of("W", Column::Double(&roots))?);
    Problem {
        x: Column::Double(&sites.x),
        y: &[Ordinates { values: Column::Double(&values), ..y }],
        weights: pooled_weights,
        scatter: tally.scatter * (pooled_weights.factor / weights.factor).powi(2),
        ..*problem
    }
    .solve(request)
}
