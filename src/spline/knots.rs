//! Checks a knot vector, and finds the interval of a point in it.

use crate::error::{Error, Result, finite};
use crate::memory::Stored;

/// The number of the first B-spline that is non-zero at `x`.
///
/// A knot belongs to the interval on its right. Points at or beyond either end belong to the
/// nearest interval that is not empty.
#[inline(always)]
pub(crate) fn first_active<S: Stored>(knots: &[S], order: usize, x: f64) -> usize {
    let count = knots.len() - order;
    let (lower, upper) = (knots[order - 1].get(), knots[count].get());
    let interior = &knots[order..count];
    if x < upper {
        let x = if x < lower { lower } else { x };
        count_up_to(interior, x)
    } else {
        interior.partition_point(|knot| knot.get() < upper)
    }
}

/// How many sorted knots are at most `x`.
#[inline(always)]
pub(crate) fn count_up_to<S: Stored>(knots: &[S], x: f64) -> usize {
    /// Comparing so many side by side takes less time than the steps of a bisection, which wait for one another.
    const FEW: usize = 32;
    if knots.len() > FEW {
        return knots.partition_point(|knot| knot.get() <= x);
    }
    // First the groups of four that end at or below x, and then the knots of the next.
    let count = |count: usize, knot: &S| count + usize::from(knot.get() <= x);
    let passed = 4 * knots.as_chunks::<4>().0.iter().map(|group| &group[3]).fold(0, count);
    let start = passed.min(knots.len().saturating_sub(3));
    match knots[start..].first_chunk::<3>() {
        Some(next) => next.iter().fold(start, count),
        None => knots.iter().fold(0, count),
    }
}

/// Requires the knots in `range` to be finite and not to decrease.
pub(crate) fn check_knots<S: Stored>(knots: &[S], range: std::ops::Range<usize>) -> Result<()> {
    let mut previous = f64::NEG_INFINITY;
    for index in range {
        let knot = finite(("knots", index), knots[index].get())?;
        if knot < previous {
            return Err(Error::value(("knots", index), knot, "is less than the knot before it"));
        }
        previous = knot;
    }
    Ok(())
}

/// Replaces the outer knots by those of the neighbouring periods.
pub(crate) fn make_periodic(knots: &mut [f64], order: usize) {
    let (degree, count) = (order - 1, knots.len() - order);
    let (cycle, lower, upper) = (count - degree, knots[degree], knots[count]);
    for step in 1..=degree {
        knots[degree - step] = lower - (upper - knots[degree - step + cycle]);
        knots[count + step] = upper + (knots[count + step - cycle] - lower);
    }
}
