//! What FITPACK requires of points, weights and knots.

use crate::column::Column;
use crate::error::{Cause, Error, Result, finite};
use crate::ffi::legacy::arguments::{check_enclosing, positive_extent};
use crate::fit::points::Weights;
use crate::memory::Stored;
use crate::simd::least_step;
use crate::spline::knots::check_knots;

/// Requires finite values that never decrease, and returns whether they increase strictly.
pub(super) fn is_strictly_sorted(name: &'static str, values: Column) -> Result<bool> {
    let least = least_step(values);
    if least >= 0.0 && values.len() > 1 {
        return Ok(least > 0.0);
    }
    let (mut previous, mut is_strict) = (f64::NEG_INFINITY, true);
    for (index, value) in values.iter().enumerate() {
        if finite((name, index), value)? < previous {
            return Err(Error::value((name, index), value, "is less than the one before it"));
        }
        (is_strict, previous) = (is_strict && value > previous, value);
    }
    Ok(is_strict)
}

pub(super) fn positive_weights(w: Column) -> Result<Weights> {
    Ok(Weights::of_residuals(w, positive_extent("W", w)?))
}

/// Requires a finite interval, not empty, around the points.
pub(super) fn interval([(first, lower), (second, upper)]: [(&'static str, f64); 2], x: Column) -> Result<(f64, f64)> {
    check_enclosing([(first, lower, "is above the first point"), (second, upper, "is below the last point")], x)?;
    if upper == lower {
        return Err(Error::value(second, upper, "leaves no interval"));
    }
    Ok((lower, upper))
}

/// Requires finite knots in order, with no empty interval in the spline's own.
pub(super) fn check_simple_knots<S: Stored>(knots: &[S], order: usize) -> Result<()> {
    check_knots(knots, 0..knots.len())?;
    match (order..=knots.len() - order).find(|&index| knots[index].get() == knots[index - 1].get()) {
        Some(index) => Err(Error::value(("knots", index), knots[index].get(), "equals the knot before it")),
        None => Ok(()),
    }
}

/// FPCHEC's conditions, for at least `2 * order` knots. The end points serve the outermost B-splines,
/// and `further` conditions at each end serve as many more.
pub(super) fn check_determined<S: Stored>(x: Column, knots: &[S], order: usize, further: [usize; 2]) -> Result<()> {
    let (count, last, knot) = (knots.len() - order, x.len().saturating_sub(1), |index: usize| knots[index].get());
    if count > x.len() + further[0] + further[1] {
        return Err(Cause::TooFewPoints { found: x.len(), needed: count - further[0] - further[1] }.into());
    }
    check_simple_knots(knots, order)?;
    let (lower, upper) = (knot(order - 1), knot(count));
    if let Some(point) = [0, last].into_iter().find(|&point| !(lower..=upper).contains(&x.at(point))) {
        return Err(Cause::Outside { place: ("X", point).into(), value: x.at(point), lower, upper }.into());
    }
    let uncovered = |index: usize| Err(Cause::EmptyStretch { from: knot(index), to: knot(index + order) }.into());
    if x.at(0) >= knot(order) {
        return uncovered(0);
    }
    if x.at(last) <= knot(count - 1) {
        return uncovered(count - 1);
    }
    let mut taken = 0;
    for index in 1 + further[0]..count.saturating_sub(1 + further[1]) {
        taken = x.seek(taken + 1, |x| x <= knot(index)).max(taken + 1);
        if taken >= last || x.at(taken).is_nan() || x.at(taken) >= knot(index + order) {
            return uncovered(index);
        }
    }
    Ok(())
}
