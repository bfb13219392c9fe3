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
    knots.iter().map(|knot| usize::from(knot.get() <= x)).sum()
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
