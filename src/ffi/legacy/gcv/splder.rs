//! SPLDER (Woltring 1986).

use crate::error::finite;
use crate::ffi::legacy::arguments::{Integer, as_count, at_least, integer, real};
use crate::ffi::legacy::routine::Routine;
use crate::ffi::pointers::{store, unaligned_input};
use crate::fit::smoothing::natural::NaturalSpline;

const SPLDER: Routine = Routine::without_codes("SPLDER", &[("knots", "X"), ("coefficients", "C")]);

/// SPLDER: a derivative of GCVSPL's spline at one point, as the limit from the right. NaN for bad input.
///
/// - ider: in: which derivative, 0 for the value; from 2M on the result is 0
/// - m: in: the half order, as given to GCVSPL
/// - n: in: the number of knots, at least 2M
/// - t: in: the point; beyond the knots the spline is a polynomial of degree M-1
/// - x: in: the N knots
/// - c: in: one column of GCVSPL's coefficients
/// - l: in: any guess at L; out: the number of knots at or below T
/// - q: not used
#[inline(always)]
pub unsafe fn splder<I: Integer>(
    ider: *const I,
    m: *const I,
    n: *const I,
    t: *const f64,
    x: *const f64,
    c: *const f64,
    l: *mut I,
    _q: *mut f64,
) -> f64 {
    // SAFETY: the module's contract. L is written after the last use of the inputs.
    SPLDER.run_function(
        #[inline(always)]
        || unsafe {
            let wanted = as_count("IDER", integer("IDER", ider)?)?;
            let states = at_least("M", integer("M", m)?, 1, "is less than 1")?;
            if wanted >= 2 * states {
                return Ok(0.0);
            }
            let count = at_least("N", integer("N", n)?, 2 * states, "is less than 2*M")?;
            let (at, hint) = (finite("T", real("T", t)?)?, integer("L", l)?);
            let (sites, coefficients) = (unaligned_input("X", x, count)?, unaligned_input("C", c, count)?);
            let spline = NaturalSpline { sites, coefficients, states };
            let passed = spline.sites_up_to(at, usize::try_from(hint).unwrap_or(0));
            let value = spline.derivative(passed, wanted, at)?;
            // Callers pass constants and DO variables.
            if passed as i64 != hint {
                store(l, I::from_count(passed));
            }
            Ok(value)
        },
    )
}
