//! FPBSPL and FPCHEC, which outside code calls, FITPACK's own surface routines among it.

use super::checks::check_determined;
use super::{Spline, routine, run_per_point};
use crate::column::Real;
use crate::error::Error;
use crate::ffi::legacy::arguments::{Integer, as_count, at_least, check_range, integer, narrowed, real};
use crate::ffi::legacy::routine::{OnFailure, SUCCESS};
use crate::ffi::pointers::{Output, aligned_input, unaligned_input};
use crate::memory::Stored;
use crate::order::{known, with_order};
use crate::spline::basis;
use crate::spline::borrowed::Buffer;
use crate::spline::knots::check_knots;

/// FPBSPL: the K+1 B-splines that are not zero on a knot interval. NaN for bad input.
///
/// - x: in: the point, normally with T(L) <= X < T(L+1)
/// - l: in: the interval, from K to N-K. An empty one gives zeros
/// - h: out: the K+1 values
#[inline(always)]
pub unsafe fn fpbspl<R: Real, I: Integer>(t: *const R, n: *const I, k: *const I, x: *const R, l: *const I, h: *mut R) {
    // SAFETY: the module's contract. The results are written after the last use of the inputs.
    let _ = const { &routine("FPBSPL") }.run_per_point(
        #[inline(always)]
        |on_failure: &mut OnFailure<R, I, 1>| unsafe {
            let degree = as_count("K", integer("K", k)?)?;
            let out = Output::new("H", h, degree + 1)?;
            on_failure.spoil = [Some(out)];
            let (x, interval) = (real("X", x)?, at_least("L", integer("L", l)?, degree, "is less than K")?);
            at_least("N", integer("N", n)?, interval + degree, "is less than L+K")?;
            let knots = unaligned_input("T", t, interval + degree)?;
            let (mut short, mut long);
            with_order!(degree + 1, [4], CAPACITY => {
                let order = known::<CAPACITY>(degree + 1);
                let values = if order == 4 {
                    short = [0.0; 4];
                    &mut short[..]
                } else {
                    long = Buffer::new(order)?;
                    long.values()
                };
                let inner = &knots[interval + 1 - order..][..2 * order - 2];
                if order == 1 || inner[order - 2].get() != inner[order - 1].get() {
                    basis::values_within(inner, x, 1.0, values);
                }
                if check_range::<R>(values).is_err() {
                    check_knots(knots, interval - degree..interval + degree)?;
                    return Err(Error::value("X", x, "gives no finite values").into());
                }
                out.write(narrowed(values));
            });
            Ok(())
        },
    );
}

/// FPCHEC: whether sorted points determine a least-squares spline on some knots.
///
/// The knots must be in order, strictly so from T(K+1) to T(N-K), with the points between those two,
/// and each B-spline must have a point of its own within its support.
///
/// - ier: out: 0 if so; 10 if not
pub unsafe fn fpchec<R: Real, I: Integer>(
    x: *const R,
    m: *const I,
    t: *const R,
    n: *const I,
    k: *const I,
    ier: *mut I,
) {
    // SAFETY: the module's contract.
    unsafe {
        run_per_point(const { &routine("FPCHEC") }, ier, || {
            let Spline { knot_count, order, .. } = Spline::of_degree(t, n, t, k)?;
            let x = aligned_input("X", x, at_least("M", integer("M", m)?, 1, "is less than 1")?)?;
            check_determined(R::column(&x), unaligned_input("T", t, knot_count)?, order, [0; 2])?;
            Ok(SUCCESS)
        });
    }
}
