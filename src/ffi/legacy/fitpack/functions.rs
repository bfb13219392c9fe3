//! CURFIT and PERCUR, which fit a function of x.

use super::checks::{interval, is_strictly_sorted, positive_weights};
use super::fitting::{Arguments, Fitting};
use super::{Coded, routine};
use crate::column::Real;
use crate::error::Result;
use crate::ffi::legacy::arguments::{Integer, at_least, check_increasing, integer, real};
use crate::ffi::legacy::routine::OnFailure;
use crate::ffi::pointers::aligned_input;
use crate::fit::adaptive_knots::{Solution, ties};
use crate::fit::penalised::Ends;
use crate::fit::points::{Ordinates, Weights};
use crate::simd::Extent;

/// CURFIT: a spline with few knots whose residual, the sum of (W (Y - s(X)))^2, is S.
///
/// - iopt: in: 0 chooses the knots; 1 goes on from the last call's N, T, WRK and IWRK; -1 takes N and
///   the interior knots of T, and gives the least-squares spline
/// - m: in: the number of points, above K
/// - x: in: M abscissae, strictly increasing
/// - y: in: M ordinates
/// - w: in: M positive weights, ideally 1 / standard deviation
/// - xb: in: the start of the spline's interval, at most X(1)
/// - xe: in: its end, at least X(M)
/// - k: in: the degree, from 1 to 5
/// - s: in: the residual to reach; 0 interpolates
/// - nest: in: the length of T, C and IWRK, at least 2K+2; M+K+1 always suffices
/// - n: in and out: the number of knots
/// - t: in and out: the N knots
/// - c: out: the N-K-1 B-spline coefficients
/// - fp: out: the residual
/// - wrk: in and out: the state for IOPT = 1, in WRK(N-1) and WRK(N)
/// - lwrk: in: the length of WRK, at least M(K+1) + NEST(7+3K)
/// - iwrk: in and out: the state for IOPT = 1, in IWRK(1..N)
/// - ier: out: 0 within 0.1% of S; -1 interpolates; -2 a polynomial; 1 NEST is too small, and 2 S is out
///   of reach, both with a spline; 10 bad input or no memory, with nothing written
pub unsafe fn curfit<R: Real, I: Integer>(
    iopt: *const I,
    m: *const I,
    x: *const R,
    y: *const R,
    w: *const R,
    xb: *const R,
    xe: *const R,
    k: *const I,
    s: *const R,
    nest: *const I,
    n: *mut I,
    t: *mut R,
    c: *mut R,
    fp: *mut R,
    wrk: *mut R,
    lwrk: *const I,
    iwrk: *mut I,
    ier: *mut I,
) {
    let arguments = Arguments { iopt, k, s, nest, n, t, c, fp, wrk, lwrk, iwrk };
    // SAFETY: the module's contract.
    unsafe { fit_function(arguments, m, [x, y, w, xb, xe], Ties::Refused, ier) };
}

/// What becomes of tied X, and of weights that are not positive.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ties {
    Refused,
    Accepted,
}

/// # Safety
/// That of CURFIT.
pub(super) unsafe fn fit_function<R: Real, I: Integer>(
    arguments: Arguments<R, I>,
    m: *const I,
    [x, y, w, xb, xe]: [*const R; 5],
    ties: Ties,
    ier: *mut I,
) {
    let solve = |fitting: &Fitting<R, I>| -> Result<Solution> {
        // SAFETY: the contract above. Nothing is written.
        unsafe {
            let points = at_least("M", integer("M", m)?, fitting.degree + 1, "is not above K")?;
            let arrays =
                [aligned_input("X", x, points)?, aligned_input("Y", y, points)?, aligned_input("W", w, points)?];
            let [x, y, w] = arrays.each_ref().map(|array| R::column(array));
            let is_plain = if ties == Ties::Accepted {
                is_strictly_sorted("X", x)? & (Extent::of("W", w)?.min > 0.0)
            } else {
                check_increasing("X", x).map(|()| true)?
            };
            let (y, weights) = ([Ordinates::new(y)?], if is_plain { positive_weights(w)? } else { Weights::EQUAL });
            let domain = interval([("XB", real("XB", xb)?), ("XE", real("XE", xe)?)], x)?;
            let problem = fitting.problem((x, &y, weights), domain, Ends::FREE)?;
            let request = fitting.request(&problem)?;
            if is_plain { problem.solve(&request) } else { ties::solve(&problem, w, &request) }
        }
    };
    let body = |_: &mut OnFailure<R, I, 0>| -> Coded {
        // SAFETY: the contract above.
        let fitting = unsafe { Fitting::new(arguments)? };
        fitting.deliver(&solve(&fitting)?)
    };
    // SAFETY: the contract above.
    unsafe { routine("CURFIT").run_with_code("IER", ier, body) };
}

/// PERCUR: like CURFIT, with the period X(M) - X(1). Y(M) and W(M) are not used.
///
/// - m: in: the number of points, at least 2
/// - nest: in: the length of T, C and IWRK, at least 2K+2; M+2K always suffices
/// - lwrk: in: the length of WRK, at least M(K+1) + NEST(8+5K)
/// - ier: out: as for CURFIT, but -2 is a constant
pub unsafe fn percur<R: Real, I: Integer>(
    iopt: *const I,
    m: *const I,
    x: *const R,
    y: *const R,
    w: *const R,
    k: *const I,
    s: *const R,
    nest: *const I,
    n: *mut I,
    t: *mut R,
    c: *mut R,
    fp: *mut R,
    wrk: *mut R,
    lwrk: *const I,
    iwrk: *mut I,
    ier: *mut I,
) {
    // SAFETY: the module's contract. The results are written after the last use of the inputs.
    let body = |_: &mut OnFailure<R, I, 0>| unsafe {
        let fitting = Fitting::new(Arguments { iopt, k, s, nest, n, t, c, fp, wrk, lwrk, iwrk })?;
        let last = at_least("M", integer("M", m)?, 2, "is less than 2")? - 1;
        let arrays = [aligned_input("X", x, last + 1)?, aligned_input("Y", y, last)?, aligned_input("W", w, last)?];
        let [x, y, w] = arrays.each_ref().map(|array| R::column(array));
        check_increasing("X", x)?;
        let y = [Ordinates::new(y)?];
        let problem = fitting.problem((x, &y, positive_weights(w)?), (x.at(0), x.at(last)), Ends::Periodic)?;
        fitting.deliver(&problem.solve(&fitting.request(&problem)?)?)
    };
    // SAFETY: the module's contract.
    unsafe { routine("PERCUR").run_with_code("IER", ier, body) };
}
