//! Checks a knot vector, and finds the interval of a point in it.

use crate::column::Real;
use crate::error::{Error, Result, finite};

/// The number of the first B-spline that is non-zero at `x`.
///
/// A knot belongs to the interval on its right. Points at or beyond either end belong to the
/// nearest interval that is not empty.
#[inline(always)]
pub(crate) fn first_active<R: Real>(knots: &[R], order: usize, x: f64) -> usize {
    let count = knots.len() - order;
    let (lower, upper) = (knots[order - 1].widen(), knots[count].widen());
    let interior = &knots[order..count];
    if x < upper {
        let x = if x < lower { lower } else { x };
        interior.partition_point(|knot| knot.widen() <= x)
    } else {
        interior.partition_point(|knot| knot.widen() < upper)
    }
}

/// Requires the knots in `range` to be finite and not to decrease.
pub(crate) fn check_knots<R: Real>(knots: &[R], range: std::ops::Range<usize>) -> Result<()> {
    let mut previous = f64::NEG_INFINITY;
    for index in range {
        let knot = finite(("knots", index), knots[index].widen())?;
        if knot < previous {
            return Err(Error::value(("knots", index), knot, "is less than the knot before it"));
        }
        previous = knot;
    }
    Ok(())
}
